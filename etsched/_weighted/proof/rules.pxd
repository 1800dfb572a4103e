# The rules by which the network leaves out arcs, each with its precondition. All of them together
# keep one optimal schedule; docs/proofs.md proves that. `rules.py` has those that need no
# network.

from libc.float cimport DBL_EPSILON

from ..cost cimport (
    Job, Span, Terms, cost_at, extra_cost, next_allowed, period_of, stretch_from
)


# A job that ends at some time from `first` to `last`, which are both allowed.
cdef struct Ending:
    const Job* job
    const Terms* terms
    double first, last


# What the rules know of the model and the branch.
cdef struct Setting:
    Span span
    double width  # of a cell
    double blur  # more than the rounding error of a time
    bint exact


cdef inline bint is_short(const Job* job, const Setting* setting) noexcept nogil:
    """Such jobs may share a cell, where they go by index. No rule holds for them."""
    return job.length < setting.width


cdef inline bint gains_by_ending_later(const Ending* at, const Setting* setting) noexcept nogil:
    """Then no idle time follows it. A later end must be allowed."""
    if is_short(at.job, setting) or may_end_at_closing(at):
        return False
    return at.job.alpha > 0 and at.last < at.job.due + setting.span.low


cdef inline bint could_end_sooner(const Ending* at, const Setting* setting) noexcept nogil:
    """And at no loss: then no idle time precedes it. A sooner end must be allowed."""
    if is_short(at.job, setting) or may_start_at_opening(at):
        return False
    if at.first <= at.job.release + at.job.length:
        return False
    return at.job.alpha == 0 or at.first > at.job.due + setting.span.high


cdef inline bint may_end_at_closing(const Ending* at) noexcept nogil:
    if at.terms == NULL or not at.terms.unbroken:
        return False
    return period_of(at.terms.machine, at.first).closes <= at.last


cdef inline bint may_start_at_opening(const Ending* at) noexcept nogil:
    if at.terms == NULL or not at.terms.unbroken:
        return False
    return period_of(at.terms.machine, at.last).opens + at.job.length >= at.first


cdef inline bint could_go_first(
    const Ending* at, const Job* other, double setup, const Setting* setting
) noexcept nogil:
    """The precondition of the next two: a job could take the place of the one just before it.

    If there are changeovers, the two must also be of one family, so that all of those stay.
    """
    cdef bint released = other.length + setup <= at.first - at.job.length - at.job.release
    return released & (not is_short(at.job, setting)) & (not is_short(other, setting))


cdef inline bint is_better_first(
    const Ending* at, const Job* other, bint wins_ties, const Setting* setting
) noexcept nogil:
    """Whether exchanging the two pays wherever the job ends. Both must be without terms.

    The answers are hard to predict, so this has no branches.
    """
    cdef double saved = extra_cost(at.job, at.first - setting.span.high, other.length)
    cdef double lost = extra_cost(other, at.last - setting.span.low, at.job.length)
    cdef double noise = setting.blur * (at.job.alpha + at.job.beta + other.alpha + other.beta)
    cdef bint tied = (saved == lost) & (setting.exact | (saved == 0))
    return (saved - lost > noise) | (tied & wins_ties)


cdef inline bint is_better_first_in_shop(
    const Ending* at, const Job* other, const Terms* terms, double setup, bint wins_ties,
    const Setting* setting,
) noexcept nogil:
    """The same for jobs with terms. The four costs must be allowed and linear across the cell, so
    that its two ends decide."""
    cdef double sooner = other.length + setup, before = at.job.length + setup, old, new, end
    if not (is_plain(at.job, at.terms, at, sooner) and is_plain(other, terms, at, 0)):
        return False
    if at.first < at.last:
        if not (is_plain(at.job, at.terms, at, 0) and is_plain(other, terms, at, before)):
            return False
    end = at.first
    while True:
        old = cost_at(other, terms, end - before) + cost_at(at.job, at.terms, end)
        new = cost_at(at.job, at.terms, end - sooner) + cost_at(other, terms, end)
        if new >= old * (1 if setting.exact else 1 - 16 * DBL_EPSILON):
            if not (wins_ties and new == old and (setting.exact or old == 0)):
                return False
        if end == at.last:
            return True
        end = at.last


cdef inline bint is_plain(
    const Job* job, const Terms* terms, const Ending* at, double sooner
) noexcept nogil:
    """Whether a job may end at all those times less `sooner`, at a cost that is linear in them."""
    cdef double first = at.first - sooner
    if next_allowed(job, terms, first) != first:
        return False
    return at.first == at.last or stretch_from(job, terms, first).last >= at.last - sooner
