from evermatch.algorithms.exact.draft cimport Draft
from evermatch.graph.adjacency cimport Graph

cdef void check_certificate(Graph graph, Draft draft)
