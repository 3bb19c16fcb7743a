from sched_ext.core.search import Search
from sched_ext.rejection.model import Model

def greedy(model: Model, by_slack: object, search: Search) -> None: ...
