import signal

import pytest

from etsched._solving import solve

pytest.register_assert_rewrite("judges", "proofs", "shops")

# A shell's background jobs ignore Ctrl-C, and the tests that press it would wait for ever.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def raw_bounds(monkeypatch):
    """A proven result gives its cost as its bound, which would hide one that is too high."""
    progress = solve._Observer.progress

    def checked(observer, run):
        cost = run.model.cost(run.order)
        assert run.bound <= cost + (0 if run.model.exact else 1e-9 * cost + run.model.doubt)
        return progress(observer, run)

    monkeypatch.setattr(solve._Observer, "progress", checked)
