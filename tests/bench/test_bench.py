import csv
import json
import os
import signal
import subprocess

import pytest

import sched_cli
from tests.problems.rejection.kit import rejection, sized

CONFIG = """
instances: [{set: thevenin-random, match: "random_20_1_[ab]"}]
methods: [greedy, {method: tabu, label: tabu-half, params: {sample: 0.5}}]
runs: 2
iterations: 200
"""
SLOW = """
instances: [{files: "in.json"}]
methods: [{method: greedy, iterations: 1}, {method: tabu, time_limit: 1000}]
"""


@pytest.fixture
def bench(sched, tmp_path):
    def run(config, *options, status=0):
        (tmp_path / "config.yaml").write_text(config)
        return sched("bench", "config.yaml", "-o", "out", *options, status=status)

    return run


def rows_of(folder):
    return list(csv.DictReader((folder / "out/runs.csv").read_text().splitlines()))


def lines_of(folder):
    return [line for path in sorted(folder.glob("out/records/*")) for line in path.read_text().splitlines()]


def test_runs_are_recorded_tabled_and_resumed(bench, tmp_path):
    bench(CONFIG, "--methods", "greedy", "--runs", 1)
    done = bench(CONFIG)
    assert "8 runs, 6 to do" in done.stderr
    assert "8 of 8 runs finished, and 0 failed" in done.stdout
    rows = rows_of(tmp_path)
    assert len(rows) == len(lines_of(tmp_path)) == 8
    for row in rows:
        best = min(int(other["objective"]) for other in rows if other["instance"] == row["instance"])
        assert float(row["gap"]) == pytest.approx(100 * (int(row["objective"]) - best) / best)
    direct = sched_cli.solve(
        "thevenin-random:random_20_1_b", "tabu", iterations=200, seed=2, params={"sample": 0.5}
    )
    assert (rows[-1]["method"], int(rows[-1]["objective"])) == ("tabu-half", direct.objective)
    assert "0 to do" in bench(CONFIG).stderr
    assert rows_of(tmp_path) == rows


def test_slices_add_up(bench, tmp_path):
    bench(CONFIG, "--instances", "*_a", "--methods", "greedy")
    done = bench(CONFIG, "--instances", "*_b", "--methods", "tabu-half", "--runs", 1)
    assert "3 of 3 runs finished" in done.stdout
    assert [(row["instance"][-1], row["method"]) for row in rows_of(tmp_path)] == [
        ("a", "greedy"),
        ("a", "greedy"),
        ("b", "tabu-half"),
    ]


def test_a_torn_record_is_done_again_and_another_budget_is_not_mixed_in(bench, tmp_path):
    bench(CONFIG, "--methods", "greedy")
    (path,) = tmp_path.glob("out/records/*")
    path.write_bytes(path.read_bytes()[:-30])
    assert "4 runs, 1 to do" in bench(CONFIG, "--methods", "greedy").stderr
    bench(CONFIG.replace("200", "3"), "--methods", "greedy")
    assert [row["iterations"] for row in rows_of(tmp_path)] == ["3"] * 4


def test_a_failed_run_is_counted_stops_no_other_and_is_tried_again(bench, tmp_path):
    (tmp_path / "in.json").write_text(json.dumps(sized(501)))
    for to_do in (2, 1):
        done = bench('instances: [{files: "in.json"}]\nmethods: [milp, auto]\niterations: 5', status=1)
        assert f"{to_do} to do" in done.stderr
        assert "Failed: milp on in, seed 1" in done.stderr
        assert "1 of 2 runs finished, and 1 failed" in done.stdout
        assert [row["method"] for row in rows_of(tmp_path)] == ["auto"]


@pytest.fixture
def half_done(sched, tmp_path, wait_until):
    (tmp_path / "in.json").write_text(json.dumps(sized(60)))
    (tmp_path / "config.yaml").write_text(SLOW)
    process = sched.start("bench", "config.yaml", "-o", "out", "-j", 2)
    wait_until(lambda: lines_of(tmp_path))
    return process


@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_run_that_a_signal_cuts_short_is_not_recorded(half_done, sched, tmp_path, number, status):
    os.killpg(half_done.pid, number)
    assert "1 of 2 runs finished, and 0 failed" in sched.finish(half_done, status).stdout
    assert len(lines_of(tmp_path)) == 1


def test_workers_end_with_a_killed_runner(half_done, sched):
    half_done.kill()
    sched.finish(half_done, -signal.SIGKILL)  # returns only when no worker holds its output open


def test_a_killed_worker_is_a_failed_run(half_done, sched):
    listing = subprocess.run(["ps", "-Aww", "-o", "ppid=,pid=,args="], capture_output=True, text=True).stdout
    for parent, pid, command in (line.split(None, 2) for line in listing.splitlines()):
        if int(parent) == half_done.pid and "spawn_main" in command:
            os.kill(int(pid), signal.SIGKILL)
    assert "killed by signal 9" in sched.finish(half_done, 1).stderr


def test_names_stay_text(bench, tmp_path):
    (tmp_path / "in.json").write_text(json.dumps(rejection([{"duration": 1}], name="=1+1|<b>")))
    bench(
        'instances: [{files: "in.json"}]\nmethods: [{method: auto, label: "*n*"}, {method: auto, label: n}]'
    )
    assert rows_of(tmp_path)[0]["instance"] == "'=1+1|<b>"
    tables = (tmp_path / "out/tables.md").read_text()
    assert r"| =1+1\|\<b\> |   1 |" in tables.replace("| 1 |", "|   1 |")
    assert r"\*n\*" in tables


def test_a_dry_run_writes_nothing_and_a_newer_folder_is_refused(bench, tmp_path):
    assert "8 to do" in bench(CONFIG, "--dry-run").stdout
    assert not (tmp_path / "out").exists()
    (tmp_path / "out").mkdir()
    (tmp_path / "out/folder.json").write_text('{"format": 2}')
    assert "upgrade sched" in bench(CONFIG, status=2).stderr
