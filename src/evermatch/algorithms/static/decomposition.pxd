# The groups that are not named after a blossom's base.
cdef enum:
    BARRIER = -1
    CORE = -2
