cdef extern from *:
    """
    // GCC deletes the calls of a function that does nothing but prefetch, unless it has an effect.
    static inline void evermatch_prefetch(const void* address) {
    #ifndef _MSC_VER
        __builtin_prefetch(address);
        __asm__ volatile("");
    #endif
    }
    """
    void prefetch "evermatch_prefetch" (const void* address) noexcept nogil
