cimport cython
from libc.math cimport fabs
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from evermatch.algorithms.assignment.market cimport Market
from evermatch.graph.wide cimport Wide

cdef extern from "evermatch/algorithms/assignment/sieve.h" namespace "evermatch::sieve":
    cdef struct Edges:
        const int* ends
        const double* weights
        int count

    cdef struct Sifting:
        Edges edges
        Edges following
        double sign
        double least  # what the loops compare with, rounded down
        int position
        int* passed

    int sift_by_gain(Sifting* sifting) noexcept
    int sift_by_offers(Sifting* sifting, const double* offers) noexcept

cdef extern from *:
    const double FLOAT_ERROR "0x1p-49"  # relative, and more than of three operations
    const double EXACT_BELOW "0x1p51"  # for integers and their sums

@cython.final
cdef class Sieve:
    cdef int side  # of the bidders
    cdef bint is_open  # the rest is valid
    cdef double unit  # the scale's
    cdef Wide lowest_price  # of an object with edges
    cdef int64_t passed  # edges, since `clear`

    # By vertex, a rounded-up bound on its best distance so far, less its price and `origin`.
    cdef vector[double] offers  # empty until it is needed
    cdef Wide origin
    cdef Wide cap  # the horizon as `offers` knows it
    cdef int64_t next_cap  # the value of `passed` before which that is not renewed

    # Of the current bidder.
    cdef Sifting sifting
    cdef Wide start  # its distance and its price
    cdef double base  # `start`, less `origin`
    cdef double margin  # covers the rounding of `base` and of a weight; 0 if both are exact

    cdef void clear(self, int side) noexcept
    cdef int begin(self, Market market, int u, Wide start, Wide horizon, int following) except -1
    cdef int sift(self, Market market, Wide horizon) noexcept

cdef inline void note_offer(Sieve sieve, int v, double weight) noexcept:
    """The current bidder has an open edge of this weight to `v`."""
    if sieve.offers.empty():
        return
    cdef double offer = sieve.base - sieve.sifting.sign * weight
    if sieve.margin or fabs(offer) >= EXACT_BELOW:
        offer += 2 * sieve.margin + (fabs(sieve.base) + fabs(weight)) * FLOAT_ERROR
    sieve.offers[v] = min(sieve.offers[v], offer)
