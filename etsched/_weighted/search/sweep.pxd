# Drawing moves from each job in turn.

from libc.stdint cimport int32_t, uint64_t

from ..._core.heap cimport pop, push
from ..._core.monitor cimport count_moves
from ..._core.rng cimport draw_word
from ..cost cimport period_of
from .annealer cimport BITS, LONGEST_RUN, MASK, Annealer, Proposal
from .estimates cimport next_hopeful
from .lanes cimport Kind, Lane, Slot, Style, is_rough, is_shop, position_at
from .moves cimport Place, Test, try_exchange, try_trade

cdef enum:
    # Moves of one kind come in a row, so that the processor can predict their branches: one from
    # each of so many jobs on a single machine, or else so many from one job.
    JOBS_IN_A_ROW = 32
    MOVES_IN_A_ROW = 4
    LUCK = 4  # temperatures; about one threshold in fifty is higher
    SCANNED = 16  # positions
    NEARBY = 3  # positions, within which to look for a family


cdef inline int sweep_as(const Kind* kind, Annealer annealer, double temperature) except -1 nogil:
    """Go through the jobs of all machines in order of time, so that the `cursors` show where a job
    would go on another machine."""
    cdef Py_ssize_t n = annealer.model.n, waiting = 0, on, at = 1
    cdef const Slot* slot
    if annealer.model.m == 1:
        while at <= n:
            try_moves(kind, annealer, 0, at, 1, min(JOBS_IN_A_ROW, n + 1 - at), temperature)
            at += JOBS_IN_A_ROW
        return 0
    for on in range(annealer.model.m):
        annealer.cursors[on] = 1
        push(annealer.turns, &waiting, 0, on)
    while waiting:
        on = pop(annealer.turns, &waiting)
        at = annealer.cursors[on]
        try_moves(kind, annealer, on, at, 0, MOVES_IN_A_ROW, temperature)
        if at < annealer.lanes[on].size:
            annealer.cursors[on], slot = at + 1, &annealer.lanes[on].slots[at]
            push(
                annealer.turns, &waiting,
                slot.end + period_of(annealer.lanes[on].machine, slot.end).closed, on,
            )
    return 0


cdef inline int try_moves(
    const Kind* kind, Annealer annealer, Py_ssize_t on, Py_ssize_t at, Py_ssize_t stride,
    Py_ssize_t count, double temperature,
) except -1 nogil:
    """Try so many moves of one kind and direction, from positions that are `stride` apart."""
    cdef uint64_t word = draw_word(annealer.rng)
    cdef Proposal move = annealer.proposals[word & MASK]
    cdef bint forwards = word >> 63
    cdef const Lane* lane = &annealer.lanes[on]
    cdef Place own = Place(on, at - stride, move.own), other
    cdef Test test = Test(<Style>move.style, 0, False)
    cdef Py_ssize_t work = 35 + (20 if is_rough(kind) else 6) * (move.own + move.other)
    count_moves(annealer.monitor, count, 100 + count * work)
    for _ in range(count):
        word = draw_word(annealer.rng)
        test.threshold = annealer.thresholds[word >> BITS & MASK]
        test.lucky, test.threshold = test.threshold > LUCK, test.threshold * temperature
        own.at += stride
        if is_shop(kind) and move.whole_runs:
            own.count = family_run(lane, own.at)
        if own.at + own.count > lane.size + 1:
            break
        other = target(kind, annealer, move, own, forwards, word)
        if is_shop(kind) and move.scans and other.on == on:
            scan(kind, annealer, own, other, test)
        elif other.at < 1 or other.at + other.count > annealer.lanes[other.on].size + 1:
            continue
        elif is_shop(kind) and other.on != on:
            try_trade(kind, annealer, own, other, test)
        elif other.at >= own.at + own.count + (other.count == 0):
            try_exchange(kind, annealer, own, other, test)
        elif own.at >= other.at + max(other.count, 1):
            try_exchange(kind, annealer, other, own, test)
    return 0


cdef inline Place target(
    const Kind* kind, Annealer annealer, Proposal move, Place own, bint forwards, uint64_t word
) noexcept nogil:
    """Where a move goes, by the bits of a word that its threshold has not used. The place may lie
    outside its lane, or overlap the own."""
    cdef Place place = Place(own.on, 0, move.other)
    cdef Py_ssize_t n = annealer.model.n, pick = word & MASK, job = 0
    cdef double time
    if move.hinted or move.to_family:
        job = annealer.lanes[own.on].slots[own.at].task - own.on * n
    if move.hinted:
        pick = pick * annealer.hint_times.shape[1] >> BITS
        place.on = annealer.hint_machines[job, pick]
        time = annealer.hint_times[job, pick] + annealer.timer.due_date
        place.at = position_at(&annealer.lanes[place.on], time) + <int>(word >> 2 * BITS & 3) - 1
    elif is_shop(kind) and move.elsewhere:
        place.on = (word >> 32) * (annealer.model.m - 1) >> 32
        place.on += place.on >= own.on
        place.at = annealer.cursors[place.on] + annealer.offsets[pick] // 2
    elif forwards:
        place.at = own.at + own.count - (place.count > 0) + annealer.offsets[pick >> 1]
    else:
        place.at = own.at - place.count + (place.count > 0) - annealer.offsets[pick >> 1]
    cdef const Lane* lane = &annealer.lanes[place.on]
    if not (is_shop(kind) and 1 <= place.at <= lane.size):
        return place
    if move.to_family:
        place.at = near_family(lane, place.at, annealer.model.shop.terms[place.on * n + job].family)
        place.at += (word >> 3 * BITS & 1) * (place.count == 0) * (place.at > 0)  # or just after it
    elif move.whole_runs:
        place.at = start_of_run(lane, place.at)
        place.count = family_run(lane, place.at) * (place.count > 0)
    return place


cdef inline void scan(
    const Kind* kind, Annealer annealer, Place own, Place other, Test test
) noexcept nogil:
    """Try the positions around another place, on its side of the own, until a move is made."""
    cdef const Lane* lane = &annealer.lanes[own.on]
    cdef bint forwards = other.at > own.at
    cdef Place early, late
    cdef Py_ssize_t first = 1, stop = own.at - max(other.count, 1) + 1
    if forwards:
        first, stop = own.at + own.count + (other.count == 0), lane.size + 2 - other.count
    other.at = first = max(first, min(other.at - SCANNED // 2, stop - SCANNED))
    stop = min(stop, first + SCANNED)
    while other.at < stop:
        other.at = next_hopeful(
            lane, own.at, own.count, other.at, stop, other.count, test.threshold
        )
        if other.at == stop:
            break
        annealer.monitor.work += 50 + 5 * (own.count + other.count)
        early, late = own if forwards else other, other if forwards else own
        if try_exchange(kind, annealer, early, late, test):
            break
        other.at += 1
    annealer.monitor.work += 30 + 12 * (other.at - first)


cdef inline Py_ssize_t family_run(const Lane* lane, Py_ssize_t at) noexcept nogil:
    """How many jobs in a row are of one family, from a position on."""
    cdef Py_ssize_t last = at, most = min(at + LONGEST_RUN - 1, lane.size)
    while last < most and lane.slots[last + 1].family == lane.slots[at].family:
        last += 1
    return last + 1 - at


cdef inline Py_ssize_t start_of_run(const Lane* lane, Py_ssize_t at) noexcept nogil:
    cdef Py_ssize_t first = max(1, at - LONGEST_RUN)
    while at > first and lane.slots[at - 1].family == lane.slots[at].family:
        at -= 1
    return at


cdef inline Py_ssize_t near_family(const Lane* lane, Py_ssize_t at, int32_t family) noexcept nogil:
    """A position near another with a job of this family, or else 0."""
    cdef Py_ssize_t k
    for k in range(max(1, at - NEARBY), min(at + NEARBY, lane.size) + 1):
        if lane.slots[k].family == family:
            return k
    return 0
