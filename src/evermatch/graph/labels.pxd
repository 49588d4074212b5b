cimport cython
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

cdef enum:
    VACANT = -1

cdef inline bint is_small(long long number) noexcept:
    """Whether Python hashes the integer to itself (or -1 to -2)."""
    return -0x1FFFFFFFFFFFFFFFLL < number < 0x1FFFFFFFFFFFFFFFLL

@cython.final
cdef class Labels:
    cdef int side_count
    cdef int count

    # From label to vertex.
    cdef vector[int] dense
    cdef unordered_map[long long, int] sparse
    cdef dict others
    cdef dict right_others

    # From vertex to label.
    cdef vector[signed char] side  # 0, 1 or VACANT
    cdef vector[long long] number
    cdef list objects
    cdef vector[int] vacant

    cdef int find(self, object label, int side) except -2
    cdef int find_number(self, long long number, int side) noexcept
    cdef int add(self, object label, int side) except -1
    cdef int add_number(self, long long number, int side) except -1
    cdef void remove(self, int v)
    cdef object label_of(self, int v)

    cdef int next_vertex(self) except -1
    cdef void occupy(self, int v, long long number, int side)
    cdef void widen_dense(self, size_t key)

cdef Py_ssize_t check_label(object label) except -1
