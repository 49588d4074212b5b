from libcpp.vector cimport vector

from evermatch.graph.marks cimport Marks
from evermatch.graph.scale cimport Scale
from evermatch.graph.vertex cimport Edge
from evermatch.graph.weights cimport Weights
from evermatch.graph.wide cimport Wide
from evermatch.runtime.engine cimport Engine

# The bits of `tally`.
cdef enum:
    LISTED = 1
    UNADDED = 2  # the vertex has a pair whose weight is not in `total`

cdef class WeightedEngine(Engine):
    cdef Weights weights
    cdef Scale scale
    cdef Marks marks
    cdef double sign  # -1 if weights are costs, else 1
    cdef Wide total  # the weights of the pairs as given, in units; read it by `summed_units`
    # Pairs come and go between two reads, so their weights are looked up only when they are needed.
    cdef vector[unsigned char] tally  # by a pair's lesser end, but it may be shorter
    cdef vector[int] unadded  # the vertices that are LISTED there
    cdef bint may_stop  # set by the session while a solve may be cut short
    cdef bint stopped  # a signal's handler has raised in `pause`
    cdef bint holding  # updates may leave their searches to `resume`
    cdef bint takes_stars  # it has `star_added` and `star_leaving`

    # For whoever supplies edges on demand, and must know where the prices have moved.
    cdef bint watching
    cdef vector[int] repriced  # while `watching`: vertices, some twice; NONE stands for all

    # A warm start: a price for every vertex, and some edges. The next solve uses them up.
    cdef vector[Wide] first_prices
    cdef vector[Edge] first_pairs

    cdef int pause(self) except -1

    cdef void weight_added(self, int u, int v, double weight)
    cdef void weight_removed(self, int u, int v, double weight)
    cdef void weight_changed(self, int u, int v, double former, double weight)
    cdef void star_added(self, int u, int count)
    cdef void star_leaving(self, int u)
    cdef void priority_changed(self, int v, double former)
    cdef void bonuses_changed(self, vector[Edge]* edges)
    cdef void rescaled(self)
    cdef void unit_divided(self, int bits)
    cdef void resume(self)
    cdef void expect_weight(self, int u, int v, bint adding, double weight) noexcept
    cdef void fetch_expected(self) noexcept

    cdef Wide summed_units(self) noexcept
    cdef double summed_weights(self) noexcept
    cdef object duals(self)
    cdef Wide price_of(self, int v) noexcept
    cdef void list_duals(
        self, vector[Wide]* y, vector[int]* innermost, vector[Wide]* z, vector[int]* parents
    )
    cdef bint is_pair(self, int u, int v) noexcept
    cdef void list_pairs(self, vector[Edge]* pairs)
    cdef object spare_pairs(self)

    cdef int pair(self, int u, int v) except -1
    cdef int unpair(self, int v) except -1
    cdef void add_up(self) noexcept
