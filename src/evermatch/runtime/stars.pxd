# Many edges with a common end come or go in one pass, for an engine that `takes_stars`.

from libc.math cimport fabs

from evermatch.graph.adjacency cimport degree, neighbours
from evermatch.graph.probing cimport fetch_member, fetch_slot
from evermatch.graph.scale cimport (
    PRECISE_BITS, REFIT_FACTOR, Scale, grains, is_coarse, is_too_coarse, is_too_fine, tally, terms,
)
from evermatch.graph.weights cimport weights_at
from evermatch.runtime.session cimport BROKEN, BUSY, EDGE_ADDED, EDGE_REMOVED, Step
from evermatch.runtime.weighted_session cimport WeightedSession

cdef enum:
    SMALL_STAR = 16  # so many edges at a vertex come or go as fast one by one
    EDGES_AHEAD = 6  # for prefetching, where they do: later, memory has not arrived

cdef inline int count_fractions(Scale scale, const double* numbers, int count) noexcept:
    """-1 if one of the numbers may be coarse or large, so that `tally` has more to count."""
    cdef double large = scale.limit / <double>REFIT_FACTOR / grains(scale, 1)
    cdef double coarse = (1LL << PRECISE_BITS) / grains(scale, 1)
    cdef double size
    cdef int i, fractions = 0
    for i in range(count):
        size = fabs(numbers[i])
        if size >= large:
            return -1
        if size != <double><long long>size:
            if size < coarse:
                return -1
            fractions += 1
    return fractions

cdef inline void tally_all(
    Scale scale, const double* numbers, int count, int fractions, int change
) noexcept:
    """`fractions` is their `count_fractions`."""
    cdef int i
    if fractions >= 0:
        scale.fractional += change * fractions
    else:
        for i in range(count):
            tally(scale, numbers[i], change)

cdef inline bint needs_refit(Scale scale, double number) noexcept:
    return is_too_fine(scale, number) or (not scale.large and is_coarse(scale, number))

cdef inline int add_star(
    WeightedSession session, int u, const int* ends, const double* given, int count
) except -1:
    """Up to the first edge that is not new, or does not suit the scale. Returns how many."""
    cdef Scale scale = session.scale
    cdef int i, fractions = count_fractions(scale, given, count)
    cdef int suitable = count if fractions >= 0 else 0
    while suitable < count and not needs_refit(scale, given[suitable]):
        suitable += 1
    session.status = BROKEN
    cdef int added = session.weights.insert_star(u, ends, given, suitable)
    session.version += added
    tally_all(scale, given, added, fractions if added == count else -1, 1)
    if session.mates.logging:
        for i in range(added):
            session.steps.push_back(Step(EDGE_ADDED, u, ends[i]))
    if terms(session.weights) > scale.vertex_limit:
        session.refit(0)
    session.weighted_engine.star_added(u, added)
    session.status = BUSY
    return added

cdef inline int connect_star(
    WeightedSession session, int u, const int* ends, const double* given, int count
) except -1:
    """`connect` for each end, if the engine `can_postpone`. Returns how many changed anything."""
    cdef int i, added = add_star(session, u, ends, given, count), changed = added
    for i in range(added, count):
        if i + 2 * EDGES_AHEAD < count:
            fetch_slot(session.weights, ends[i + 2 * EDGES_AHEAD], u)
            fetch_member(session.weights, ends[i + EDGES_AHEAD], u)
        session.offered = given[i]
        changed += session.connect(u, ends[i])
    return changed

cdef inline int remove_star(WeightedSession session, int u) except -1:
    """All edges of `u`. The engine must be `holding`."""
    while session.marks.in_use and degree(session.marks.pinned, u):
        session.disconnect(u, neighbours(session.marks.pinned, u)[0])
    session.status = BROKEN
    session.version += 1
    session.weighted_engine.star_leaving(u)
    cdef Scale scale = session.scale
    cdef double* formers = weights_at(session.weights, u)
    cdef int i, count = degree(session.graph, u)
    if scale.fractional or scale.large:
        tally_all(scale, formers, count, count_fractions(scale, formers, count), -1)
    if session.mates.logging:
        for i in range(count - 1, -1, -1):
            session.steps.push_back(Step(EDGE_REMOVED, u, neighbours(session.graph, u)[i]))
            session.formers.push_back(formers[i])
    session.weights.remove_star(u)
    if is_too_coarse(scale):
        session.refit(0)
    session.status = BUSY
    return 0
