cimport cython

from sched_ext.core.memory cimport Memory
from sched_ext.core.random cimport Random, any_scale, below, between
from sched_ext.core.types cimport i32
from sched_ext.rejection.sequence cimport Sequence


cdef enum:
    MEAN_BURDEN = 1000
    SMALL_GROUP = 32


cdef struct Block:
    i32 first, last


@cython.final
cdef class Groups:
    cdef Memory memory
    cdef bint are_families, have_several_jobs
    cdef i32 count, cheap_count
    cdef const i32* of_job
    cdef const i32* by_due
    cdef const i32* by_group
    cdef const i32* start
    cdef const i32* rank
    cdef const i32* cheap_after
    cdef const i32* cheap_before
    cdef const i32* burden
    cdef const i32* burden_into

    cdef inline i32 run_start(self, Sequence sequence, i32 position) noexcept nogil:
        cdef i32 group = self.of_job[sequence.order[position]]
        while position > 1 and self.of_job[sequence.order[position - 1]] == group:
            position -= 1
        return position

    cdef inline i32 run_end(self, Sequence sequence, i32 position) noexcept nogil:
        cdef i32 group = self.of_job[sequence.order[position]]
        while position < sequence.length and self.of_job[sequence.order[position + 1]] == group:
            position += 1
        return position

    cdef inline i32 any_member(self, Random* random, i32 group) noexcept nogil:
        return self.by_group[between(random, self.start[group], self.start[group + 1] - 1)]

    cdef inline i32 any_mate(self, Random* random, i32 job) noexcept nogil:
        # In a large group, more likely a job that is due at about the same time.
        cdef i32 first = self.start[self.of_job[job]], size = self.start[self.of_job[job] + 1] - first
        if size <= SMALL_GROUP:
            return self.by_group[first + below(random, size)]
        cdef i32 step = any_scale(random, size // 2)
        step = step if below(random, 2) else size - step
        return self.by_group[first + (self.rank[job] - first + step) % size]
