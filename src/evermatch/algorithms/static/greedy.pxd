from evermatch.algorithms.static.packed cimport PackedGraph
from evermatch.graph.mates cimport Mates

cdef void greedy(PackedGraph graph, Mates mates)
cdef void karp_sipser(PackedGraph graph, Mates mates)
