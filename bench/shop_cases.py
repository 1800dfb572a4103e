"""Shops: those of `shops.jsonl`, larger ones like them, and three public sets."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
from weighted_cases import DAY, Case

from etsched import Calendar, Changeover, Instance, Machine

FAMILIES = "shifts", "oven", "fees", "colours", "lines", "plant"
BY_JOB = "processing", "release", "due_date", "alpha", "beta", "late_fee", "may_pause", "family"
REFERENCE = Path(__file__).with_name("shops.jsonl")


def rows(path=REFERENCE):
    return [json.loads(line) for line in path.read_text().splitlines()]


def shop(row):
    machines = [
        Machine(
            calendar=Calendar(closed=machine["closed"]) if machine["closed"] else None,
            ready=machine["ready"],
            family=machine["family"],
        )
        for machine in row["machines"]
    ]
    changeover = Changeover(row["changeover_time"], row["changeover_cost"])
    changeover = changeover if changeover.time.any() or changeover.cost.any() else None
    return Instance(**{key: row[key] for key in BY_JOB}, machines=machines, changeover=changeover)


def reference(n, families=FAMILIES):
    """The cases of `shops.jsonl` with so many jobs."""
    return [
        Case(row["name"], shop(row), row["best_cost"])
        for row in rows()
        if len(row["processing"]) == n and row["name"].startswith(tuple(families))
    ]


def public(folder, name):
    """From a folder with `setups.jsonl`, `parallel.jsonl` and `tardiness.jsonl`. A row has `name`,
    `processing`, `beta`, `due_date` and `best_cost`; and `machines`, or else `setup` and
    `first_setup`."""
    cases = []
    for row in rows(folder / f"{name}.jsonl"):
        given = {
            key: row[key] for key in ("processing", "beta", "due_date", "machines") if key in row
        }
        if "setup" in row:  # one more family stands for the machine's first state
            times = [[*line, 0] for line in [*row["setup"], row["first_setup"]]]
            given |= {"changeover": Changeover(times), "machines": [Machine(family=len(times) - 1)]}
        cases.append(Case(row["name"], Instance(**given, alpha=0), row["best_cost"]))
    return cases


def plant(n, m, seed):
    """A shop with everything, in quarters of an hour: about as much work as its shifts can do."""
    rng, families = np.random.default_rng([n, m, seed]), 20
    shifts = [(24, 88)], [(28, 68)], [(28, 48), (50, 66)], [(88, 120)]  # from Monday to Friday
    size = np.ceil(rng.lognormal(2, 0.7, n)).clip(max=30)
    processing = np.ceil(size[:, None] * rng.uniform(0.8, 1.25, m))
    processing[rng.random((n, m)) < 0.25 * (np.arange(m) != rng.integers(0, m, (n, 1)))] = np.nan
    days = 1 + int(1.4 * (size.sum() + 2 * n) / (44 * m))
    working = [day for day in range(40 * days + 400) if day % 7 < 5]
    calendars = [
        Calendar(open=[(day * DAY + a, day * DAY + b) for day in working for a, b in periods])
        for periods in shifts
    ]
    release = DAY * rng.integers(0, days, n)
    time = rng.integers(1, 9, (families, families)) * (1 - np.eye(families, dtype=int))
    return Instance(
        processing,
        release,
        alpha=rng.integers(1, 4, n),
        beta=rng.choice([5, 10, 40], n, p=[0.6, 0.3, 0.1]),
        due_date=release + DAY * rng.integers(0, 4, n) + 68,
        late_fee=100 * rng.integers(1, 9, n) * (rng.random(n) < 0.3),
        machines=[Machine(calendar=calendars[k % 4], family=k % families) for k in range(m)],
        may_pause=rng.random(n) > 0.15,
        family=rng.integers(0, families, n),
        changeover=Changeover(time, 10 * time),
    )


def in_seconds(case):
    """A case in quarters of an hour as one in seconds, with one taken from half of the jobs."""
    jobs, rng, quarter = case.instance, np.random.default_rng(0), 900

    def calendar(given):
        return given and Calendar(closed=(quarter * np.array(given.closed)).tolist())

    table = jobs.changeover
    instance = replace(
        jobs,
        processing=quarter * jobs.processing - rng.integers(0, 2, jobs.processing.shape),
        release=quarter * jobs.release,
        due_date=quarter * jobs.due_date,
        late_fee=quarter * jobs.late_fee,
        changeover=table and Changeover(quarter * table.time, quarter * table.cost),
        machines=[
            replace(machine, ready=quarter * machine.ready, calendar=calendar(machine.calendar))
            for machine in jobs.machines
        ],
    )
    return Case(case.name, instance, quarter * case.best_cost)
