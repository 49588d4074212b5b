from evermatch.algorithms.blossoms.forest cimport Forest
from evermatch.algorithms.static.packed cimport PackedGraph
from evermatch.graph.mates cimport Mates

cdef Forest new_forest(PackedGraph graph, Mates mates)
cdef bint edmonds(PackedGraph graph, Forest forest, long long phase_limit) except -1 nogil
