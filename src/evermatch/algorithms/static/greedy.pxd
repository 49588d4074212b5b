from evermatch.algorithms.static.packed cimport PackedGraph
from evermatch.graph.mates cimport Mates

cdef int greedy(PackedGraph graph, Mates mates) except -1 nogil
cdef int karp_sipser(PackedGraph graph, Mates mates) except -1 nogil
