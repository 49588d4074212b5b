# A node tends to arrive as a run of new edges with a common end: a star. A batch gathers such a
# run, so that the session can store it in one pass. Nothing else may change until it is stored.

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from evermatch.graph.vertex cimport NONE, Edge
from evermatch.runtime.ends cimport Codes, dense_vertex
from evermatch.runtime.stars cimport SMALL_STAR, connect_star
from evermatch.runtime.weighted_session cimport WeightedSession

cdef enum:
    LARGEST_STAR = 1 << 16  # stored at once, which bounds the memory and the wait for Ctrl-C

cdef struct Star:
    Edge latest  # of the edges that were added one by one
    int run  # how many in a row have had the same end in common with the one before
    int centre  # that end
    vector[int] ends
    vector[double] weights

cdef inline void note_addition(Star* star, int u, int v) noexcept:
    cdef int common = u if u == star.latest.u else v if v == star.latest.v else NONE
    star.run = star.run + 1 if common == star.centre and common != NONE else 0
    star.centre, star.latest.u, star.latest.v = common, u, v

cdef inline int gather(Star* star, int u, int v, double weight) except -1:
    """False if the edge does not belong to the star."""
    if star.run < SMALL_STAR or u != star.centre != v or star.ends.size() == LARGEST_STAR:
        return False
    star.ends.push_back(u ^ v ^ star.centre)
    star.weights.push_back(weight)
    return True

cdef inline Py_ssize_t gather_rows(
    Star* star,
    WeightedSession session,
    Codes* codes,
    const int64_t* rows,
    const double* weights,
    Py_ssize_t count,
) except -1:
    """After the first of these rows (op, u, v): `gather` those that follow it, as far as they are
    additions at the centre to ends that `dense_vertex` knows. Returns how many."""
    cdef int own = 1 if dense_vertex(session, codes, rows[1], 0) == star.centre else 2
    cdef int side = session.second_side if own == 1 else 0
    if dense_vertex(session, codes, rows[own], session.second_side - side) != star.centre:
        return 0
    cdef int v, centre = star.centre
    cdef Py_ssize_t i = 1, most = min(count, LARGEST_STAR - <Py_ssize_t>star.ends.size())
    while i < most and rows[3 * i] and rows[3 * i + own] == rows[own]:
        v = dense_vertex(session, codes, rows[3 * i + 3 - own], side)
        if v == NONE or v == centre:
            break
        star.ends.push_back(v)
        i += 1
    star.weights.insert(star.weights.end(), weights + 1, weights + i)
    return i - 1

cdef inline int store(Star* star, WeightedSession session) except -1:
    """Returns how many of the edges changed nothing."""
    cdef int count = star.ends.size()
    cdef double offered = session.offered  # for the update that has ended the run
    try:
        return count - connect_star(
            session, star.centre, star.ends.data(), star.weights.data(), count
        )
    finally:
        session.offered = offered
        star.ends.clear()
        star.weights.clear()
