from evermatch.algorithms.weighted.repair cimport Repair

cdef int cover_cut(Repair repair, int t, long long released) except -1 nogil
cdef int realise_exit(Repair repair, int dummy) except -1 nogil
cdef int raise_prices(Repair repair, int dummy) except -1 nogil
