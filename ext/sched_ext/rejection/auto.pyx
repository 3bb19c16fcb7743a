"""Our own search: rounds of annealing, each from the best schedule or from a fresh start.

The first rounds are short and grow fast, so that a good schedule comes early. Once they are long enough to
converge, they vary their start, heat and mix, since no one setting suits all instances. The last one is
stretched to end with the budget.
"""

cimport cython
from libc.math cimport pow

from sched_ext.core.cooling cimport Span
from sched_ext.core.random cimport uniform
from sched_ext.core.search cimport Search
from sched_ext.core.types cimport NO_VALUE
from sched_ext.rejection.walker cimport Walker

# The length of a round, in moves for each job.
cdef double FIRST_LENGTH = 1000, FULL_LENGTH = 4000
cdef double EARLY_GROWTH = 4, LATE_GROWTH = 1.05

# The share of a round that goes to single moves. The rest goes to kicks and descents.
cdef double USUAL_SHARE = 0.3, SMALL_SHARE = 0.02, LARGE_SHARE = 0.5

cdef double FRESH_STARTS = 0.7
cdef double HEAT_SPREAD = 3
cdef int SCOUT_PATIENCE = 5  # failed rounds before it starts afresh


@cython.final
cdef class Auto:
    cdef Search search
    cdef Walker walker
    cdef Walker scout  # on the relaxed instance, to find a feasible start
    cdef bint has_scout
    cdef int scout_failures
    cdef double length

    def __cinit__(self, view, relaxed_view, Search search not None):
        self.search = search
        self.walker = Walker(view.model, view.groups, search, False)
        self.has_scout = relaxed_view is not None
        if self.has_scout:
            self.scout = Walker(relaxed_view.model, relaxed_view.groups, search, True)
        self.length = FIRST_LENGTH

    cdef void run(self) noexcept nogil:
        self.walker.start_by_due_date()
        if self.has_scout and self.walker.sequence.mandatory_rejected:
            self.scout.start_by_due_date()
            self.find_feasible()
        self.walker.settle(self.span())
        while not self.search.finished():
            if self.length >= FULL_LENGTH and self.span().iterations == self.moves():
                self.explore()
            elif self.resume_from_best():
                self.walker.cool(1, USUAL_SHARE, self.span())
            self.length *= EARLY_GROWTH if self.length < FULL_LENGTH else LATE_GROWTH

    cdef void explore(self) noexcept nogil:
        cdef double share = SMALL_SHARE if uniform(&self.search.random) < 0.5 else LARGE_SHARE
        cdef bint is_fresh = uniform(&self.search.random) < FRESH_STARTS
        if (is_fresh and self.start_afresh()) or self.resume_from_best():
            self.walker.cool(self.any_heat(), share, self.span())

    cdef bint resume_from_best(self) noexcept nogil:
        """The best schedule of all threads. While there is none, looks for one instead."""
        if self.search.incumbent.best_value == NO_VALUE:
            return self.start_afresh()
        self.walker.start_from_incumbent()
        return True

    cdef bint start_afresh(self) noexcept nogil:
        self.walker.start_at_random()
        if not self.has_scout or not self.walker.sequence.mandatory_rejected:
            return True
        if self.scout.best.objective == 0 or self.scout_failures % SCOUT_PATIENCE == 0:
            self.scout.start_at_random()
        return self.find_feasible()

    cdef bint find_feasible(self) noexcept nogil:
        """Lets the scout drive the total of missed deadlines to 0, and starts the walker from there."""
        self.scout.settle(self.span())
        self.scout.cool(self.any_heat(), SMALL_SHARE, self.span())
        self.scout_failures += self.scout.best.objective > 0
        self.walker.start_from(self.scout.best.jobs, self.scout.best.length)
        return self.walker.sequence.mandatory_rejected == 0

    cdef double any_heat(self) noexcept nogil:
        return pow(HEAT_SPREAD, 2 * uniform(&self.search.random) - 1)

    cdef double moves(self) noexcept nogil:
        return self.length * self.walker.sequence.model.size

    cdef Span span(self) noexcept nogil:
        return self.walker.cooling.fit(self.moves())


def auto(view, relaxed_view, Search search):
    """An iteration is one move tried. `relaxed_view` is None if no mandatory job can miss its deadline."""
    cdef Auto algorithm = Auto(view, relaxed_view, search)
    with nogil:
        algorithm.run()
