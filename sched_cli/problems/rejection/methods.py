"""The methods, one line each."""

from functools import partial

from sched_cli.core.problem import Method
from sched_cli.problems.rejection import auto, exact, paper
from sched_cli.problems.rejection.instance import RejectionInstance

METHODS: tuple[Method[RejectionInstance], ...] = (
    Method("auto", "our own search; proves small instances", auto.run_auto, uses_threads=True),
    Method(
        "exact",
        "a dynamic programme, else CP-SAT",
        exact.run_exact,
        exact.ExactParams,
        uses_threads=True,
        solver="cp_sat",
    ),
    Method("greedy", "cheapest insertion by slack, restarted", paper.run_greedy),
    Method("descent", "steepest descent from greedy, restarted", paper.run_descent),
    Method("tabu", "tabu search over four neighbourhoods", paper.run_tabu, paper.TabuParams),
    Method("tabu-div", "tabu search that drops its oldest jobs", paper.run_tabu, paper.TabuDivParams),
    Method(
        "ama-mem",
        "adaptive memory; recombines the whole memory",
        partial(paper.run_memory, single_point=False),
        paper.MemoryParams,
    ),
    Method(
        "ama-sp",
        "adaptive memory; single-point crossover",
        partial(paper.run_memory, single_point=True),
        paper.MemoryParams,
    ),
    Method("milp", "the paper's formulation, on SCIP", exact.run_milp, solver="mip"),
)
