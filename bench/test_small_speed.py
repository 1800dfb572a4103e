"""Timings of small instances, as other optimisers solve them by the thousand."""

import pytest
import weighted_cases

import etsched


def instances(n, families=weighted_cases.FAMILIES[:4]):
    """By default with releases, and weights and due dates by job."""
    return [weighted_cases.instance(family, n, seed) for family in families for seed in range(4)]


def test_building(measure):
    arguments = [{key: getattr(jobs, key) for key in weighted_cases.KEYS} for jobs in instances(20)]
    measure("build 20", lambda: len([etsched.Instance(**given) for given in arguments]), rounds=50)


@pytest.mark.parametrize("name", ["prove 10", "prove 20", "prove chosen 20"])
def test_proving(measure, name):
    n = int(name[-2:])
    group = instances(n, ["chosen"]) if "chosen" in name else instances(n)

    def run():
        assert {etsched.solve(jobs, "exact").status for jobs in group} == {"optimal"}
        return len(group)

    measure(name, run)
