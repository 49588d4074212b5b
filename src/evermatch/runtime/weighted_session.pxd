cimport cython
from libcpp.vector cimport vector

from evermatch.graph.marks cimport Marks
from evermatch.graph.scale cimport Scale
from evermatch.graph.weights cimport Weights
from evermatch.runtime.engine cimport Engine
from evermatch.runtime.session cimport Session, Step
from evermatch.runtime.weighted_engine cimport WeightedEngine

@cython.no_gc_clear
cdef class WeightedSession(Session):
    cdef Weights weights
    cdef Scale scale
    cdef Marks marks
    cdef WeightedEngine weighted_engine  # the same object as `engine`
    cdef bint size_first
    cdef bint costs
    cdef double offered  # the weight that `connect` gives; whoever calls it sets this first
    cdef vector[double] formers  # one for each logged step that lost a weight or a priority

    cdef void start_empty(self)
    cdef void attach(self, Engine engine, unsigned long long seed, bint restoring)
    cdef int catch_up(self) except -1
    cdef void grow(self, int count)
    cdef int connect(self, int u, int v) except -1
    cdef int disconnect(self, int u, int v) except -1
    cdef void isolate(self, int v)
    cdef void dismiss(self, int v)
    cdef void undo(self, Step step)
    cdef void forget_steps(self)

    cdef void prioritise(self, int v, double priority)
    cdef void check_range(self, double coming)
    cdef void refit(self, double coming)
    cdef void copy_levels(self) noexcept
    cdef object as_given(self, double number)
    cdef object total(self)
    cdef double float_total(self) noexcept
