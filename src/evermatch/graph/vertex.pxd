# A vertex is a dense non-negative int; labels exist only outside the engines.

cdef enum:
    NONE = -1

cdef struct Edge:
    int u
    int v
