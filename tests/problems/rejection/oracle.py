"""The problem's definition in the plainest Python, over the JSON layout."""

import math
from fractions import Fraction
from itertools import pairwise, permutations


def exact(value):
    return Fraction(str(value))


def delay_cost(job, end):
    if "cost_curve" not in job:
        return exact(job.get("weight", 1)) * max(end - exact(job["due"]), 0) if "due" in job else 0
    points = [(exact(time), exact(cost)) for time, cost in job["cost_curve"]]
    cost = points[0][1]
    for (time, low), (next_time, high) in pairwise(points):
        if end > time:
            cost = low + (end - time) * (high - low) / (next_time - time)
    return Fraction(math.floor(cost * 10**6 + Fraction(1, 2)), 10**6)


def shift_and_drop(instance, order):
    """The jobs of `order` that meet their deadlines, and what they cost."""
    setups = {(setup["from"], setup["to"]): setup for setup in instance.get("setups", [])}
    kept, total, time, state = [], 0, 0, None
    for index in order:
        job = instance["jobs"][index]
        family = job.get("family", "no family")
        setup = setups.get((state, family), {})
        setup_time, release = exact(setup.get("time", 0)), exact(job.get("release", 0))
        if instance.get("setup_before_release", True):
            end = max(time + setup_time, release) + exact(job["duration"])
        else:
            end = max(time, release) + setup_time + exact(job["duration"])
        if "deadline" not in job or end <= exact(job["deadline"]):
            kept.append(index)
            total += exact(setup.get("cost", 0)) + exact(job.get("fixed_cost", 0)) + delay_cost(job, end)
            time, state = end, family
    return kept, total


def objective(instance, order):
    kept, total = shift_and_drop(instance, order)
    rejected = [job for index, job in enumerate(instance["jobs"]) if index not in kept]
    if any("reject_cost" not in job for job in rejected):
        return None
    return total + sum(exact(job["reject_cost"]) for job in rejected)


def brute_force(instance):
    jobs = range(len(instance["jobs"]))
    values = (
        objective(instance, order) for size in range(len(jobs) + 1) for order in permutations(jobs, size)
    )
    return min((value for value in values if value is not None), default=None)
