"""The descent of Thevenin et al. (2015), section 4.2, restarted from greedy at each local optimum."""

from sched_ext.core.search cimport Search
from sched_ext.rejection.greedy cimport Greedy
from sched_ext.rejection.model cimport Model
from sched_ext.rejection.neighbourhood cimport Neighbourhood
from sched_ext.rejection.sequence cimport Sequence


def descent(Model model, by_slack, Search search):
    """An iteration is one scan of the neighbourhood."""
    cdef Sequence sequence = Sequence(model)
    cdef Greedy builder = Greedy(sequence, search, by_slack)
    cdef Neighbourhood neighbourhood = Neighbourhood(sequence, search, None, 1)
    with nogil:
        builder.build()
        while search.grant(1):
            if neighbourhood.find_best(sequence.objective() - 1):
                neighbourhood.apply_chosen()
            else:
                builder.build()
