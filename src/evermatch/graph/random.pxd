# SplitMix64: the same numbers for the same seed on every platform.

from libc.stdint cimport uint64_t

cdef inline int random_below(uint64_t* state, int bound) noexcept:
    """A number in [0, bound), uniform up to a bias of bound / 2**32."""
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef uint64_t bits = state[0]
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
    return <int>((((bits ^ (bits >> 31)) >> 32) * <uint64_t>bound) >> 32)
