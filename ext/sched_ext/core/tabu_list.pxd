cimport cython

from sched_ext.core.memory cimport Memory
from sched_ext.core.types cimport i64


cdef struct Ban:
    i64 key
    i64 until


@cython.final
cdef class TabuList:
    cdef Memory memory
    cdef Ban* bans
    cdef i64 capacity, added

    cdef void clear(self) noexcept nogil
    cdef void add(self, i64 key, i64 until) noexcept nogil
    cdef bint holds(self, i64 key, i64 iteration) noexcept nogil
