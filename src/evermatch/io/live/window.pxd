cimport cython
from libc.stdint cimport uint64_t

@cython.final
@cython.no_gc
@cython.freelist(8)
cdef class Event:
    cdef object u
    cdef object v
    cdef object time  # None until it has happened
    cdef Py_ssize_t code
    cdef bint is_directed
    cdef bint is_late  # it waits in the heap
    cdef long long arrival  # of its entry in the heap; any other entry is lazily deleted
    cdef void* older  # its neighbours in the ring, which `latest` owns
    cdef void* newer

@cython.final
cdef class Window:
    cdef object span
    cdef bint two_sided
    cdef object clock
    cdef list notes
    cdef object scale  # None before the first event, like `now`
    cdef bint has_compact_dates
    cdef object length  # in ticks, like all times here
    cdef object now
    cdef uint64_t salt
    cdef dict latest  # each Event, under itself
    cdef Event ring  # no event: the oldest comes after it, and the newest before
    cdef list heap  # of (time, arrival, event)
    cdef long long arrivals  # to break ties, since labels need not be comparable
    cdef list journal  # of what changed, an Event or None for `now`, and its former time

    cdef object advance(self, object time)
    cdef Event take_lapsed(self)
    cdef Event event_of(self, object u, object v)
    cdef void note(self, Event event, object time)
    cdef void rewind(self, Py_ssize_t journal_length)
    cdef void wait(self, Event event)
    cdef void use(self, object scale)
