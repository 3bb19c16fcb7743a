"""Which jobs belong together, for `auto`. A run is a stretch of a sequence whose jobs are of one group."""

cimport cython

from sched_ext.core.memory cimport Memory

BURDEN_OF_MEAN_SETUP = MEAN_BURDEN


@cython.final
cdef class Groups:
    """The tables that `GroupTables` describes. They never change, so threads share one."""

    def __cinit__(self, tables):
        self.memory = Memory()
        self.are_families = tables.are_families
        self.have_several_jobs = len(tables.start) <= len(tables.of_job)
        self.count, self.cheap_count = tables.cheap_before.shape
        self.of_job = self.memory.copy32(tables.of_job)
        self.by_due = self.memory.copy32(tables.by_due)
        self.by_group = self.memory.copy32(tables.by_group)
        self.start = self.memory.copy32(tables.start)
        self.rank = self.memory.copy32(tables.rank)
        self.cheap_after = self.memory.copy32(tables.cheap_after)
        self.cheap_before = self.memory.copy32(tables.cheap_before)
        self.burden = self.memory.copy32(tables.burden)
        self.burden_into = self.memory.copy32(tables.burden.T)
