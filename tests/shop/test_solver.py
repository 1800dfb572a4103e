"""Solving shops."""

from judges import SEEDS
from shops import cost_by_definition, optimum, random_shop

from etsched import solve


def test_exact_equals_the_slow_judge():
    for seed in range(SEEDS // 10):
        instance = random_shop(seed, 7, 7 if seed % 2 else 1)
        result = solve(instance, "exact")
        assert (result.status, result.cost) == ("optimal", optimum(instance)), seed
        assert cost_by_definition(result.schedule) == result.cost
