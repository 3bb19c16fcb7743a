"""Runs OR-Tools under a run's budget, seed, threads and stop flag.

Import this only where a solver is needed: OR-Tools takes about a second to load.
"""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ortools.linear_solver import pywraplp
from ortools.sat.python import cp_model

from sched_cli.core.run import Run

_POLL_SECONDS = 0.02
_SEEDS = 2**31 - 1  # both solvers take a signed 32-bit seed
_MIP_TOLERANCE = 1e-6

ValueOf = Callable[[cp_model.LinearExprT], int]


class OutOfTimeError(Exception):
    """The run ended while a model was being built."""


def ensure_time(run: Run) -> None:
    if run.interrupted:
        raise OutOfTimeError


def solve_cp_sat(model: cp_model.CpModel, run: Run, on_solution: Callable[[ValueOf], None]) -> None:
    """Minimises an integer objective that has no constant term. An iteration is a conflict."""
    solver = cp_model.CpSolver()
    # Otherwise CP-SAT takes Ctrl-C for itself, and leaves the default handler behind.
    solver.parameters.catch_sigint_signal = False
    solver.parameters.random_seed = run.seed % _SEEDS
    solver.parameters.num_workers = run.threads
    solver.parameters.absolute_gap_limit = 0  # the gap is measured in doubles
    if (seconds := run.seconds_left) is not None:
        solver.parameters.max_time_in_seconds = seconds
    if (conflicts := run.iterations_left) is not None:
        solver.parameters.max_number_of_conflicts = conflicts

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            on_solution(self.value)

    with _stopped_with(run, solver.stop_search):
        status = solver.solve(model, Listener())
    run.count_iterations(solver.num_conflicts if conflicts is None else min(solver.num_conflicts, conflicts))
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused its model: {model.validate()}")
    if status == cp_model.INFEASIBLE:
        run.incumbent.prove_infeasible()
    elif status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        # best_objective_bound is a double, which cannot hold every 64-bit objective.
        run.incumbent.prove(solver.response_proto.inner_objective_lower_bound)


def new_mip() -> pywraplp.Solver:
    # Not MathOpt: in OR-Tools 9.15 its SCIP cannot be interrupted, and prints errors when asked to be.
    return pywraplp.Solver.CreateSolver("SCIP")


def solve_mip(solver: pywraplp.Solver, run: Run, on_solution: Callable[[], None]) -> float:
    """Minimises, and calls `on_solution` at the end if there is one. An iteration is a node.

    Returns a lower bound, less the solver's tolerance: infinity if the model has no solution.
    """
    settings = ["misc/catchctrlc = FALSE", f"randomization/randomseedshift = {run.seed % _SEEDS}"]
    if (nodes := run.iterations_left) is not None:
        settings.append(f"limits/totalnodes = {nodes}")
    solver.SetSolverSpecificParametersAsString("\n".join(settings))
    if (seconds := run.seconds_left) is not None:
        solver.SetTimeLimit(max(int(1000 * seconds), 1))  # 0 would mean no limit
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0)
    with _stopped_with(run, solver.InterruptSolve):
        status = solver.Solve(parameters)
    if status == solver.INFEASIBLE:
        return math.inf
    if status not in (solver.OPTIMAL, solver.FEASIBLE):
        return -math.inf
    run.count_iterations(solver.nodes())
    on_solution()
    bound: float = solver.Objective().BestBound()
    return bound - _MIP_TOLERANCE * (1 + abs(bound))


@contextmanager
def _stopped_with(run: Run, stop: Callable[[], object]) -> Iterator[None]:
    """Keeps asking the solver to stop once the run is over: a request before its search begins is lost."""
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(_POLL_SECONDS):
            if run.interrupted:
                stop()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()
