# The vertices that a search has reached, and the order in which it scans them: breadth first,
# or, once it is given heights, the lowest first.

from libc.limits cimport INT_MAX
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector

from evermatch.algorithms.blossoms.forest cimport Forest
from evermatch.graph.adjacency cimport Graph, degree, neighbours
from evermatch.graph.intrinsics cimport prefetch

ctypedef long long Key

cdef enum:
    CACHED_VERTICES = 100000  # up to here the labels and mates stay in the processor's cache

cdef struct Frontier:
    vector[int] queue
    size_t head  # queue[:head] is scanned, or waits in `slope`
    int* height  # by vertex, or NULL
    priority_queue[Key] slope  # minus (height, position in the queue)

cdef inline void reset(Frontier* frontier) noexcept:
    frontier.queue.clear()
    frontier.head = 0
    frontier.height = NULL
    if not frontier.slope.empty():
        frontier.slope = priority_queue[Key]()

cdef inline bint is_empty(Frontier* frontier) noexcept:
    return frontier.head == frontier.queue.size() and frontier.slope.empty()

cdef inline int peek(Frontier* frontier, Graph graph, Forest forest) except -1:
    """The vertex to scan next. Also fetches what the scans after it will read."""
    cdef int* queue = frontier.queue.data()
    cdef size_t head = frontier.head, size = frontier.queue.size()
    cdef int v
    if frontier.height:
        for head in range(frontier.head, size):
            prefetch(&graph.adjacent[queue[head]])
            frontier.slope.push(-((<Key>frontier.height[queue[head]] << 32) + <Key>head))
        frontier.head = size
        return queue[-frontier.slope.top() & INT_MAX]
    if head + 12 < size:
        prefetch(&graph.adjacent[queue[head + 12]])
    if head + 8 < size:
        prefetch(neighbours(graph, queue[head + 8]))
    if head + 4 < size and graph.vertex_count > CACHED_VERTICES:
        for v in neighbours(graph, queue[head + 4])[:min(degree(graph, queue[head + 4]), 8)]:
            prefetch(&forest.state[v])
            prefetch(&forest.mates.of[v])
    return queue[head]

cdef inline void pop(Frontier* frontier) noexcept:
    """Remove the vertex that `peek` has just returned."""
    if frontier.height:
        frontier.slope.pop()
    else:
        frontier.head += 1
