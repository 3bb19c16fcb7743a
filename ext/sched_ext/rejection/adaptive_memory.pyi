from sched_ext.core.search import Search
from sched_ext.rejection.model import Model

def adaptive_memory(
    model: Model,
    tenures: tuple[int, ...],
    sample: float,
    population: int,
    tabu_iterations: int,
    single_point: bool,
    search: Search,
) -> None: ...
