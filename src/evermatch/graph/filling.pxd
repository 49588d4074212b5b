from libcpp.vector cimport vector

from evermatch.graph.weights cimport Weights

cdef int fill(Weights weights, vector[int]* ends, const double* given) except -1
