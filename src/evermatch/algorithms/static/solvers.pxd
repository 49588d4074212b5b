from evermatch.algorithms.static.packed cimport PackedGraph
from evermatch.graph.mates cimport Mates

cdef int pairs_on_path(double eps) noexcept
cdef void maximise(PackedGraph graph, Mates mates)
