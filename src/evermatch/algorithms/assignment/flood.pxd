cimport cython
from libcpp.vector cimport vector

from evermatch.algorithms.assignment.market cimport Market
from evermatch.algorithms.assignment.tree cimport Tree

@cython.final
cdef class Flood:
    cdef Market market
    cdef int side  # of the takers
    cdef vector[int] rank  # by vertex: how many were found nearer to an exit, or LOST
    cdef vector[int] cursor  # by vertex: its edges before this position lead to no exit
    cdef vector[int] path

    cdef int level(self, Tree tree) except -1
    cdef int drain(self, int root) except -1
    cdef int next_step(self, int v) noexcept

cdef int flood(Market market, Tree tree, int side) except -1
