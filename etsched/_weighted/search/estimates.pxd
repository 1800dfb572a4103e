# About what an edit of a lane costs, with a step only for each job that jumps past others. The
# forces price the jobs that are merely shifted. Most moves get no further than this.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t

from ..._core.interface cimport larger, smaller
from ..cost cimport Change, Job, Terms, change, cost_at
from .lanes cimport (
    PACKED, Kind, Lane, Slot, Style, changes, cost_in, is_rough, is_shop, setup_of, start_of
)


# The state after some of the runs of an edit.
cdef struct Tally:
    double free, delta
    double spare  # how much sooner the runs could begin, at little cost
    int32_t family


cdef inline Tally opening(
    const Kind* kind, const Lane* lane, const Slot* first, bint replaces, Style style
) noexcept nogil:
    """Begin at a slot, which the edit `replaces` or only goes before."""
    cdef const Slot* before = first - 1
    cdef Tally tally = Tally(before.end, 0, 0, before.family)
    if lane.waits:
        tally.free = start_of(kind, first) if replaces else before.end
        if is_shop(kind):
            tally.spare = tally.free - (before.soonest if style == PACKED else before.end)
    return tally


cdef inline void join(
    const Kind* kind, Tally* tally, const Lane* lane, const Slot* slot
) noexcept nogil:
    """Count how the changeover to a job differs from its present one."""
    cdef Change setup
    if changes(kind, lane):
        setup = change(lane.machine, tally.family, slot.family)
        tally.delta += setup.cost - slot.change.cost
        tally.free += setup.time - slot.change.time


cdef inline double use_spare(const Kind* kind, Tally* tally, double need) noexcept nogil:
    if not is_shop(kind):
        return 0
    need = smaller(tally.spare, larger(0, need))
    tally.spare -= need
    return need


cdef inline void jump(
    const Kind* kind, Tally* tally, const Lane* lane, const Slot* slot, Py_ssize_t count
) noexcept nogil:
    """Add a run, job by job."""
    cdef const Slot* stop = slot + count
    if count:
        join(kind, tally, lane, slot)
        tally.family = (stop - 1).family
    while slot < stop:
        tally.free = larger(tally.free + setup_of(kind, slot), slot.job.release) + slot.job.length
        if lane.waits:
            tally.free -= use_spare(kind, tally, tally.free - slot.job.due)
        tally.delta += cost_in(kind, slot, tally.free) - slot.cost
        slot += 1


cdef inline void shift(
    const Kind* kind, Tally* tally, const Lane* lane, const Slot* slot, Py_ssize_t count
) noexcept nogil:
    """Add a run at the price of its forces."""
    if not count:
        return
    join(kind, tally, lane, slot)
    cdef double delay = tally.free - start_of(kind, slot)
    if lane.waits:
        delay -= use_spare(kind, tally, delay)
    tally.delta += delay * (slot.force - slot[count].force)
    tally.free, tally.family = slot[count - 1].end + delay, slot[count - 1].family


cdef inline bint visit(
    const Kind* kind, Tally* tally, const Lane* lane, const Slot* slot, Py_ssize_t count,
    const Job* jobs, const Terms* all_terms, Py_ssize_t offset,
) noexcept nogil:
    """`jump` for a run from another machine, whose tasks are numbered `offset` lower. Return
    whether its jobs can run here."""
    cdef const Slot* stop = slot + count
    cdef const Job* job
    cdef const Terms* terms
    cdef Change setup = Change(0, 0)
    while slot < stop:
        job, terms = &jobs[slot.task + offset], &all_terms[slot.task + offset]
        if job.length == INFINITY:
            return False
        if changes(kind, lane):
            setup = change(lane.machine, tally.family, terms.family)
            tally.family = terms.family
        tally.free = larger(tally.free + setup.time, job.release) + job.length
        if lane.waits:
            tally.free -= use_spare(kind, tally, tally.free - job.due)
        if is_rough(kind):
            tally.delta += cost_at(job, terms, tally.free)
        else:
            tally.delta += cost_at(job, NULL, tally.free)
        tally.delta += setup.cost - slot.change.cost - slot.cost
        slot += 1
    return True


cdef inline double closing(
    const Kind* kind, Tally* tally, const Lane* lane, const Slot* held
) noexcept nogil:
    """Add the rest of the lane from a slot on, and return the estimate."""
    if held > &lane.slots[lane.size]:
        return tally.delta
    cdef double start = start_of(kind, held)
    join(kind, tally, lane, held)
    cdef double delay = tally.free - start
    if lane.waits:
        delay -= use_spare(kind, tally, delay)
    # A job after idle time gains nothing from more of it.
    cdef bint counts = (delay > 0) | (start <= (held - 1).end + lane.blur)
    return tally.delta + counts * delay * held.force


# Three lines below what a run of jobs without terms or alpha loses by a delay.
cdef struct Outline:
    double least  # if all end up on time
    double slope  # at present
    double steepest, offset  # if all end up tardy


cdef inline Outline outline(const Slot* slot, Py_ssize_t count) noexcept nogil:
    cdef Outline lines = Outline(0, 0, 0, 0)
    cdef Py_ssize_t k
    for k in range(count):
        lines.least -= slot[k].cost
        lines.slope += slot[k].job.beta * (slot[k].cost > 0)
        lines.steepest += slot[k].job.beta
        lines.offset += slot[k].job.beta * smaller(0, slot[k].end - slot[k].job.due)
    return lines


cdef inline Py_ssize_t next_hopeful(
    const Lane* lane, Py_ssize_t i, Py_ssize_t own, Py_ssize_t j, Py_ssize_t stop, Py_ssize_t other,
    double threshold,
) noexcept nogil:
    """The first position from j on at which an exchange with the run at i may pay, or else `stop`.

    This is for changeovers between jobs without terms or alpha. Nearly all places fail there, and
    one loop goes through them several times as fast as moves are drawn.
    """
    cdef const Slot* slots = lane.slots
    cdef Outline lines = outline(&slots[i], own)
    cdef Tally tally
    cdef Py_ssize_t k
    cdef double delay
    if j > i:
        for k in range(j, stop):
            tally = Tally(slots[i - 1].end, 0, 0, slots[i - 1].family)
            if other:
                by_forces(&tally, lane, &slots[k], other)
            if k > i + own:
                by_forces(&tally, lane, &slots[i + own], k - i - own)
            delay = follow(&tally, lane, &slots[i], own)
            if not_above(&tally, lane, &slots[k + other], lines, delay, threshold):
                return k
    else:
        for k in range(j, stop):
            tally = Tally(slots[k - 1].end, 0, 0, slots[k - 1].family)
            delay = follow(&tally, lane, &slots[i], own)
            if i > k + other:
                by_forces(&tally, lane, &slots[k + other], i - k - other)
            if other:
                by_forces(&tally, lane, &slots[k], other)
            if not_above(&tally, lane, &slots[i + own], lines, delay, threshold):
                return k
    return stop


cdef inline double follow(
    Tally* tally, const Lane* lane, const Slot* slot, Py_ssize_t count
) noexcept nogil:
    """Add a run with its changeover, and return its delay."""
    cdef Change setup = change(lane.machine, tally.family, slot.family)
    cdef double delay = tally.free + setup.time + slot.job.length - slot.end
    tally.delta += setup.cost - slot.change.cost
    tally.free, tally.family = slot[count - 1].end + delay, slot[count - 1].family
    return delay


cdef inline void by_forces(
    Tally* tally, const Lane* lane, const Slot* slot, Py_ssize_t count
) noexcept nogil:
    cdef double delay = follow(tally, lane, slot, count)
    tally.delta += delay * (slot.force - slot[count].force)


cdef inline bint not_above(
    Tally* tally, const Lane* lane, const Slot* held, Outline lines, double delay, double threshold
) noexcept nogil:
    tally.delta += larger(
        larger(lines.least, lines.slope * delay), lines.steepest * delay + lines.offset
    )
    if held <= &lane.slots[lane.size]:
        delay = follow(tally, lane, held, 1)
        tally.delta += delay * held.force
    return tally.delta <= threshold
