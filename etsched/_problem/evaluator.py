"""The kernel for other optimisers: costs of whole populations, and deltas of single moves."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core.arrays import Order
from . import checks
from .cursor import Cursor
from .instance import Instance, check_one_machine, model_of
from .plans import check_machine_is_not_needed, tasks_of, unchecked_tasks

_JOBS_PER_CALL = 1 << 21  # few enough for Ctrl-C to be seen in time, and one row at least
_MOVES_PER_CALL = 1 << 16


def costs(
    instance: Instance, sequences: ArrayLike, machine: ArrayLike | None = None
) -> NDArray[Any]:
    """Return the cost of each of many job orders, without holding the GIL.

    Parameters
    ----------
    instance
        The jobs and weights.
    sequences
        An integer array with one order in each row. Every row is checked to be a permutation.
    machine
        The index of each job's machine, for all orders or in a row for each. Needed if there are
        several.

    Returns
    -------
    numpy.ndarray
        One cost for each row: int64 for a whole-number instance, else float64.
    """
    model = model_of(instance)
    rows = _integers("sequences", sequences)
    if rows.shape == (0,):
        rows = rows.reshape(0, model.n)
    if rows.ndim != 2 or rows.shape[1] != model.n:
        raise ValueError(
            f"sequences has shape {rows.shape}; it must have one row of {model.n} jobs "
            "for each order"
        )
    machines = _machines(instance, machine, rows.shape)
    result = np.empty(len(rows))
    step = _JOBS_PER_CALL // model.n
    for first in range(0, len(rows), step):
        part = rows[first : first + step]
        tasks = _indices(part)
        if machines is not None:
            tasks = unchecked_tasks(instance, tasks, _indices(machines[first : first + step]))
        found = model.costs(tasks)
        result[first : first + len(found)] = found
        if len(found) < len(part):
            name = f"row {first + len(found)} of sequences"
            jobs = checks.permutation(name, part[len(found)], model.n)
            if machines is not None:
                row = first + len(found)
                tasks_of(instance, jobs, machines[row], f"row {row} of machine")
            raise ValueError(f"{name} changed while it was read")
    return instance._units.costs(result)


def _machines(
    instance: Instance, machine: ArrayLike | None, shape: tuple[int, ...]
) -> NDArray[Any] | None:
    if machine is None:
        check_machine_is_not_needed(instance)
        return None
    array = _integers("machine", machine)
    if array.shape not in (shape, shape[1:]):
        raise ValueError(
            f"machine has shape {array.shape}; it must be {shape[1:]}, or {shape} as sequences"
        )
    return np.broadcast_to(array, shape)


class Evaluator(Cursor):
    """A current job order that prices and applies moves without a full evaluation.

    Deltas are exact integers for a whole-number instance. Positions run from 0 to n - 1; any other
    raises `IndexError`. Give each thread its own `copy`.

    Parameters
    ----------
    instance
        The jobs and weights, on one machine.
    sequence
        The job at each position.
    """

    def __init__(self, instance: Instance, sequence: ArrayLike) -> None:
        model = model_of(instance)
        check_one_machine(instance, "an Evaluator")
        self._start(model, checks.permutation("sequence", sequence, model.n), instance._units)
        self._instance = instance

    @property
    def instance(self) -> Instance:
        """The jobs and weights."""
        return self._instance

    @property
    def cost(self) -> float:
        """The cost of the current order."""
        return self._instance._units.cost(self._cost())

    @property
    def sequence(self) -> Order:
        """A copy of the current order."""
        return self._order()

    def swap_deltas(self, i: ArrayLike, j: ArrayLike) -> NDArray[Any]:
        """Return `swap_delta` for arrays of positions, which broadcast against each other."""
        return self._many(i, j, swaps=True)

    def insert_deltas(self, i: ArrayLike, j: ArrayLike) -> NDArray[Any]:
        """Return `insert_delta` for arrays of positions, which broadcast against each other."""
        return self._many(i, j, swaps=False)

    def reset(self, sequence: ArrayLike) -> None:
        """Make `sequence` the current order."""
        self._load(checks.permutation("sequence", sequence, self._instance.n))

    def copy(self) -> Self:
        """Return an independent evaluator at the same order."""
        return type(self)(self._instance, self.sequence)

    def _many(self, i: ArrayLike, j: ArrayLike, *, swaps: bool) -> NDArray[Any]:
        i, j = _integers("i", i), _integers("j", j)
        try:
            i, j = np.broadcast_arrays(i, j)
        except ValueError:
            raise ValueError(f"i has shape {i.shape} and j {j.shape}; they must match") from None
        first, second = (_indices(a).ravel() for a in (i, j))
        deltas = np.empty(i.size)
        for k in range(0, i.size, _MOVES_PER_CALL):
            part = slice(k, k + _MOVES_PER_CALL)
            deltas[part] = self._deltas(first[part], second[part], swaps)
        return self._instance._units.costs(deltas, changes=True).reshape(i.shape)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._instance, self.sequence)

    def __repr__(self) -> str:
        return f"Evaluator(n={self._instance.n}, cost={self.cost})"


def _indices(array: NDArray[Any]) -> NDArray[np.intp]:
    """Cast jobs or positions, so that one which is out of range does not wrap into it."""
    if array.dtype.kind in "iu" and not np.can_cast(array.dtype, np.intp):
        limits = np.iinfo(np.intp)
        array = array.clip(max(limits.min, np.iinfo(array.dtype).min), limits.max)
    return np.ascontiguousarray(array, np.intp)


def _integers(name: str, values: ArrayLike) -> NDArray[Any]:
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} has rows of unequal length") from None
    if array.dtype.kind not in "iu" and array.size:
        raise TypeError(f"{name} holds {array.dtype} values; it must hold integers")
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries; none may be missing")
    return array if array.flags.aligned else array.copy()
