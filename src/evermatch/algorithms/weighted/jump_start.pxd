from evermatch.algorithms.weighted.rounds cimport Rounds

cdef void jump_start(Rounds rounds, bint by_size)
cdef long long count_roots(Rounds rounds) noexcept
