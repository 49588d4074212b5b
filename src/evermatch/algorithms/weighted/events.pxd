# A binary heap of the moments at which a search must look at something again, earliest first.

from libcpp.vector cimport vector

from evermatch.graph.wide cimport Wide

cdef struct Event:
    Wide time
    double weight
    int u  # an even vertex, or an odd blossom whose z runs out
    int v  # the other end of the edge; NONE for all of u's edges

cdef inline int schedule(vector[Event]* heap, Wide time, int u, int v, double weight) except -1:
    cdef Event event
    event.time, event.weight, event.u, event.v = time, weight, u, v
    cdef size_t hole = heap.size()
    heap.push_back(event)
    cdef Event* events = heap.data()
    while hole and time < events[(hole - 1) >> 1].time:
        events[hole] = events[(hole - 1) >> 1]
        hole = (hole - 1) >> 1
    events[hole] = event
    return 0

cdef inline Event take_earliest(vector[Event]* heap) noexcept:
    cdef Event* events = heap.data()
    cdef Event earliest = events[0]
    cdef Event last = heap.back()
    heap.pop_back()
    cdef size_t size = heap.size(), hole = 0, child = 1
    while child < size:
        child += child + 1 < size and events[child + 1].time < events[child].time
        if last.time <= events[child].time:
            break
        events[hole] = events[child]
        hole, child = child, 2 * child + 1
    events[hole] = last
    return earliest
