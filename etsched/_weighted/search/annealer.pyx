"""The annealing loop of the default solver.

A move exchanges two runs of jobs, on one machine or on two; one of the runs may be empty. It is
priced on the timed plan of `lanes.pxd`. Every few sweeps the plan gets its best timing.
"""

cimport cython
from libc.math cimport INFINITY, pow
from libc.stdint cimport int32_t, uint8_t, uint64_t
from libc.stdlib cimport calloc, free

import numpy as np

from ..._core.heap cimport Item, pop, push
from ..._core.interface cimport Timeline, larger
from ..._core.monitor cimport Monitor, count_move, count_moves, keep_if_best, note_change
from ..._core.rng cimport Rng, draw_below, draw_word
from ..cost cimport Change, Job, Terms, change, cost_at, period_of
from ..model cimport Timer, WeightedModel, terms_of
from .estimates cimport Tally, closing, jump, next_hopeful, opening, shift, visit
from .lanes cimport (
    ALONG, IN_PLACE, LOOSE, PACKED, Edit, Kind, Lane, Plain, Rough, Run, Slot, Smooth, Style,
    commit, is_rough, is_shop, position_at, price, refresh
)

from ..._core.arrays import ITEM

cdef enum:
    BITS = 10  # of a random word, to pick from a table
    MASK = (1 << BITS) - 1
    LONGEST_RUN = 16


cdef struct Proposal:
    uint8_t own, other  # the lengths of the runs; the own one starts at the position in turn
    uint8_t style
    uint8_t hinted, elsewhere  # to a time that the prices suggest; to another machine
    uint8_t scans, whole_runs, to_family


PROPOSAL = np.dtype([(name, "u1") for name in ("own", "other", "style", "hinted", "elsewhere", "scans", "whole_runs", "to_family")])
QUANTILES = (np.arange(1 << BITS) + 0.5) / (1 << BITS)
cdef const double[::1] THRESHOLDS = -np.log(QUANTILES)
cdef Py_ssize_t CHUNK = 32, FIXED = 1023, SWEEPS = 5
cdef Py_ssize_t SHORT = 3, TRIES = 4


@cython.final
cdef class Annealer:
    """Moves from each job in turn, accepted by the Metropolis rule."""

    cdef Monitor monitor
    cdef WeightedModel model
    cdef Rng rng
    cdef Timer timer
    cdef Timeline line  # the order and its cost, as of the last timing
    cdef double[::1] ends  # of that timing
    cdef double guess
    cdef double[::1] seen
    cdef Py_ssize_t seen_count
    cdef readonly double cost  # of the plan in the lanes
    cdef Slot* slots  # of all lanes and trials
    cdef Lane* lanes
    cdef Edit[2] edits
    cdef Slot[2 * LONGEST_RUN] guests  # runs on their way to another machine
    cdef Py_ssize_t[::1] cursors  # by machine: how far the sweep has come
    cdef Item[::1] turns  # the machines, by the times there
    cdef const Py_ssize_t[::1] offsets  # signed and log-uniform
    cdef const Proposal[::1] proposals
    cdef const double[:, ::1] hint_times
    cdef const int32_t[:, ::1] hint_machines
    cdef readonly long long tried, neutral, uphill  # moves so far, and those accepted at a loss

    def __cinit__(self, Monitor monitor not None, Rng rng not None):
        self.monitor, self.model, self.rng = monitor, monitor.model, rng
        cdef Py_ssize_t n = self.model.n, m = self.model.m, k
        self.timer, self.line, self.ends = Timer(self.model), Timeline(), np.empty(n)
        self.line.order = np.empty(n, np.intp)
        # Pages that stay unused cost nothing.
        self.slots = <Slot*>calloc((m + 2) * (n + 2 + ALONG), sizeof(Slot))
        self.lanes = <Lane*>calloc(m, sizeof(Lane))
        if self.slots == NULL or self.lanes == NULL:
            raise MemoryError
        shop, waits = self.model.shop, np.any(self.model.alpha)
        for k in range(m):
            self.lanes[k] = Lane(&self.slots[k * (n + 2 + ALONG)], 0, NULL, False, waits, 0, 1)
            self.lanes[k].blur = 0 if self.model.whole_times else self.model.horizon / 2 ** 48
            if shop is not None:
                self.lanes[k].machine = &shop.machines[k]
                self.lanes[k].changeovers = shop.changeovers
                self.lanes[k].slots[0].family = shop.machines[k].first_family
        for k in range(2):
            self.edits[k].trial = &self.slots[(m + k) * (n + 2 + ALONG) + ALONG]
        self.cursors, self.turns = np.empty(m, np.intp), np.empty(m + 1, ITEM)
        distances = (max(2, min(n / m, 40)) ** QUANTILES[::2]).astype(np.intp)
        self.offsets = np.concatenate([distances, -distances])
        self.proposals, self.seen = proposals(self.model), None

    def __dealloc__(self):
        free(self.slots)
        free(self.lanes)

    @property
    def order(self):
        return np.array(self.line.order)

    def hint(self, const double[:, ::1] times not None, const int32_t[:, ::1] machines not None):
        """Take a row of times, from a chosen due date, and of their machines for each job."""
        if not (np.shape(times) == np.shape(machines) and times.shape[0] == self.model.n):
            raise ValueError("every job needs hints")
        if not 0 <= np.min(machines) <= np.max(machines) < self.model.m:
            raise ValueError("there is no such machine")
        self.hint_times, self.hint_machines = times, machines

    def load(self, order):
        """Go on from an order."""
        cdef Py_ssize_t[::1] tasks = self.model.checked(order)
        cdef Py_ssize_t k, n = self.model.n
        cdef Lane* lane
        with nogil:
            for k in range(self.model.m):
                self.lanes[k].size = 0
            for k in range(n):
                lane = &self.lanes[tasks[k] // n]
                lane.size += 1
                self.fill(lane, &lane.slots[lane.size], tasks[k], lane.slots[lane.size - 1].family)
            for k in range(self.model.m):
                lane = &self.lanes[k]
                lane.slots[lane.size + 1] = lane.slots[0]
                lane.slots[lane.size + 1].end = 4 * self.model.horizon
            self.retime()

    def anneal(self, double hot, double cold, long long work):
        """Try moves until so much work is done, while the temperature falls geometrically."""
        if self.hint_times is None or not self.lanes[0].slots[self.lanes[0].size + 1].end:
            raise ValueError("there are no hints, or no order")
        cdef long long began = self.monitor.work
        cdef Py_ssize_t sweeps = 0
        cdef double share
        with nogil:
            while self.monitor.work < began + work:
                share = (self.monitor.work - began) / <double>work
                self.sweep(hot * pow(cold / hot, share) if hot > 0 else 0)
                sweeps += 1
                # Where no job waits, the lanes have the best timing already.
                if sweeps == SWEEPS and self.lanes[0].waits or self.cost < self.monitor.cost:
                    self.retime()
                    sweeps = 0
            if sweeps:
                self.retime()

    def sample(self, Py_ssize_t count):
        """Return the deltas of up to so many moves, without making any."""
        result = np.empty(count)
        self.seen, self.seen_count = result, 0
        try:
            with nogil:
                for _ in range(2 + 4 * count // self.model.n):
                    self.sweep(INFINITY)
        finally:
            self.seen = None
        return result[:min(count, self.seen_count)]

    def descend(self, long long work):
        """Try moves from the best order at their exact deltas, for so much work.

        These see what held jobs hide: a gain that needs a heavy job or the due date to give way.
        """
        cdef Timeline line = self.model.timeline(self.monitor.best)
        cdef long long end = self.monitor.work + work
        cdef Py_ssize_t i, j
        cdef uint64_t word
        cdef double delta
        note_change(self.monitor, line, 0, line.n - 1)
        with nogil:
            while self.monitor.work < end:
                count_move(self.monitor, line, 60)
                word, i = draw_word(self.rng), draw_below(self.rng, line.n)
                j = i + self.offsets[word & MASK]
                if <size_t>j >= <size_t>line.n:
                    continue
                delta = line.swap_delta(i, j, 0) if word >> 63 else line.insert_delta(i, j, 0)
                if delta < 0:
                    if word >> 63:
                        line.swap(i, j, delta)
                    else:
                        line.insert(i, j, delta)
                    note_change(self.monitor, line, i, j)
                    keep_if_best(self.monitor, line)

    cdef int sweep(self, double temperature) except -1 nogil:
        if self.model.shop is None:
            return sweep(<Plain*>NULL, self, temperature)
        if self.model.shop.smooth:
            return sweep(<Smooth*>NULL, self, temperature)
        return sweep(<Rough*>NULL, self, temperature)

    cdef inline void fill(
        self, const Lane* lane, Slot* slot, Py_ssize_t task, int32_t before
    ) noexcept nogil:
        """Put a task into a slot, after a family. Its end and cost are left to the caller."""
        cdef const Terms* terms = terms_of(self.model, task)
        slot.job, slot.task, slot.terms, slot.family = self.model.jobs[task], task, NULL, 0
        if terms != NULL:
            slot.family = terms.family
            if not terms.smooth:
                slot.terms = terms
        slot.change = change(lane.machine, before, slot.family) if lane.changeovers else Change(0, 0)

    cdef int retime(self) except -1 nogil:
        """Give the plan its best timing, and the monitor a look at it."""
        cdef Py_ssize_t n = self.model.n, on, k, at = 0
        cdef Lane* lane
        cdef Slot* slot
        cdef double last
        for on in range(self.model.m):
            for k in range(1, self.lanes[on].size + 1):
                self.line.order[at] = self.lanes[on].slots[k].task
                at += 1
        self.cost = self.line.cost = self.timer.time(&self.line.order[0], n, &self.ends[0])
        if self.cost == INFINITY:
            raise MemoryError
        at = 0
        for on in range(self.model.m):
            lane = &self.lanes[on]
            for k in range(1, lane.size + 1):
                slot = &lane.slots[k]
                if self.model.chosen:
                    slot.job.due = self.timer.due_date
                slot.end, at = self.ends[at], at + 1
                slot.cost = cost_at(&slot.job, slot.terms, slot.end)
            if lane.machine != NULL:
                last = larger(1, lane.slots[lane.size].end)
                lane.stretch = 1 + STRETCH * (period_of(lane.machine, last).closed - lane.machine.periods[0].closed) / last
                refresh(<Rough*>NULL, lane, 1, lane.size + 1)
            else:
                refresh(<Plain*>NULL, lane, 1, lane.size + 1)
        self.line.work = 40 * n
        if self.timer.shop is not None:
            self.line.work += self.timer.shop.work
            self.timer.shop.work = 0
        note_change(self.monitor, self.line, 0, n - 1)
        keep_if_best(self.monitor, self.line)
        return 0


cdef int sweep(const Kind* kind, Annealer self, double temperature) except -1 nogil:
    """Go through the jobs of all machines in order of time, so that the `cursors` show where a job
    would go on another machine."""
    cdef Py_ssize_t on, waiting = 0, k = 1
    if self.model.m == 1:
        while k <= self.model.n:
            try_moves(kind, self, 0, k, 1, min(CHUNK, self.model.n + 1 - k), temperature)
            k += CHUNK
        return 0
    for on in range(self.model.m):
        self.cursors[on] = 1
        push(self.turns, &waiting, 0, on)
    while waiting:
        on = pop(self.turns, &waiting)
        try_moves(kind, self, on, self.cursors[on], 0, TRIES, temperature)
        if self.cursors[on] < self.lanes[on].size:
            self.cursors[on] += 1
            push(self.turns, &waiting, moment(&self.lanes[on], self.cursors[on] - 1), on)
    return 0


cdef inline int try_moves(
    const Kind* kind, Annealer self, Py_ssize_t on, Py_ssize_t i, Py_ssize_t stride,
    Py_ssize_t count, double temperature,
) except -1 nogil:
    """Try so many moves of one kind, so that the processor can predict their branches."""
    cdef uint64_t word = draw_word(self.rng)
    cdef Proposal move = self.proposals[word & MASK]
    cdef Py_ssize_t own = move.own, other = move.other, to = on, j, job, hint, task
    cdef const Py_ssize_t* offsets = &self.offsets[word >> BITS & 1 << BITS - 1]  # of one sign
    cdef Py_ssize_t skip = own - (other > 0) if offsets[0] > 0 else (other > 0) - other
    cdef Lane* lane = &self.lanes[on]
    cdef Style style = <Style>move.style
    cdef double threshold
    count_moves(self.monitor, count, 60 + count * (35 + (20 if is_rough(kind) else 6) * (own + other)))
    i -= stride
    for _ in range(count):
        word, i = draw_word(self.rng), i + stride
        threshold = temperature * THRESHOLDS[word >> BITS & MASK]
        if is_shop(kind) and move.whole_runs:
            own = family_run(lane, i)
        if i + own > lane.size + 1:
            break
        if move.hinted:
            job = lane.slots[i].task - on * self.model.n
            hint = (word & MASK) * self.hint_times.shape[1] >> BITS
            to = self.hint_machines[job, hint]
            j = position_at(&self.lanes[to], self.hint_times[job, hint] + self.timer.due_date)
            j += <int>(word >> 62) - 1
        elif is_shop(kind) and move.elsewhere:
            to = (word >> 32) * (self.model.m - 1) >> 32
            to += to >= on
            j = self.cursors[to] + self.offsets[word & MASK] // 2
        else:
            j = i + offsets[word & MASK >> 1] + skip
        if is_shop(kind) and (move.to_family or move.whole_runs) and 1 <= j <= self.lanes[to].size:
            if move.to_family:
                task = lane.slots[i].task + (to - on) * self.model.n
                j = near_family(&self.lanes[to], j, self.model.shop.terms[task].family)
                j += (word >> 61 & 1) * (other == 0) * (j > 0)
            else:
                j = start_of_run(&self.lanes[to], j)
                other = family_run(&self.lanes[to], j) * (move.other > 0)
        if move.scans and to == on:
            scan(kind, self, lane, i, own, j, other, threshold)
            continue
        if j < 1 or j + other > self.lanes[to].size + 1:
            continue
        if is_shop(kind) and to != on:
            if trade_may_pay(kind, self, on, i, own, to, j, other, style, threshold):
                trade(kind, self, on, i, own, to, j, other, style, threshold)
        elif j >= i + own + (other == 0):
            if exchange_may_pay(kind, lane, i, own, j, other, style, threshold):
                exchange(kind, self, lane, i, own, j, other, style, threshold)
        elif i >= j + other + (other == 0):
            if exchange_may_pay(kind, lane, j, other, i, own, style, threshold):
                exchange(kind, self, lane, j, other, i, own, style, threshold)
    return 0


cdef void scan(
    const Kind* kind, Annealer self, Lane* lane, Py_ssize_t i, Py_ssize_t own, Py_ssize_t j,
    Py_ssize_t other, double threshold,
) noexcept nogil:
    """Try the positions around j in turn, on its side of i, until a move is made."""
    cdef Py_ssize_t first = 1, stop = i - max(other, 1) + 1
    if j > i:
        first, stop = i + own + (other == 0), lane.size + 2 - other
    first = max(first, min(j - SPAN // 2, stop - SPAN))
    stop, j = min(stop, first + SPAN), first
    while j < stop:
        j = next_hopeful(lane, i, own, j, stop, other, threshold)
        if j == stop:
            break
        self.monitor.work += 50 + 5 * (own + other)
        if j > i:
            if exchange_may_pay(kind, lane, i, own, j, other, IN_PLACE, threshold):
                if exchange(kind, self, lane, i, own, j, other, IN_PLACE, threshold):
                    break
        elif exchange_may_pay(kind, lane, j, other, i, own, IN_PLACE, threshold):
            if exchange(kind, self, lane, j, other, i, own, IN_PLACE, threshold):
                break
        j += 1
    self.monitor.work += 30 + (10 + 4 * (other > 0)) * max(0, j - first)


cdef inline bint exchange_may_pay(
    const Kind* kind, const Lane* lane, Py_ssize_t i, Py_ssize_t early, Py_ssize_t j,
    Py_ssize_t late, Style style, double threshold,
) noexcept nogil:
    cdef const Slot* slots = lane.slots
    cdef Tally tally
    tally = opening(kind, lane, &slots[i], True, style)
    jump(kind, &tally, lane, &slots[j], late)
    shift(kind, &tally, lane, &slots[i + early], j - i - early)
    jump(kind, &tally, lane, &slots[i], early)
    return closing(kind, &tally, lane, &slots[j + late]) <= threshold


cdef bint exchange(
    const Kind* kind, Annealer self, Lane* lane, Py_ssize_t i, Py_ssize_t early, Py_ssize_t j,
    Py_ssize_t late, Style style, double threshold,
) noexcept nogil:
    """Try to exchange so many `early` jobs from position i with `late` ones from j."""
    cdef Edit* edit = &self.edits[0]
    edit.lane, edit.low, edit.stop, edit.steps = lane, i, j + late, 0
    edit.runs[0] = Run(&lane.slots[j], late)
    edit.runs[1] = Run(&lane.slots[i + early], j - i - early)
    edit.runs[2] = Run(&lane.slots[i], early)
    cdef double delta = price(kind, edit, style, threshold)
    cdef bint accepted = accepts(self, delta, threshold)
    self.tried += 1
    if accepted:
        commit(kind, edit)
        self.cost += delta
        self.uphill += delta > 0
        self.neutral += delta == 0
    self.monitor.work += 80 + (22 if is_rough(kind) else 10) * edit.steps
    return accepted


cdef inline bint trade_may_pay(
    const Kind* kind, Annealer self, Py_ssize_t on, Py_ssize_t i, Py_ssize_t own, Py_ssize_t to,
    Py_ssize_t j, Py_ssize_t other, Style style, double threshold,
) noexcept nogil:
    cdef const Lane* here = &self.lanes[on]
    cdef const Lane* there = &self.lanes[to]
    cdef Py_ssize_t offset = (to - on) * self.model.n
    cdef const Job* jobs = &self.model.jobs[0]
    cdef const Terms* terms = self.model.shop.terms
    cdef Tally tally = opening(kind, there, &there.slots[j], other > 0, style)
    if not visit(kind, &tally, there, &here.slots[i], own, jobs + offset, terms + offset):
        return False
    cdef double delta = closing(kind, &tally, there, &there.slots[j + other])
    tally = opening(kind, here, &here.slots[i], True, style)
    if not visit(kind, &tally, here, &there.slots[j], other, jobs - offset, terms - offset):
        return False
    self.guess = closing(kind, &tally, here, &here.slots[i + own])
    self.monitor.work += 30
    return delta + self.guess <= threshold


cdef void trade(
    const Kind* kind, Annealer self, Py_ssize_t on, Py_ssize_t i, Py_ssize_t own, Py_ssize_t to,
    Py_ssize_t j, Py_ssize_t other, Style style, double threshold,
) noexcept nogil:
    """Try to exchange a run on one machine with one on another."""
    cdef Edit* first = &self.edits[0]
    cdef Edit* second = &self.edits[1]
    first.lane, first.low, first.stop = &self.lanes[on], i, i + own
    second.lane, second.low, second.stop = &self.lanes[to], j, j + other
    cdef double delta = receive(self, second, first, (to - on) * self.model.n)
    delta += price(kind, second, style, threshold - self.guess - delta)
    first.steps = 0
    if delta < INFINITY:
        delta += receive(self, first, second, (on - to) * self.model.n)
        delta += price(kind, first, style, threshold - delta)
    self.tried += 1
    if accepts(self, delta, threshold):
        commit(kind, first)
        commit(kind, second)
        self.cost += delta
        self.uphill += delta > 0
        self.neutral += delta == 0
    self.monitor.work += 160 + (22 if is_rough(kind) else 10) * (first.steps + second.steps)


cdef inline bint accepts(Annealer self, double delta, double threshold) noexcept nogil:
    if self.seen is None:
        return delta <= threshold
    self.seen[self.seen_count % self.seen.shape[0]] = delta
    self.seen_count += 1
    return False


cdef double receive(Annealer self, Edit* edit, const Edit* giver, Py_ssize_t offset) noexcept nogil:
    """Make the jobs that another edit takes out the one run of this edit, at no cost as yet. Return
    what that saves."""
    cdef Slot* guest = &self.guests[(edit - &self.edits[0]) * LONGEST_RUN]
    cdef const Slot* slot
    cdef Py_ssize_t k
    cdef int32_t family = edit.lane.slots[edit.low - 1].family
    cdef double end = 0, delta = 0
    edit.runs[0], edit.steps = Run(guest, giver.stop - giver.low), 0
    edit.runs[1].count = edit.runs[2].count = 0
    for k in range(giver.low, giver.stop):
        slot = &giver.lane.slots[k]
        self.fill(edit.lane, guest, slot.task + offset, family)
        delta += guest.change.cost - slot.change.cost - slot.cost
        guest.end = end = end + guest.change.time + guest.job.length
        guest.cost, family = 0, guest.family
        guest += 1
    return delta


cdef Py_ssize_t SPAN = 16
cdef double STRETCH = 1


cdef inline Py_ssize_t family_run(const Lane* lane, Py_ssize_t k) noexcept nogil:
    """How many jobs in a row are of one family, from a position on."""
    cdef Py_ssize_t last = k, most = min(k + LONGEST_RUN - 1, lane.size)
    while last < most and lane.slots[last + 1].family == lane.slots[k].family:
        last += 1
    return last + 1 - k


cdef inline Py_ssize_t start_of_run(const Lane* lane, Py_ssize_t k) noexcept nogil:
    cdef Py_ssize_t first = max(1, k - LONGEST_RUN)
    while k > first and lane.slots[k - 1].family == lane.slots[k].family:
        k -= 1
    return k


cdef inline Py_ssize_t near_family(const Lane* lane, Py_ssize_t j, int32_t family) noexcept nogil:
    """A position near j with a job of this family, or else 0."""
    cdef Py_ssize_t k
    for k in range(max(1, j - NEARBY), min(j + NEARBY, lane.size) + 1):
        if lane.slots[k].family == family:
            return k
    return 0


cdef Py_ssize_t NEARBY = 3


cdef inline double moment(const Lane* lane, Py_ssize_t k) noexcept nogil:
    """When a job ends, on the wall clock."""
    return lane.slots[k].end + period_of(lane.machine, lane.slots[k].end).closed


def proposals(WeightedModel model):
    """A table of the kinds of move, each as often as it should be tried."""
    table = np.zeros(1 << BITS, PROPOSAL)
    draws = np.random.default_rng(0).random((10, len(table)))
    shop = model.shop is not None
    changeovers = shop and model.shop.changeovers
    scans = changeovers and model.shop.smooth and not np.any(model.alpha)
    scans = scans and 3 * model.shop.most_families > model.n
    longest = (13 if scans else 4)
    runs = draws[5] < (0.9 if scans else 0.25)
    table["own"] = np.where(runs, (longest + 1) ** draws[0], 1)
    table["other"] = np.where(runs, (longest + 1) ** draws[6], 1) * (draws[1] < (0.1 if scans else 0.5 if shop else 0.625))
    table["hinted"] = draws[2] < (0.05 if scans else 0.1 if changeovers else 0.25)
    table["elsewhere"] = (model.m > 1) & (draws[3] < 0.5)
    if changeovers and not scans:
        table["to_family"] = draws[7] < 0.4
        table["whole_runs"] = draws[8] < 0.4
        table["own"][table["to_family"] > 0] = 1
        table["other"][table["to_family"] > 0] = draws[1, table["to_family"] > 0] < 0.3
    table["scans"] = scans
    if np.any(model.alpha):
        packed = 0.3
        table["style"] = np.where(draws[4] < packed, PACKED, np.where(draws[4] < (1 + packed) / 2, LOOSE, IN_PLACE))
    return table
