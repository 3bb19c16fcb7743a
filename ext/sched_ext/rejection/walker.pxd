cimport cython

from sched_ext.core.cooling cimport Cooling, Span
from sched_ext.core.memory cimport Memory
from sched_ext.core.search cimport Search
from sched_ext.core.types cimport i32, i64
from sched_ext.rejection.groups cimport Groups
from sched_ext.rejection.kicks cimport Kicks
from sched_ext.rejection.polish cimport Polisher
from sched_ext.rejection.proposals cimport Proposals
from sched_ext.rejection.sequence cimport Sequence, Snapshot


@cython.final
cdef class Walker:
    cdef Memory memory
    cdef Search search
    cdef Groups groups
    cdef Sequence sequence
    cdef Proposals proposals
    cdef Polisher polisher
    cdef Kicks kicks
    cdef Cooling cooling
    cdef bint is_relaxed
    cdef Snapshot best, current
    cdef i64* rises
    cdef double rise

    cdef void start_by_due_date(self) noexcept nogil
    cdef void start_at_random(self) noexcept nogil
    cdef void start_from_incumbent(self) noexcept nogil
    cdef void start_from(self, const i32* jobs, i32 count) noexcept nogil
    cdef void settle(self, Span span) noexcept nogil
    cdef void cool(self, double heat, double share_of_moves, Span span) noexcept nogil
    cdef double typical_rise(self) noexcept nogil
    cdef void anneal(self, double hot, double cold, Span span) noexcept nogil
    cdef void iterate_descents(self, double hot, double cold, Span span) noexcept nogil
    cdef void keep_if_best(self) noexcept nogil
    cdef bint goes_on(self) noexcept nogil
