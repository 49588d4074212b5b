from evermatch.algorithms.static.packed cimport PackedGraph
from evermatch.graph.mates cimport Mates

cdef bint edmonds(PackedGraph graph, Mates mates, long long phase_limit) except -1
