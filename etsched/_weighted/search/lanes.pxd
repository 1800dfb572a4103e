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


# The loops are compiled for each of three kinds of plan, and a pointer to one of these picks it.
cdef struct Plain:  # not a shop
    char _
cdef struct Smooth:  # a shop in which no job has terms that matter
    char _
cdef struct Rough:
    char _
ctypedef fused Kind:
    Plain
    Smooth
    Rough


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
    double blur  # more than the rounding of an end
    double stretch  # time on the wall clock for a unit of open time


cdef struct Run:
    const Slot* first
    Py_ssize_t count


# The slots of a lane from `low` to before `stop` give way to some runs.
cdef struct Edit:
    Lane* lane
    Py_ssize_t low, stop
    Run[3] runs
    Slot* trial  # the new slots, with room for `ALONG` before them
    Py_ssize_t count, along  # how many there are, and how many earlier ones move
    Py_ssize_t steps  # taken for this edit


cdef inline bint is_shop(const Kind* kind) noexcept nogil:
    if Kind is Plain:
        return False
    else:
        return True


cdef inline bint is_rough(const Kind* kind) noexcept nogil:
    if Kind is Rough:
        return True
    else:
        return False


cdef inline const Terms* terms_in(const Kind* kind, const Slot* slot) noexcept nogil:
    if is_rough(kind):
        return slot.terms
    return NULL


cdef inline double setup_of(const Kind* kind, const Slot* slot) noexcept nogil:
    return slot.change.time if is_shop(kind) else -0.0  # which the compiler can drop from a sum


cdef inline double start_of(const Kind* kind, const Slot* slot) noexcept nogil:
    """When the changeover for a job begins."""
    return slot.end - (slot.job.length + setup_of(kind, slot))


cdef inline bint changes(const Kind* kind, const Lane* lane) noexcept nogil:
    return is_shop(kind) and lane.changeovers


cdef inline double cost_in(const Kind* kind, const Slot* slot, double end) noexcept nogil:
    return cost_at(&slot.job, terms_in(kind, slot), end)


cdef inline double end_after(
    const Kind* kind, const Slot* slot, double free, double latest
) noexcept nogil:
    """Time a job as near to its due date as it can be without waiting past `latest`."""
    cdef double end = larger(free + setup_of(kind, slot), slot.job.release) + slot.job.length
    latest = smaller(slot.job.due if slot.job.alpha > 0 else 0, latest)
    if latest > end or not is_rough(kind):
        end = larger(end, last_allowed(&slot.job, terms_in(kind, slot), latest))
    return next_allowed(&slot.job, terms_in(kind, slot), end)


cdef inline double price(const Kind* kind, Edit* edit, Style style, double limit) noexcept nogil:
    """Time an edit in its `trial` and return the delta; infinity if it looks to pass `limit`."""
    cdef const Lane* lane = edit.lane
    cdef double delta = lay_out(kind, edit), free, cost, longer = 0
    cdef Slot* slot = &lane.slots[edit.stop]
    cdef Py_ssize_t k
    cdef Change setup
    if changes(kind, lane) and edit.stop <= lane.size:
        setup = change(lane.machine, edit.trial[edit.count - 1].family, slot.family)
        delta, longer = delta + setup.cost - slot.change.cost, setup.time - slot.change.time
    edit.along = 0
    if style != IN_PLACE:
        pack(kind, edit, start_of(kind, slot) - longer, style == PACKED)
    free = lane.slots[edit.low - 1 - edit.along].end
    for k in range(-edit.along, edit.count):
        slot = &edit.trial[k]
        slot.end = free = end_after(kind, slot, free, slot.end)
        cost = cost_in(kind, slot, free)
        delta += cost - slot.cost
        slot.cost = cost
    # Later jobs are pushed, or pulled while they are tardy.
    k, free = edit.stop, free + longer
    while k <= lane.size:
        slot = &lane.slots[k]
        free = end_after(kind, slot, free, slot.end)
        if free == slot.end:
            break
        if delta + (free - slot.end) * larger(0, slot.force) > limit:
            delta = INFINITY
            break
        delta += cost_in(kind, slot, free) - slot.cost
        k += 1
    edit.steps += edit.along + edit.count + k - edit.stop
    return delta


cdef inline double lay_out(const Kind* kind, Edit* edit) noexcept nogil:
    """Copy the runs into `trial`, each shifted as a whole. Return what their changeovers add."""
    cdef const Slot* source = &edit.lane.slots[edit.low - 1]
    cdef double free = start_of(kind, source + 1) if edit.low < edit.stop else source.end
    cdef double delta = 0, shift
    cdef Slot* slot = edit.trial
    cdef Py_ssize_t r, k
    cdef Change setup
    (slot - 1).family = source.family
    for r in range(3):
        if not edit.runs[r].count:
            continue
        source = edit.runs[r].first
        shift = free - start_of(kind, source)
        if changes(kind, edit.lane):
            setup = change(edit.lane.machine, (slot - 1).family, source.family)
            delta += setup.cost - source.change.cost
            shift += setup.time - source.change.time
        for k in range(edit.runs[r].count):
            slot[k] = source[k]
            slot[k].end = free = source[k].end + shift
        if changes(kind, edit.lane):
            slot.change = setup
        slot += edit.runs[r].count
    edit.count = slot - edit.trial
    return delta


cdef inline void pack(const Kind* kind, Edit* edit, double latest, bint earlier_too) noexcept nogil:
    """Set the ends in `trial` backwards from a time, and take in the earlier jobs that change."""
    cdef Slot* slot
    cdef Py_ssize_t k
    cdef double end
    for k in range(edit.count - 1, -1, -1):
        slot = &edit.trial[k]
        if earlier_too:
            latest = last_allowed(&slot.job, terms_in(kind, slot), smaller(latest, slot.job.due))
        slot.end = latest
        latest = start_of(kind, slot)
    while earlier_too and edit.along < min(ALONG, edit.low - 1):
        slot = &edit.lane.slots[edit.low - 1 - edit.along]
        end = smaller(latest, larger(slot.job.due, slot.end))
        end = larger(slot.soonest, last_allowed(&slot.job, terms_in(kind, slot), end))
        if end == slot.end:
            break
        edit.along += 1
        edit.trial[-edit.along] = slot[0]
        edit.trial[-edit.along].end = end
        latest = start_of(kind, &edit.trial[-edit.along])


cdef inline void commit(const Kind* kind, Edit* edit) noexcept nogil:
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
    if changes(kind, lane) and k <= lane.size:
        lane.slots[k].change = change(lane.machine, lane.slots[k - 1].family, lane.slots[k].family)
    while k <= lane.size:
        slot = &lane.slots[k]
        end = end_after(kind, slot, (slot - 1).end, slot.end)
        if end == slot.end:
            break
        slot.end, slot.cost = end, cost_in(kind, slot, end)
        k += 1
    edit.steps += 2 * (k - low) + refresh(kind, lane, low, k)


cdef inline Py_ssize_t refresh(
    const Kind* kind, Lane* lane, Py_ssize_t low, Py_ssize_t stop
) noexcept nogil:
    """Bring the forces and the soonest ends up to date, in and near some slots that have changed.
    Return how many others that took."""
    cdef Py_ssize_t k = stop - 1, steps
    cdef Slot* slot
    cdef double value
    while k > max(0, low - (ALONG if is_shop(kind) else 2)):
        slot = &lane.slots[k]
        if not is_shop(kind):
            value = slot.job.beta if slot.end >= slot.job.due else -slot.job.alpha
        else:
            value = slot.job.beta * lane.stretch * (slot.end > slot.job.due)
            value -= slot.job.alpha * (slot.end < slot.job.due)
        value += slot[1].force * (start_of(kind, slot + 1) <= slot.end + lane.blur)
        if k < low and value == slot.force:
            break
        slot.force, k = value, k - 1
    steps, k = low - k, low
    while is_shop(kind) and lane.waits and k < min(stop + ALONG, lane.size + 1):
        slot = &lane.slots[k]
        value = end_after(kind, slot, (slot - 1).soonest, 0)
        if k >= stop and value == slot.soonest:
            break
        slot.soonest, k = value, k + 1
    return (steps + k - low) >> 1


cdef inline Py_ssize_t position_at(const Lane* lane, double time) noexcept nogil:
    """The first position whose job ends after a time, or the one past the last."""
    cdef Py_ssize_t k = 1, count = lane.size + 1, half
    while count > 1:
        half = count >> 1
        k += half * (lane.slots[k + half - 1].end <= time)
        count -= half
    return k
