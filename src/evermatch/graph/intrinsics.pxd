cdef extern from *:
    """
    #ifdef _MSC_VER
    #define __builtin_prefetch(address) ((void) 0)
    #endif
    """
    void prefetch "__builtin_prefetch" (const void* address) noexcept nogil
