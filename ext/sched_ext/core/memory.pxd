cimport cython

from sched_ext.core.types cimport i32, i64


@cython.final
cdef class Memory:
    cdef list blocks

    cdef void* take(self, size_t count, size_t size) except NULL
    cdef i32* copy32(self, array) except NULL
    cdef i64* copy64(self, array) except NULL
    cdef void* copy(self, array, str dtype) except NULL
