from evermatch.algorithms.weighted.repair cimport Repair

cdef void jump_start(Repair repair)
