cimport cython
from libc.math cimport fabs

from evermatch.graph.weights cimport Weights
from evermatch.graph.wide cimport Wide, truncated

@cython.final
cdef class Scale:
    cdef bint size_first
    cdef int exponent  # the number 1 is 2**exponent units
    cdef double factor  # 2**(exponent - 1)
    cdef double limit  # every stored number times `factor` is less than this, sign aside
    cdef long long vertex_limit  # `bonus` and the room for sums suffice for this many `terms`
    cdef Wide bonus  # for each matched vertex, in units; 0 unless size comes first

    # How many stored numbers ...
    cdef long long fractional  # are not integers
    cdef long long coarse  # lose more than 2**-40 of themselves in `units`
    cdef long long large  # are within a factor of 16 of the limit

    cdef void fit(self, Weights weights, double coming)
    cdef void choose(self, double smallest, double largest, long long vertices) noexcept
    cdef double to_float(self, Wide amount) noexcept

cdef inline Wide units(Scale scale, double number) noexcept:
    """The number as an even integer, so that engines can halve it."""
    return truncated(number * scale.factor) * 2

cdef inline void tally(Scale scale, double number, int change) noexcept:
    """Count a number that is stored (1) or no longer stored (-1)."""
    cdef double scaled = fabs(number) * scale.factor
    if number != <double><long long>number:
        scale.fractional += change
        if scaled < 1099511627776.0 and scaled != <double><long long>scaled:
            scale.coarse += change
    if 16 * scaled >= scale.limit:
        scale.large += change

cdef inline bint is_too_fine(Scale scale, double number) noexcept:
    return fabs(number) * scale.factor >= scale.limit

cdef inline bint is_too_coarse(Scale scale) noexcept:
    """Whether digits are being lost that a finer unit would keep."""
    return scale.coarse and not scale.large and scale.exponent < 1000

cdef inline long long terms(Weights weights) noexcept:
    """What sums need room for. With capacities, a total can have a term for every edge."""
    return max(<long long>weights.rows.size(), weights.graph.edge_count >> 5)
