# A timed plan with a lane of slots for each machine, and what an edit of a lane costs.
#
# An edit is priced by a timing that is feasible but need not be the best, so its delta is never too
# low. That takes a step for each job whose end changes.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t
from libc.string cimport memcpy, memmove

from ..._core.interface cimport larger, smaller
from ..cost cimport Change, Job, Machine, Terms, change, cost_at, last_allowed, next_allowed

cdef enum:
    ALONG = 40  # the most earlier jobs that an edit moves


cdef enum Style:  # how late the jobs of an edit may wait for their due dates
    IN_PLACE  # no later than if each run were shifted as a whole
    LOOSE  # as long as the next job stays where it is
    PACKED  # the same, and earlier jobs give way or follow


cdef struct Slot:
    Job job
    double end, cost
    double force  # about what it costs to delay this job, with those that it pushes
    double soonest  # its end if no job waited for its due date
    Change change  # just before it
    const Terms* terms  # NULL if they change nothing
    int32_t task, family


cdef struct Lane:
    Slot* slots  # from 1 to `size`, between two that never move
    Py_ssize_t size
    const Machine* machine  # NULL outside shops
    bint changeovers, waits  # whether the shop has any, and any job that loses by being early
    double stretch  # time on the wall clock for a unit of open time


cdef struct Run:
    const Slot* first
    Py_ssize_t count
    bint jumps  # whether it goes past other jobs, or is only shifted


# The slots of a lane from `low` to before `stop` give way to some runs.
cdef struct Edit:
    Lane* lane
    Py_ssize_t low, stop
    Run[3] runs
    Slot* trial  # the new slots, with room for `ALONG` before them
    Py_ssize_t count, along  # how many there are, and how many earlier ones move
    Py_ssize_t steps  # taken for this edit


cdef inline double start_of(const Slot* slot) noexcept nogil:
    """When the changeover for a job begins."""
    return slot.end - slot.job.length - slot.change.time


cdef inline Change change_to(const Lane* lane, int32_t before, const Slot* slot) noexcept nogil:
    return change(lane.machine, before, slot.family) if lane.changeovers else Change(0, 0)


cdef inline double end_after(const Slot* slot, double free, double latest) noexcept nogil:
    """Time a job as near to its due date as it can be without waiting past `latest`."""
    cdef double end = larger(free + slot.change.time, slot.job.release) + slot.job.length
    if slot.job.alpha > 0:
        end = larger(end, last_allowed(&slot.job, slot.terms, smaller(slot.job.due, latest)))
    return next_allowed(&slot.job, slot.terms, end)


cdef inline double estimate(const Edit* edit, Style style) noexcept nogil:
    """About the delta, with a step only for each job that jumps. The forces price the others."""
    cdef const Lane* lane = edit.lane
    cdef const Slot* before = &lane.slots[edit.low - 1]
    cdef const Slot* held = &lane.slots[edit.stop]
    cdef const Slot* slot
    cdef double free = start_of(before + 1) if edit.low < edit.stop else before.end
    cdef double delta = 0, shift, spare = 0
    cdef int32_t family = before.family
    cdef Change setup
    cdef Py_ssize_t r, k
    if not lane.waits:
        free = before.end
    elif lane.machine != NULL:
        spare = free - (before.soonest if style == PACKED else before.end)
    for r in range(3):
        slot = edit.runs[r].first
        if not edit.runs[r].count:
            continue
        setup = change_to(lane, family, slot)
        delta += setup.cost - slot.change.cost
        free += setup.time - slot.change.time
        if edit.runs[r].jumps:
            for k in range(edit.runs[r].count):
                free = larger(free + slot.change.time, slot.job.release) + slot.job.length
                shift = smaller(spare, larger(0, free - slot.job.due))
                free, spare = free - shift, spare - shift
                delta += cost_at(&slot.job, slot.terms, free) - slot.cost
                slot += 1
        else:
            shift = free - start_of(slot)
            free = smaller(spare, larger(0, shift))
            shift, spare = shift - free, spare - free
            delta += shift * (slot.force - slot[edit.runs[r].count].force)
            slot += edit.runs[r].count
            free = (slot - 1).end + shift
        family = (slot - 1).family
    if edit.stop > lane.size:
        return delta
    setup = change_to(lane, family, held)
    shift = free + setup.time - held.change.time - start_of(held)
    if shift > 0:
        shift = larger(0, shift - spare)
    elif start_of(held) > (held - 1).end:
        shift = 0
    return delta + setup.cost - held.change.cost + shift * held.force


cdef inline double price(Edit* edit, Style style, double limit) noexcept nogil:
    """Time an edit in its `trial` and return the delta, or infinity if that looks to pass `limit`."""
    cdef const Lane* lane = edit.lane
    cdef double delta = lay_out(edit), free, cost
    cdef Slot held = lane.slots[edit.stop]
    cdef Slot* slot
    cdef Py_ssize_t k
    if lane.changeovers and edit.stop <= lane.size:
        delta -= held.change.cost
        held.change = change(lane.machine, edit.trial[edit.count - 1].family, held.family)
        delta += held.change.cost
    edit.along = 0
    if style != IN_PLACE:
        pack(edit, start_of(&held), style == PACKED)
    free = lane.slots[edit.low - 1 - edit.along].end
    for k in range(-edit.along, edit.count):
        slot = &edit.trial[k]
        slot.end = free = end_after(slot, free, slot.end)
        cost = cost_at(&slot.job, slot.terms, free)
        delta += cost - slot.cost
        slot.cost = cost
    # Later jobs are pushed, or pulled while they are tardy.
    k, slot = edit.stop, &held
    while k <= lane.size:
        free = end_after(slot, free, slot.end)
        if free == slot.end:
            break
        if delta + (free - slot.end) * larger(0, slot.force) > limit:
            delta = INFINITY
            break
        delta += cost_at(&slot.job, slot.terms, free) - slot.cost
        k += 1
        slot = &lane.slots[k]
    edit.steps += edit.along + edit.count + k - edit.stop
    return delta


cdef inline double lay_out(Edit* edit) noexcept nogil:
    """Copy the runs into `trial`, each shifted as a whole. Return what their changeovers add."""
    cdef const Slot* before = &edit.lane.slots[edit.low - 1]
    cdef double free = start_of(before + 1) if edit.low < edit.stop else before.end
    cdef double delta = 0, shift
    cdef Slot* slot = edit.trial
    cdef Py_ssize_t r, k
    (slot - 1).family = before.family
    for r in range(3):
        if not edit.runs[r].count:
            continue
        memcpy(slot, edit.runs[r].first, edit.runs[r].count * sizeof(Slot))
        delta -= slot.change.cost
        slot.change = change_to(edit.lane, (slot - 1).family, slot)
        delta += slot.change.cost
        shift = free - start_of(slot)
        for k in range(edit.runs[r].count):
            slot.end = free = slot.end + shift
            slot += 1
    edit.count = slot - edit.trial
    return delta


cdef inline void pack(Edit* edit, double latest, bint earlier_too) noexcept nogil:
    """Set the ends in `trial` backwards from a time, and take in the earlier jobs that change."""
    cdef Slot* slot
    cdef Py_ssize_t k
    cdef double end
    for k in range(edit.count - 1, -1, -1):
        slot = &edit.trial[k]
        if earlier_too:
            latest = last_allowed(&slot.job, slot.terms, smaller(latest, slot.job.due))
        slot.end = latest
        latest = start_of(slot)
    while earlier_too and edit.along < min(ALONG, edit.low - 1):
        slot = &edit.lane.slots[edit.low - 1 - edit.along]
        end = smaller(latest, larger(slot.job.due, slot.end))
        end = larger(slot.soonest, last_allowed(&slot.job, slot.terms, end))
        if end == slot.end:
            break
        edit.along += 1
        edit.trial[-edit.along] = slot[0]
        edit.trial[-edit.along].end = end
        latest = start_of(&edit.trial[-edit.along])


cdef inline void commit(Edit* edit) noexcept nogil:
    """Apply an edit that has been priced."""
    cdef Lane* lane = edit.lane
    cdef Py_ssize_t low = edit.low - edit.along, k = edit.low + edit.count
    cdef Slot* slot
    cdef double end
    if k != edit.stop:
        memmove(&lane.slots[k], &lane.slots[edit.stop], (lane.size + 2 - edit.stop) * sizeof(Slot))
        edit.steps += (lane.size - edit.stop) >> 1
        lane.size += k - edit.stop
    memcpy(&lane.slots[low], edit.trial - edit.along, (k - low) * sizeof(Slot))
    if k <= lane.size:
        lane.slots[k].change = change_to(lane, lane.slots[k - 1].family, &lane.slots[k])
    while k <= lane.size:
        slot = &lane.slots[k]
        end = end_after(slot, (slot - 1).end, slot.end)
        if end == slot.end:
            break
        slot.end, slot.cost = end, cost_at(&slot.job, slot.terms, end)
        k += 1
    edit.steps += 2 * (k - low)
    refresh(lane, low, k)


cdef inline void refresh(Lane* lane, Py_ssize_t low, Py_ssize_t stop) noexcept nogil:
    """Bring the forces and the soonest ends up to date, in and near some slots that changed."""
    cdef Py_ssize_t k
    cdef Slot* slot
    cdef double value
    for k in range(stop - 1, max(0, low - ALONG), -1):
        slot = &lane.slots[k]
        if slot.end > slot.job.due or (lane.machine == NULL and slot.end == slot.job.due):
            value = slot.job.beta * lane.stretch
        else:
            value = -slot.job.alpha * (slot.end < slot.job.due)
        if start_of(slot + 1) <= slot.end:
            value += slot[1].force
        if k < low and value == slot.force:
            break
        slot.force = value
    for k in range(low, min(stop + ALONG, lane.size + 1) if lane.waits else 0):
        slot = &lane.slots[k]
        value = larger((slot - 1).soonest + slot.change.time, slot.job.release) + slot.job.length
        value = next_allowed(&slot.job, slot.terms, value)
        if k >= stop and value == slot.soonest:
            break
        slot.soonest = value


cdef inline Py_ssize_t position_at(const Lane* lane, double time) noexcept nogil:
    """The first position whose job ends after a time, or the one past the last."""
    cdef Py_ssize_t k = 1, count = lane.size + 1, half
    while count > 1:
        half = count >> 1
        k += half * (lane.slots[k + half - 1].end <= time)
        count -= half
    return k
