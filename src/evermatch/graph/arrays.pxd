from libcpp.vector cimport vector

cdef object to_array(vector[int]* values)
cdef void read_array(object array, vector[int]* values, int low, int high)
