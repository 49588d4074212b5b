# What a search reads of the graph: its edges, their gains, and the lower bounds of its vertices.

from libc.math cimport fabs, ilogb, ldexp
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from evermatch.graph.scale cimport Scale
from evermatch.graph.vertex_set cimport VertexSet
from evermatch.graph.weights cimport Row
from evermatch.graph.wide cimport Wide, truncated

cdef extern from "Python.h":
    const bint PY_LITTLE_ENDIAN

cdef enum:
    WINDOW_GAIN_BITS = 58  # of the 64; the others let a slack be larger than any gain
    WINDOW_ERROR = 4  # one for each dual that is rounded down

# A slack is first estimated from 64 of its bits, those from some byte on: see `scanning`.
# Not so for weights near 1e-300, which need the scale's `boost`.
cdef struct Window:
    int offset  # that byte
    uint64_t error  # by which an estimate may be too low; it may be 1 too high
    double limit  # above every weight, sign aside
    double factor  # a gain's window is the whole part of weight * factor, times `multiple`
    uint64_t multiple

# It borrows the session's arrays, so the engine sets it again whenever those may have moved.
cdef struct Problem:
    VertexSet* adjacent
    Row* rows
    double* priority  # NULL as long as all are 0
    long long* edge_count

    VertexSet* pinned  # both are NULL as long as no pair has been marked
    VertexSet* anchored
    Wide pin_bonus
    Wide anchor_bonus

    double boost  # these three are the scale's
    double factor
    long long grain
    double signed_factor  # negative if weights are costs
    Wide common_bound  # of a vertex without a priority
    Window window

cdef struct Edges:
    int count
    int* ends
    double* weights

cdef inline void set_scale(Problem* problem, Scale scale, double sign) noexcept:
    problem.boost, problem.factor, problem.grain = scale.boost, scale.factor, scale.grain
    problem.signed_factor, problem.common_bound = sign * scale.factor, -scale.bonus

cdef inline void place_window(Problem* problem, double largest) noexcept:
    """At the grain if weights up to `largest` then fit into it, and else as low as they do."""
    cdef Window* window = &problem.window
    cdef double grains = largest * problem.boost * problem.factor
    cdef int grain_bits = ilogb(<double>problem.grain)
    cdef int excess = max(ilogb(grains + 1) + 1 - WINDOW_GAIN_BITS, 0)
    window.offset = (grain_bits + excess + 7) // 8 if excess else grain_bits // 8
    cdef int dropped = max(8 * window.offset - grain_bits, 0)
    window.limit = ldexp(1, WINDOW_GAIN_BITS + dropped) / problem.factor / problem.boost
    window.error = WINDOW_ERROR if window.offset else 0
    window.factor = ldexp(problem.signed_factor, -dropped)
    window.multiple = 1 << max(grain_bits - 8 * window.offset, 0)

cdef inline void fit_window(Problem* problem, double weight) noexcept:
    if fabs(weight) >= problem.window.limit:
        place_window(problem, fabs(weight))

cdef inline int* listed_in(VertexSet* vertices) noexcept nogil:
    return vertices.storage.block if vertices.capacity else &vertices.storage.inside[0]

cdef inline int degree(Problem* problem, int v) noexcept nogil:
    return problem.adjacent[v].size

cdef inline Edges edges_at(Problem* problem, int v) noexcept nogil:
    cdef Row* row = problem.rows + v
    cdef Edges edges
    edges.count, edges.ends = problem.adjacent[v].size, listed_in(problem.adjacent + v)
    edges.weights = row.storage.block if row.capacity else &row.storage.inside[0]
    return edges

cdef inline Wide in_units(Problem* problem, double grains) noexcept nogil:
    """As `scale.units` has it, but quicker where one word is enough."""
    if fabs(grains) < 4611686018427387904.0:  # 2**62
        return <Wide><long long>grains * <Wide>problem.grain
    return truncated(grains) * <Wide>problem.grain

cdef inline Wide plain_gain(Problem* problem, double weight) noexcept nogil:
    """The gain of an edge without a mark."""
    return in_units(problem, weight * problem.boost * problem.signed_factor)

cdef inline bint is_among(VertexSet* marked, int u, int v) noexcept nogil:
    if marked[u].size > marked[v].size:
        u, v = v, u
    cdef int w
    for w in listed_in(marked + u)[:marked[u].size]:
        if w == v:
            return True
    return False

cdef inline Wide gain_of(Problem* problem, int u, int v, double weight) noexcept nogil:
    cdef Wide gain = plain_gain(problem, weight)
    if problem.pinned != NULL:
        if is_among(problem.anchored, u, v):
            gain += problem.anchor_bonus
        if is_among(problem.pinned, u, v):
            gain += problem.pin_bonus
    return gain

cdef inline Wide lower_bound(Problem* problem, int v) noexcept nogil:
    """The least y that v may have, and what a free v has."""
    if problem.priority == NULL:
        return problem.common_bound
    cdef double grains = problem.priority[v] * problem.boost * problem.factor
    return problem.common_bound - in_units(problem, grains)

cdef inline Wide next_even(Wide amount) noexcept nogil:
    cdef Wide half = (amount + 1) >> 1
    return half + half

cdef inline uint64_t window_of(Window* window, Wide* amount) noexcept nogil:
    cdef uint64_t bits
    if not PY_LITTLE_ENDIAN:
        return <uint64_t>(amount[0] >> (8 * window.offset))
    memcpy(&bits, <char*>amount + window.offset, sizeof(bits))
    return bits

cdef inline uint64_t gain_window(Window* window, double weight) noexcept nogil:
    return <uint64_t><int64_t>(weight * window.factor) * window.multiple
