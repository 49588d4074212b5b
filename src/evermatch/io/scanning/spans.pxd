ctypedef const unsigned char* Bytes

cdef Bytes checked(const unsigned char[::1] buffer, const int[:, :] spans) except NULL
