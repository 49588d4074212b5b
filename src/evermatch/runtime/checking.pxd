cdef double checked_number(object number, str noun) except? -1
