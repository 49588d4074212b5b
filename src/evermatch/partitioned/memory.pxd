# Arrays that are probed at random spend most of their time on page-table misses, unless their
# pages are huge. Linux may give huge pages only on request, and before the memory is touched.

from libcpp.vector cimport vector

cdef extern from *:
    """
    #include <cstdint>
    #include <vector>
    #ifdef __linux__
    #include <sys/mman.h>
    #endif

    template <class T>
    static void resize_on_huge_pages(std::vector<T>& values, size_t size, const T& filler) {
        if (size > values.capacity()) {
            std::vector<T> larger;
            larger.reserve(size > 2 * values.size() ? size : 2 * values.size());
    #ifdef MADV_HUGEPAGE
            const uintptr_t page = 1 << 21, start = (uintptr_t) larger.data();
            const uintptr_t first = (start + page - 1) & -page;
            const uintptr_t last = (start + larger.capacity() * sizeof(T)) & -page;
            if (first < last) madvise((void*) first, last - first, MADV_HUGEPAGE);
    #endif
            larger.insert(larger.end(), values.begin(), values.end());
            values.swap(larger);
        }
        values.resize(size, filler);
    }
    """
    void resize_on_huge_pages[T](vector[T]& values, size_t size, const T& filler) except + nogil
