cimport cython

from sched_ext.core.memory cimport Memory
from sched_ext.core.tabu_list cimport TabuList
from sched_ext.core.types cimport i32, i64
from sched_ext.rejection.sequence cimport Sequence


cdef enum StepKind:
    REINSERT, SWAP, ADD, DROP


cdef struct Step:
    # One of the paper's four moves: `job` goes from `position` to position `to`.
    StepKind kind
    i32 job, position, to


cdef struct JobStatus:
    # The last iteration in which each is forbidden.
    i64 no_drop_until, no_move_until, no_add_until


@cython.final
cdef class TabuStatus:
    cdef Memory memory
    cdef Sequence sequence
    cdef i64 no_drop, no_move, no_add, no_return, no_repeat
    cdef i64 iteration
    cdef JobStatus* jobs
    cdef TabuList places, values

    cdef inline bint may_drop(self, i32 job) noexcept nogil:
        return self.jobs[job].no_drop_until < self.iteration

    cdef inline bint may_move(self, i32 job) noexcept nogil:
        return self.jobs[job].no_move_until < self.iteration

    cdef inline bint may_add(self, i32 job) noexcept nogil:
        return self.jobs[job].no_add_until < self.iteration

    cdef void clear(self) noexcept nogil
    cdef bint forbids(self, Step step, i64 value) noexcept nogil
    cdef void note_step(self, Step step) noexcept nogil
    cdef void note_dropped(self, i32 job) noexcept nogil
    cdef void note_value(self) noexcept nogil
    cdef void note_moved(self, i32 position) noexcept nogil
    cdef i64 place_key(self, i32 job, i32 previous, i32 following) noexcept nogil
