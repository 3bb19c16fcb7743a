"""A plan together with its result folder."""

import random
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from sched_cli.bench import pool
from sched_cli.bench.config import Config
from sched_cli.bench.plan import PlannedRun, Selection, Task, make_plan
from sched_cli.bench.records import FAILED, Folder
from sched_cli.core.budget import DEFAULT_SECONDS, usable_cores
from sched_cli.core.decimals import Number


class Experiment:
    def __init__(self, config: Config, selection: Selection, folder: Path | None) -> None:
        self.config = config
        self.selection = selection
        self.folder = Folder(folder or Path("runs", re.sub(r"[^\w-]+", "-", config.name)[:100]))
        self.plan = make_plan(config, selection)

    def missing(self) -> list[Task]:
        """The runs that have not finished, shuffled so that a slow hour of the machine hits no one method."""
        finished = {key for key, outcome in self.folder.outcomes().items() if outcome["status"] != FAILED}
        tasks = list({run.task.key: run.task for run in self.plan if run.task.key not in finished}.values())
        random.Random(0).shuffle(tasks)
        return tasks

    def run(
        self,
        tasks: Sequence[Task],
        workers: int | None,
        on_record: Callable[[], object],
        should_stop: Callable[[], bool],
    ) -> None:
        if not tasks:
            return
        workers = workers or max(usable_cores() // max(task.threads for task in tasks), 1)
        with self.folder.appending() as append:
            for record in pool.run_locally(tasks, workers, should_stop):
                append(record)
                on_record()

    def rows(self) -> list[dict[str, Any]]:
        """One for each planned run with a record. `reference` is the best value known or in the folder."""
        outcomes = self.folder.outcomes()
        best: dict[str, Number] = {
            run.subject.fingerprint: run.subject.best_known
            for run in self.plan
            if run.subject.best_known is not None
        }
        for outcome in outcomes.values():
            objective: Number | None = outcome["objective"]
            if objective is not None:
                best[outcome["fingerprint"]] = min(objective, best.get(outcome["fingerprint"], objective))
        return [
            {
                "instance": run.subject.name,
                "group": run.subject.entry.group,
                "n": run.subject.jobs,
                "m": run.subject.machines,
                "method": run.label,
                "seed": run.task.seed,
                "time_limit": run.task.budget.seconds,
                "target": run.task.budget.target,
                "best_known": run.subject.best_known,
                "reference": best.get(run.subject.fingerprint),
                **outcomes[run.task.key],
            }
            for run in self.plan
            if run.task.key in outcomes
        ]

    def protocol(self) -> tuple[str, str]:
        """A title, and the budgets and the scale in words."""
        labels_by_budget: dict[str, dict[str, None]] = {}
        for run in self.plan:
            labels_by_budget.setdefault(self._budget_in_words(run), {})[run.label] = None
        sentences = [
            f"{', '.join(labels)}: {budget}." if len(labels_by_budget) > 1 else f"Each method: {budget}."
            for budget, labels in labels_by_budget.items()
        ]
        if (scale := self.selection.time_scale) != 1:
            factor = (
                f"1/{1 / scale:.3g}"
                if 0.001 < scale < 1
                else f"1/{1 / scale:.0f}"
                if scale < 1
                else f"{scale:g}"
            )
            sentences.append(f"Scale: every time limit was multiplied by {factor}.")
        title = (
            f"{self.config.name}: {self.config.description}" if self.config.description else self.config.name
        )
        return title, " ".join(sentences)

    def _budget_in_words(self, run: PlannedRun) -> str:
        settings = run.settings
        limits = [f"{settings['time_limit'].text} s"] if "time_limit" in settings else []
        limits += [f"{settings['iterations']:,} iterations"] if "iterations" in settings else []
        runs = self.selection.runs or settings.get("runs", 1)
        threads = "one thread" if run.task.threads == 1 else f"{run.task.threads} threads"
        words = (
            f"{runs} run{'s' * (runs > 1)} of {' or '.join(limits) or f'{DEFAULT_SECONDS:g} s'} on {threads}"
        )
        return words + (", stopped at the target" if "target" in settings else "")


def effort(tasks: Sequence[Task]) -> str:
    seconds = sum((task.budget.seconds or 0) * task.threads for task in tasks)
    amount = f"{seconds / 3600:,.1f} core-hours" if seconds >= 3600 else f"{seconds:,.0f} core-seconds"
    unlimited = sum(task.budget.seconds is None for task in tasks)
    return f"at most {amount}" + (f" and {unlimited:,} runs with no time limit" if unlimited else "")


def describe_failure(row: Mapping[str, Any]) -> str:
    return f"{row['method']} on {row['instance']}, seed {row['seed']}: {row['error']}"
