"""The five tabu statuses of Thevenin et al. (2015), section 4.2. The paper has no aspiration rule."""

cimport cython
from libc.string cimport memset

from sched_ext.core.memory cimport Memory
from sched_ext.core.tabu_list cimport TabuList
from sched_ext.core.types cimport i32, i64
from sched_ext.rejection.sequence cimport Sequence


@cython.final
cdef class TabuStatus:
    def __cinit__(self, Sequence sequence not None, tenures):
        self.memory = Memory()
        self.sequence = sequence
        self.no_drop, self.no_move, self.no_add, self.no_return, self.no_repeat = tenures
        self.jobs = <JobStatus*> self.memory.take(sequence.model.size, sizeof(JobStatus))
        self.places = TabuList(2 * self.no_return)  # a swap leaves two places
        self.values = TabuList(2 * self.no_repeat)  # a diversification adds a second value

    cdef void clear(self) noexcept nogil:
        self.iteration = 0
        memset(self.jobs, 0, self.sequence.model.size * sizeof(JobStatus))
        self.places.clear()
        self.values.clear()

    cdef bint forbids(self, Step step, i64 value) noexcept nogil:
        """Whether a step leads to a recent objective value, or puts a job back between its old neighbours."""
        cdef i32 previous = step.to - 1, following = step.to
        if self.values.holds(value, self.iteration):
            return True
        if step.kind == DROP:
            return False
        if step.kind == SWAP:
            following = step.to + 1
            if self.places.holds(
                self.place_key(self.sequence.order[step.to], step.position - 1, step.position + 1),
                self.iteration,
            ):
                return True
        elif step.kind == REINSERT and step.to > step.position:
            previous, following = step.to, step.to + 1
        return self.places.holds(self.place_key(step.job, previous, following), self.iteration)

    cdef void note_step(self, Step step) noexcept nogil:
        """Call this before the step is applied."""
        if step.kind == ADD:
            self.jobs[step.job].no_drop_until = self.iteration + self.no_drop
            self.jobs[step.job].no_move_until = self.iteration + self.no_move
        elif step.kind == DROP:
            self.note_dropped(step.job)
        else:
            self.note_moved(step.position)
            if step.kind == SWAP:
                self.note_moved(step.to)

    cdef void note_dropped(self, i32 job) noexcept nogil:
        self.jobs[job].no_add_until = self.iteration + self.no_add

    cdef void note_value(self) noexcept nogil:
        self.values.add(self.sequence.objective(), self.iteration + self.no_repeat)

    cdef void note_moved(self, i32 position) noexcept nogil:
        cdef i32 job = self.sequence.order[position]
        self.jobs[job].no_move_until = self.iteration + self.no_move
        self.places.add(self.place_key(job, position - 1, position + 1), self.iteration + self.no_return)

    cdef i64 place_key(self, i32 job, i32 previous, i32 following) noexcept nogil:
        """One number for "this job, between those now at these positions". Either end counts as job -1."""
        cdef i64 base = self.sequence.model.size + 1
        cdef i32 next_job = self.sequence.order[following] if following <= self.sequence.length else -1
        return (job * base + self.sequence.order[previous] + 1) * base + next_job + 1
