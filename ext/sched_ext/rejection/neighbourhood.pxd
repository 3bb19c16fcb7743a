cimport cython

from sched_ext.core.random cimport Choice
from sched_ext.core.search cimport Search
from sched_ext.core.types cimport i32, i64
from sched_ext.rejection.moves cimport Move
from sched_ext.rejection.sequence cimport Sequence
from sched_ext.rejection.tabu_status cimport Step, TabuStatus


@cython.final
cdef class Neighbourhood:
    cdef Sequence sequence
    cdef Search search
    cdef TabuStatus status
    cdef bint restricted
    cdef double sample
    cdef Choice choice
    cdef Step chosen
    cdef i64 work

    cdef bint find_best(self, i64 limit) noexcept nogil
    cdef void apply_chosen(self) noexcept nogil
    cdef void scan_job(self, i32 position) noexcept nogil
    cdef void scan_rejected(self, i32 job) noexcept nogil
    cdef bint is_released(self, i32 job, i32 position) noexcept nogil
    cdef bint is_interrupted(self) noexcept nogil
    cdef void consider(self, Step step) noexcept nogil
    cdef void describe(self, Step step, Move* move) noexcept nogil
