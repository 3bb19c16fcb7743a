"""What a worker process does with a task."""

import warnings
from functools import lru_cache
from typing import Any

import sched_cli
from sched_cli.bench.plan import Task
from sched_cli.problems import PROBLEMS


def perform(task: Task) -> dict[str, Any]:
    """The run's record. An exception is recorded too, and stops no other run."""
    try:
        instance = _read(task.reference)
        if instance.fingerprint != task.fingerprint:
            return failure(task, "the instance's file changed while the experiment ran")
        PROBLEMS[instance.problem].method(task.method).warm_up()
        result = sched_cli.solve(
            instance,
            task.method,
            time_limit=task.budget.seconds,
            iterations=task.budget.iterations,
            target=task.budget.target,
            seed=task.seed,
            threads=task.threads,
            params=task.params,
        )
    except Exception as error:
        return failure(task, f"{type(error).__name__}: {error}")
    return _heading(task) | {"solution": result.to_dict(), "trace": result.trace}


def failure(task: Task, cause: str) -> dict[str, Any]:
    return _heading(task) | {"error": cause}


def _heading(task: Task) -> dict[str, Any]:
    return {"key": task.key, "version": sched_cli.__version__, "run": task.identity()}


@lru_cache(maxsize=64)
def _read(reference: str) -> sched_cli.Instance:
    with warnings.catch_warnings(action="ignore"):  # planning has shown them
        return sched_cli.read(reference)
