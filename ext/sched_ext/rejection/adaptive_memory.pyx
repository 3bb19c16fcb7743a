"""The two adaptive memory algorithms of Thevenin et al. (2015), section 5."""

cimport cython
from libc.string cimport memset

from sched_ext.core.memory cimport Memory
from sched_ext.core.random cimport Choice, below, between, choose, shuffle, uniform
from sched_ext.core.search cimport Search
from sched_ext.core.types cimport NO_VALUE, i32, i64
from sched_ext.rejection.model cimport Model
from sched_ext.rejection.sequence cimport Sequence, Snapshot
from sched_ext.rejection.tabu cimport Tabu


@cython.final
cdef class AdaptiveMemory:
    cdef Memory memory
    cdef Search search
    cdef Sequence sequence
    cdef Tabu walker
    cdef i64 tabu_iterations
    cdef i32 size, population
    cdef Snapshot* members
    cdef Snapshot child
    cdef char* taken  # whether each job is in the child
    cdef i32* unread  # the first position of each member that the recombination has not passed
    cdef i32* open_members

    def __cinit__(self, Model model, Search search, tenures, sample, i32 population, i64 tabu_iterations):
        cdef i32 index
        self.memory = Memory()
        self.search = search
        self.sequence = Sequence(model)
        self.walker = Tabu(self.sequence, search, tenures, sample)
        self.tabu_iterations = tabu_iterations
        self.size = model.size
        self.population = population
        self.members = <Snapshot*> self.memory.take(population, sizeof(Snapshot))
        for index in range(population):
            self.members[index].jobs = <i32*> self.memory.take(model.size, sizeof(i32))
        self.child.jobs = <i32*> self.memory.take(model.size, sizeof(i32))
        self.taken = <char*> self.memory.take(model.size, sizeof(char))
        self.unread = <i32*> self.memory.take(population, sizeof(i32))
        self.open_members = <i32*> self.memory.take(population, sizeof(i32))

    cdef void run(self, bint single_point) noexcept nogil:
        cdef i32 index
        for index in range(self.population):
            self.draw_at_random()
            self.improve_child()
            self.store_child(index)
            if self.search.finished():
                return
        while not self.search.finished():
            self.child.length = 0
            memset(self.taken, 0, self.size)
            if single_point:
                self.cross_at_one_point()
            else:
                self.merge_all()
            self.improve_child()
            index = self.worst()
            if self.child.objective >= self.members[index].objective:
                index = self.least_diverse()
            self.store_child(index)

    cdef void draw_at_random(self) noexcept nogil:
        cdef i32 job
        for job in range(self.size):
            self.child.jobs[job] = job
        self.child.length = self.size
        shuffle(&self.search.random, self.child.jobs, self.size)

    cdef void improve_child(self) noexcept nogil:
        """Replaces the child with the best schedule that a short tabu search from it meets."""
        self.sequence.load(self.child.jobs, self.child.length)
        self.sequence.publish(self.search)
        self.sequence.save(&self.child)
        self.walker.restart()
        while self.walker.status.iteration < self.tabu_iterations and self.search.grant(1):
            self.walker.iterate()
            if self.sequence.objective() < self.child.objective:
                self.sequence.save(&self.child)

    cdef void store_child(self, i32 index) noexcept nogil:
        self.members[index], self.child = self.child, self.members[index]

    cdef void take(self, i32 job) noexcept nogil:
        if not self.taken[job]:
            self.taken[job] = True
            self.child.jobs[self.child.length] = job
            self.child.length += 1

    cdef void merge_all(self) noexcept nogil:
        """Algorithm 2: the next job is the first that a random member has left."""
        cdef i32 index, chosen, open_count = self.population
        cdef Snapshot* member
        for index in range(self.population):
            self.open_members[index] = index
            self.unread[index] = 0
        while open_count:
            index = below(&self.search.random, open_count)
            chosen = self.open_members[index]
            member = &self.members[chosen]
            while self.unread[chosen] < member.length and self.taken[member.jobs[self.unread[chosen]]]:
                self.unread[chosen] += 1
            if self.unread[chosen] < member.length:
                self.take(member.jobs[self.unread[chosen]])
            else:
                open_count -= 1
                self.open_members[index] = self.open_members[open_count]

    cdef void cross_at_one_point(self) noexcept nogil:
        cdef i32 first_parent = self.spin_wheel(-1)
        cdef Snapshot* head = &self.members[first_parent]
        cdef Snapshot* tail = &self.members[self.spin_wheel(first_parent)]
        cdef i32 index, point = between(&self.search.random, 1, head.length) if head.length else 0
        for index in range(point):
            self.take(head.jobs[index])
        for index in range(point, tail.length):
            self.take(tail.jobs[index])

    cdef i32 spin_wheel(self, i32 excluded) noexcept nogil:
        """A member's chance grows with its lead over the worst one."""
        cdef i64 worst = self.members[self.worst()].objective
        cdef double fitness, total = 0
        cdef i32 index, chosen = 0
        for index in range(self.population):
            if index != excluded:
                fitness = worst - self.members[index].objective + 1
                total += fitness
                if uniform(&self.search.random) * total < fitness:
                    chosen = index
        return chosen

    cdef i32 worst(self) noexcept nogil:
        cdef i32 index, chosen = 0
        for index in range(self.population):
            if self.members[index].objective > self.members[chosen].objective:
                chosen = index
        return chosen

    cdef i32 least_diverse(self) noexcept nogil:
        cdef Choice choice = Choice(NO_VALUE, 0)
        cdef i32 index, other, chosen = 0
        cdef i64 distance
        for index in range(self.population):
            if self.search.interrupted():
                break
            distance = 0
            for other in range(self.population):
                distance += hamming_distance(&self.members[index], &self.members[other])
            if choose(&choice, distance, &self.search.random):
                chosen = index
        return chosen


cdef i32 hamming_distance(const Snapshot* one, const Snapshot* other) noexcept nogil:
    cdef i32 index, distance = max(one.length, other.length)
    for index in range(min(one.length, other.length)):
        distance -= one.jobs[index] == other.jobs[index]
    return distance


def adaptive_memory(
    Model model, tenures, sample, population, tabu_iterations, bint single_point, Search search
):
    """An iteration is one step of the tabu search."""
    cdef AdaptiveMemory algorithm
    algorithm = AdaptiveMemory(model, search, tenures, sample, population, tabu_iterations)
    with nogil:
        algorithm.run(single_point)
