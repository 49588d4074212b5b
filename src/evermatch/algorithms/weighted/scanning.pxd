# The inner loop of a search: a pass over the edges of an even vertex, and the prefetching for it.
#
# Most edges that a large tree meets never become tight, so a heap of them all is wasted. `sift`
# finds those that need attention now, and how long the rest of them can wait. It does not branch
# on labels, and computes in one word: a slack is not negative, so any 64 of its bits bound it from
# below, and the window is placed where the weights are.

from libc.stdint cimport UINT64_MAX, uint64_t

from evermatch.algorithms.weighted.blossoms cimport EVEN, ODD, UNLABELLED, Blossoms, Vertex
from evermatch.algorithms.weighted.problem cimport (
    Edges, Problem, Window, edges_at, gain_window, window_of,
)
from evermatch.algorithms.weighted.trees cimport Rate, Tree
from evermatch.graph.intrinsics cimport prefetch
from evermatch.graph.vertex cimport NONE
from evermatch.graph.wide cimport NEVER, Wide

# Prefetching. Asked for too late, memory has not arrived; too early or too much, it is evicted.
cdef enum:
    RECORDS_AHEAD = 12  # positions in the queue of even vertices
    BLOCKS_AHEAD = 6
    NEIGHBOURS_AHEAD = 2
    MOST_NEIGHBOURS_FETCHED = 32
    WEIGHTS_PER_LINE = 8
    CACHED_EDGE_LISTS = 1 << 12  # so many stay in the processor's cache: to prefetch only costs
    CACHED_VERTICES = 1 << 14
    MOST_EXPECTED = 16  # searches that are prefetched for at once: more would evict each other

# Where the searches of the coming updates will start.
cdef struct Expected:
    int vertices[MOST_EXPECTED]
    int count

cdef struct Sifted:
    Wide wait  # no other edge needs attention before delta has grown by this; it may be NEVER
    int count  # of the edges that are tight, nearly so, or lead to the other tree

cdef inline uint64_t twice_the_slack(Window* window, Wide slack) noexcept nogil:
    """More than the estimate for any edge with less slack."""
    cdef Wide windows = slack >> (8 * window.offset)
    if windows >= <Wide><long long>(UINT64_MAX >> 3):
        return UINT64_MAX
    return 2 * (window_of(window, &slack) + 2 * window.error) + 1

cdef inline void set_rates(Window* window, Blossoms blossoms, Tree* tree) noexcept nogil:
    """Urgent are the edges that may be tight, and all that lead to the other tree."""
    cdef int own = tree.number, other = 1 - tree.number
    tree.rates[<int>UNLABELLED].urgent = tree.rates[EVEN + own].urgent = 4 * window.error + 1
    tree.rates[EVEN + own].drift = window_of(window, &blossoms.drift[EVEN + own])
    tree.rates[EVEN + other].urgent = tree.rates[ODD + other].urgent = UINT64_MAX

cdef inline void narrow_rates(
    Window* window, Blossoms blossoms, Tree* tree, Wide gap, Wide allowed
) noexcept nogil:
    """An edge to the other tree matters only if it lowers `gap` or `allowed`: see `advance`."""
    cdef int other = 1 - tree.number
    tree.rates[EVEN + other].drift = window_of(window, &blossoms.drift[EVEN + other])
    tree.rates[ODD + other].drift = window_of(window, &blossoms.drift[ODD + other])
    tree.rates[EVEN + other].urgent = twice_the_slack(window, gap)
    tree.rates[ODD + other].urgent = twice_the_slack(window, allowed)

cdef inline int list_outgoing(Vertex* vertices, int u, Edges edges, int* positions) noexcept nogil:
    """Of the edges that leave the node of u. Deep in a large blossom there are none."""
    cdef int i, count = 0, own = vertices[u].leader
    for i in range(edges.count):
        positions[count] = i
        count += vertices[edges.ends[i]].leader != own
    return count

cdef inline Sifted sift(
    Window window, Vertex* vertices, Tree* tree, Wide y, Edges edges, int* positions, int listed
) noexcept nogil:
    """Keep the urgent ones of the listed positions. `y` is the vertex's; the rates must be set."""
    cdef uint64_t start = window_of(&window, &y) + window.error
    cdef uint64_t slack, twice_wait, least = UINT64_MAX
    cdef Vertex* leader
    cdef Rate* rate
    cdef int i, v, count = 0, nearest = 0
    for i in positions[:listed]:
        v = edges.ends[i]
        leader = vertices + vertices[v].leader
        rate = &tree.rates[leader.label]
        slack = start - gain_window(&window, edges.weights[i])
        slack += window_of(&window, &leader.dual) + rate.drift
        slack += window_of(&window, &vertices[v].dual) & -<uint64_t>(vertices[v].leader != v)
        twice_wait = slack * rate.factor & ~<uint64_t>1
        if twice_wait < rate.urgent:
            prefetch(vertices + vertices[v].mate)  # it may soon be even
            positions[count] = i
            count += 1
        else:
            twice_wait |= rate.never
            nearest = i if twice_wait < least else nearest
            least = min(least, twice_wait)
    cdef Sifted sifted
    sifted.count, sifted.wait = count, NEVER
    if least != UINT64_MAX:
        sifted.wait = <Wide>((least - 4 * window.error) >> 1) << (8 * window.offset)
        if vertices[edges.ends[nearest]].mate == NONE:
            positions[count] = nearest  # it ends the search, and so spares the event
            sifted.count += 1
    return sifted

# Scanning a vertex reads its records, then the blocks that they point to, then its neighbours'
# duals. These ask for each of them in advance. A record may lie across two cache lines.

cdef inline void fetch_records(Problem* problem, Vertex* vertices, int v) noexcept nogil:
    if v >= 0:
        prefetch(vertices + v)
        prefetch(problem.adjacent + v)
        prefetch(<char*>(problem.adjacent + v + 1) - 1)
        prefetch(problem.rows + v)
        prefetch(<char*>(problem.rows + v + 1) - 1)

cdef inline void fetch_blocks(Problem* problem, int v) noexcept nogil:
    cdef Edges edges
    if v >= 0:
        edges = edges_at(problem, v)
        prefetch(edges.ends)
        prefetch(edges.weights)
        prefetch(edges.weights + WEIGHTS_PER_LINE)

cdef inline void fetch_neighbours(Problem* problem, Vertex* vertices, int v) noexcept nogil:
    cdef Edges edges = edges_at(problem, v)
    cdef int i
    for i in range(min(edges.count, <int>MOST_NEIGHBOURS_FETCHED)):
        prefetch(vertices + edges.ends[i])

cdef inline void fetch_waiting(
    Problem* problem, Vertex* vertices, int count, Tree* tree
) noexcept nogil:
    """For the even vertices that are yet to be scanned, in a graph of `count` vertices."""
    cdef int* queue = tree.even.data() + tree.scanned
    cdef size_t waiting = tree.even.size() - tree.scanned
    if waiting and count > CACHED_EDGE_LISTS:
        fetch_records(problem, vertices, queue[min(waiting - 1, <size_t>RECORDS_AHEAD)])
        fetch_blocks(problem, queue[min(waiting - 1, <size_t>BLOCKS_AHEAD)])
    if count > CACHED_VERTICES and waiting > NEIGHBOURS_AHEAD and queue[<int>NEIGHBOURS_AHEAD] >= 0:
        fetch_neighbours(problem, vertices, queue[<int>NEIGHBOURS_AHEAD])

cdef inline void expect_scan(
    Expected* expected, Problem* problem, Vertex* vertices, int* shown, int v
) noexcept nogil:
    """For the mate of v. `shown` has the mates on show."""
    v = vertices[v].mate
    if v >= 0 and expected.count < MOST_EXPECTED:
        expected.vertices[expected.count] = v
        expected.count += 1
        fetch_records(problem, vertices, v)
        prefetch(shown + v)

cdef inline void fetch_expected(
    Expected* expected, Problem* problem, Vertex* vertices
) noexcept nogil:
    cdef int v
    for v in expected.vertices[:expected.count]:
        fetch_blocks(problem, v)
    for v in expected.vertices[:expected.count]:
        fetch_neighbours(problem, vertices, v)
    expected.count = 0
