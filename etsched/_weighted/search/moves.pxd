# The two moves: an exchange of runs on one machine, and a trade of runs between two.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t

from ..cost cimport Change, Job, Terms, change
from ..model cimport WeightedModel, terms_of
from .annealer cimport Annealer
from .estimates cimport Tally, closing, jump, opening, shift, visit
from .lanes cimport Edit, Kind, Lane, Run, Slot, Style, changes, commit, is_rough, price


# So many jobs from a position on a machine.
cdef struct Place:
    Py_ssize_t on, at, count


# How a move is judged.
cdef struct Test:
    Style style
    double threshold  # the most that it may lose
    bint lucky  # whether it may be pointless: most moves among jobs that are on time cost nothing


cdef inline void fill(
    WeightedModel model, const Lane* lane, Slot* slot, Py_ssize_t task, int32_t before
) noexcept nogil:
    """Put a task into a slot, after a family. Its end and cost are left to the caller."""
    cdef const Terms* terms = terms_of(model, task)
    slot.job, slot.task, slot.terms, slot.family = model.jobs[task], task, NULL, 0
    if terms != NULL:
        slot.family = terms.family
        if not terms.smooth:
            slot.terms = terms
    slot.change = change(lane.machine, before, slot.family) if lane.changeovers else Change(0, 0)


cdef inline bint try_exchange(
    const Kind* kind, Annealer annealer, Place early, Place late, Test test
) noexcept nogil:
    """Return whether the move is made."""
    cdef Lane* lane = &annealer.lanes[early.on]
    cdef const Slot* first = &lane.slots[early.at]
    cdef const Slot* last = &lane.slots[late.at]
    cdef Tally tally = opening(kind, lane, first, True, test.style)
    jump(kind, &tally, lane, last, late.count)
    shift(kind, &tally, lane, first + early.count, late.at - early.at - early.count)
    jump(kind, &tally, lane, first, early.count)
    cdef double guess = closing(kind, &tally, lane, last + late.count)
    if guess > test.threshold:
        return False
    # Jobs that are on time leave the most room for others in the order of their due dates.
    if guess == 0 and not (test.lucky or changes(kind, lane)):
        if (last - (late.count == 0)).job.due >= first.job.due:
            return False
    return exchange(kind, annealer, early, late, test)


cdef inline bint exchange(
    const Kind* kind, Annealer annealer, Place early, Place late, Test test
) noexcept nogil:
    cdef Edit* edit = &annealer.edits[0]
    cdef Lane* lane = &annealer.lanes[early.on]
    edit.lane, edit.low, edit.stop, edit.steps = lane, early.at, late.at + late.count, 0
    edit.runs[0] = Run(&lane.slots[late.at], late.count)
    edit.runs[1] = Run(&lane.slots[early.at + early.count], late.at - early.at - early.count)
    edit.runs[2] = Run(&lane.slots[early.at], early.count)
    cdef bint made = accepts(annealer, price(kind, edit, test.style, test.threshold), test)
    if made:
        commit(kind, edit)
    count_steps(kind, annealer, edit)
    return made


cdef inline void try_trade(
    const Kind* kind, Annealer annealer, Place own, Place other, Test test
) noexcept nogil:
    cdef double there = guess_at(kind, annealer, other, own, test.style)
    cdef double here = guess_at(kind, annealer, own, other, test.style) if there < INFINITY else 0
    annealer.monitor.work += 60
    if there + here == INFINITY or there + here > test.threshold:
        return
    if there + here != 0 or test.lucky:
        trade(kind, annealer, own, other, test, here)


cdef inline double guess_at(
    const Kind* kind, Annealer annealer, Place place, Place guests, Style style
) noexcept nogil:
    """Estimate the part of a trade at one of its places. It is infinite if a job cannot run."""
    cdef const Lane* lane = &annealer.lanes[place.on]
    cdef Py_ssize_t offset = (place.on - guests.on) * annealer.model.n
    cdef const Job* jobs = &annealer.model.jobs[0]
    cdef const Slot* run = &annealer.lanes[guests.on].slots[guests.at]
    cdef Tally tally = opening(kind, lane, &lane.slots[place.at], place.count > 0, style)
    if not visit(kind, &tally, lane, run, guests.count, jobs, annealer.model.shop.terms, offset):
        return INFINITY
    return closing(kind, &tally, lane, &lane.slots[place.at + place.count])


cdef inline void trade(
    const Kind* kind, Annealer annealer, Place own, Place other, Test test, double guess_here
) noexcept nogil:
    cdef Edit* here = &annealer.edits[0]
    cdef Edit* there = &annealer.edits[1]
    cdef double delta = receive(annealer, 1, other, own)
    delta += price(kind, there, test.style, test.threshold - guess_here - delta)
    if delta < INFINITY:
        delta += receive(annealer, 0, own, other)
        delta += price(kind, here, test.style, test.threshold - delta)
        if accepts(annealer, delta, test):
            commit(kind, here)
            commit(kind, there)
        count_steps(kind, annealer, here)
    count_steps(kind, annealer, there)


cdef inline double receive(
    Annealer annealer, Py_ssize_t which, Place place, Place guests
) noexcept nogil:
    """Set up an edit that puts a run from another machine in a place, at no cost as yet. Return
    the delta of that."""
    cdef Edit* edit = &annealer.edits[which]
    cdef Slot* guest = annealer.guests[which]
    cdef const Slot* slot = &annealer.lanes[guests.on].slots[guests.at]
    cdef Py_ssize_t offset = (place.on - guests.on) * annealer.model.n, k
    cdef int32_t family = annealer.lanes[place.on].slots[place.at - 1].family
    cdef double end = 0, delta = 0
    edit.lane, edit.low, edit.stop = &annealer.lanes[place.on], place.at, place.at + place.count
    edit.runs[0], edit.steps = Run(guest, guests.count), 0
    edit.runs[1].count = edit.runs[2].count = 0
    for k in range(guests.count):
        fill(annealer.model, edit.lane, &guest[k], slot[k].task + offset, family)
        delta += guest[k].change.cost - slot[k].change.cost - slot[k].cost
        guest[k].end = end = end + guest[k].change.time + guest[k].job.length
        guest[k].cost, family = 0, guest[k].family
    return delta


cdef inline bint accepts(Annealer annealer, double delta, Test test) noexcept nogil:
    if annealer.samples is not None:
        annealer.samples[annealer.sampled % annealer.samples.shape[0]] = delta
        annealer.sampled += 1
        return False
    if delta > test.threshold:
        return False
    annealer.cost += delta
    return True


cdef inline void count_steps(const Kind* kind, Annealer annealer, const Edit* edit) noexcept nogil:
    annealer.monitor.work += 80 + (22 if is_rough(kind) else 10) * edit.steps
