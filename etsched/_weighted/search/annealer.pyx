"""The annealing loop of the default solver.

A move exchanges two runs of jobs, on one machine or on two; one of the runs may be empty. It is
priced on the timed plan of `lanes.pxd`. Every few sweeps the plan gets its best timing.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t, uint64_t
from libc.stdlib cimport calloc, free

import numpy as np

from ..._core.heap cimport Item, pop, push
from ..._core.interface cimport Timeline, larger
from ..._core.monitor cimport Monitor, count_move, count_moves, keep_if_best, note_change
from ..._core.rng cimport Rng, draw_below, draw_word
from ..cost cimport Change, Terms, cost_at, period_of
from ..model cimport Timer, WeightedModel, terms_of
from .lanes cimport (
    ALONG, IN_PLACE, LOOSE, PACKED, Edit, Lane, Run, Slot, Style, change_to, commit, estimate,
    position_at, price, refresh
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
    uint8_t by_family


PROPOSAL = np.dtype([(name, "u1") for name in ("own", "other", "style", "hinted", "elsewhere", "by_family")])
QUANTILES = (np.arange(1 << BITS) + 0.5) / (1 << BITS)
cdef const double[::1] THRESHOLDS = -np.log(QUANTILES)
cdef Py_ssize_t CHUNK = 32, FIXED = 1023, SWEEPS = 3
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
    cdef double cost  # of the plan in the lanes
    cdef Slot* slots  # of all lanes and trials
    cdef Lane* lanes
    cdef Edit[2] edits
    cdef Proposal move
    cdef Py_ssize_t left, pick
    cdef Slot[2 * LONGEST_RUN] guests  # runs on their way to another machine
    cdef Py_ssize_t[::1] cursors  # by machine: how far the sweep has come
    cdef Item[::1] turns  # the machines, by the times there
    cdef const Py_ssize_t[::1] offsets  # signed and log-uniform
    cdef const Proposal[::1] proposals
    cdef const double[:, ::1] hint_times
    cdef const int32_t[:, ::1] hint_machines
    cdef readonly long long tried, uphill  # moves so far, and those accepted at a loss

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
            self.lanes[k] = Lane(&self.slots[k * (n + 2 + ALONG)], 0, NULL, False, waits, 1)
            if shop is not None:
                self.lanes[k].machine = &shop.machines[k]
                self.lanes[k].changeovers = shop.changeovers
                self.lanes[k].slots[0].family = shop.machines[k].first_family
        for k in range(2):
            self.edits[k].trial = &self.slots[(m + k) * (n + 2 + ALONG) + ALONG]
        self.cursors, self.turns = np.empty(m, np.intp), np.empty(m + 1, ITEM)
        distances = (max(2, min(n / m, (40))) ** QUANTILES[::2]).astype(np.intp)
        self.offsets = np.concatenate([distances, -distances])
        self.proposals = proposals(self.model)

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

    def anneal(self, double temperature, long long work):
        """Try moves at one temperature until so much work is done."""
        if self.hint_times is None or not self.lanes[0].slots[self.lanes[0].size + 1].end:
            raise ValueError("there are no hints, or no order")
        cdef long long end = self.monitor.work + work
        with nogil:
            while self.monitor.work < end:
                for _ in range(SWEEPS):
                    self.sweep(temperature)
                    if self.cost < self.monitor.cost and self.model.shop is not None:
                        break
                self.retime()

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
        slot.change = change_to(lane, before, slot)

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
            refresh(lane, 1, lane.size + 1)
        self.line.work = 40 * n
        if self.timer.shop is not None:
            self.line.work += self.timer.shop.work
            self.timer.shop.work = 0
        note_change(self.monitor, self.line, 0, n - 1)
        keep_if_best(self.monitor, self.line)
        return 0

    cdef int sweep(self, double temperature) except -1 nogil:
        """Go through the jobs of all machines in order of time, so that the `cursors` show where
        a job would go on another machine."""
        cdef Py_ssize_t on, waiting = 0, k
        cdef Lane* lane
        if self.model.m == 1:
            for k in range(1, self.model.n + 1):
                count_moves(self.monitor, 1, 25)
                self.try_move(0, k, temperature)
            return 0
        for on in range(self.model.m):
            self.cursors[on] = 1
            push(self.turns, &waiting, 0, on)
        while waiting:
            on = pop(self.turns, &waiting)
            lane = &self.lanes[on]
            count_moves(self.monitor, TRIES, 40 + 25 * TRIES)
            for k in range(TRIES):
                self.try_move(on, self.cursors[on], temperature)
            if self.cursors[on] < lane.size:
                self.cursors[on] += 1
                push(self.turns, &waiting, moment(lane, self.cursors[on] - 1), on)
        return 0

    cdef inline void try_move(self, Py_ssize_t on, Py_ssize_t i, double temperature) noexcept nogil:
        cdef uint64_t word = draw_word(self.rng)
        if not self.left:
            self.left, self.move = CHUNK, self.proposals[word >> 2 * BITS & MASK]
            self.pick = word & MASK & FIXED
        self.left -= 1
        cdef Proposal move = self.move
        cdef Py_ssize_t offset = self.offsets[word & MASK & ~FIXED | self.pick], to = on, j, job, hint
        cdef Py_ssize_t own = move.own, other = move.other
        cdef double threshold = temperature * THRESHOLDS[word >> BITS & MASK], time
        cdef Lane* lane = &self.lanes[on]
        if move.by_family:
            own = family_run(lane, i)
        if i + own > lane.size + 1:
            return
        if move.hinted:
            job = lane.slots[i].task - on * self.model.n
            hint = (word & MASK) * self.hint_times.shape[1] >> BITS
            to, time = self.hint_machines[job, hint], self.hint_times[job, hint]
            j = position_at(&self.lanes[to], time + self.timer.due_date) + <int>(word >> 62) - 1
        elif move.elsewhere:
            to = (word >> 32 & 0xFFFFFF) * (self.model.m - 1) >> 24
            to += to >= on
            j = self.cursors[to] + offset // 2
        else:
            j = i + offset + (own - (other > 0) if offset > 0 else (other > 0) - other)
        if j < 1 or j + other > self.lanes[to].size + 1:
            return
        if move.by_family:
            while j > 1 and j <= self.lanes[to].size and self.lanes[to].slots[j - 1].family == self.lanes[to].slots[j].family:
                j -= 1
            if other:
                other = family_run(&self.lanes[to], j)
        if to != on:
            self.trade(on, i, own, to, j, other, <Style>move.style, threshold)
        elif j >= i + own + (other == 0):
            self.exchange(lane, i, own, j, other, <Style>move.style, threshold)
        elif i >= j + other + (other == 0):
            self.exchange(lane, j, other, i, own, <Style>move.style, threshold)

    cdef inline void exchange(
        self, Lane* lane, Py_ssize_t i, Py_ssize_t early, Py_ssize_t j, Py_ssize_t late,
        Style style, double threshold,
    ) noexcept nogil:
        """Try to exchange so many `early` jobs from position i with `late` ones from j."""
        cdef Edit* edit = &self.edits[0]
        edit.lane, edit.low, edit.stop, edit.steps = lane, i, j + late, 0
        edit.runs[0] = Run(&lane.slots[j], late, True)
        edit.runs[1] = Run(&lane.slots[i + early], j - i - early, False)
        edit.runs[2] = Run(&lane.slots[i], early, True)
        self.monitor.work += 4 * (early + late)
        if j + late - i > SHORT + 1 and estimate(edit, style) > threshold:
            return
        cdef double delta = price(edit, style, threshold)
        if delta <= threshold:
            commit(edit)
            self.cost += delta
            self.uphill += delta > 0
        self.monitor.work += 30 + 9 * edit.steps

    cdef inline void trade(
        self, Py_ssize_t on, Py_ssize_t i, Py_ssize_t own, Py_ssize_t to, Py_ssize_t j,
        Py_ssize_t other, Style style, double threshold,
    ) noexcept nogil:
        """Try to exchange a run on one machine with one on another."""
        cdef Edit* first = &self.edits[0]
        cdef Edit* second = &self.edits[1]
        first.lane, first.low, first.stop = &self.lanes[on], i, i + own
        second.lane, second.low, second.stop = &self.lanes[to], j, j + other
        cdef double paid = 0
        if not (self.receive(second, first, (to - on) * self.model.n, &paid) and self.receive(first, second, (on - to) * self.model.n, &paid)):
            return
        self.monitor.work += 20 + 10 * (own + other)
        cdef double guess = estimate(first, style)
        if estimate(second, style) + guess - paid > threshold:
            return
        cdef double delta = price(second, style, threshold + paid - guess) - paid
        if delta < INFINITY:
            delta += price(first, style, threshold - delta)
        if delta <= threshold:
            commit(first)
            commit(second)
            self.cost += delta
            self.uphill += delta > 0
        self.monitor.work += 60 + 9 * (first.steps + second.steps)

    cdef inline bint receive(self, Edit* edit, const Edit* giver, Py_ssize_t offset, double* paid) noexcept nogil:
        """Make the jobs that another edit takes out the one run of this edit, if they can run
        there. Add what they cost at present to `paid`."""
        cdef Slot* guest = &self.guests[(edit - &self.edits[0]) * LONGEST_RUN]
        cdef const Slot* slot
        cdef Py_ssize_t k
        cdef int32_t family = edit.lane.slots[edit.low - 1].family
        cdef double end = 0
        edit.runs[0], edit.steps = Run(guest, giver.stop - giver.low, True), 0
        edit.runs[1].count = edit.runs[2].count = 0
        for k in range(giver.low, giver.stop):
            slot = &giver.lane.slots[k]
            if self.model.jobs[slot.task + offset].length == INFINITY:
                return False
            self.fill(edit.lane, guest, slot.task + offset, family)
            paid[0] += slot.cost + slot.change.cost - guest.change.cost
            guest.end = end = end + guest.change.time + guest.job.length
            guest.cost, family = 0, guest.family
            guest += 1
        return True


cdef double STRETCH = (1)


cdef inline Py_ssize_t family_run(const Lane* lane, Py_ssize_t k) noexcept nogil:
    cdef Py_ssize_t count = 1
    while count < LONGEST_RUN and k + count <= lane.size and lane.slots[k + count].family == lane.slots[k].family:
        count += 1
    return count


cdef inline double moment(const Lane* lane, Py_ssize_t k) noexcept nogil:
    """When a job ends, on the wall clock."""
    return lane.slots[k].end + period_of(lane.machine, lane.slots[k].end).closed


def proposals(WeightedModel model):
    """A table of the kinds of move, each as often as it should be tried."""
    table = np.zeros(1 << BITS, PROPOSAL)
    draws = np.random.default_rng(0).random((8, len(table)))
    shop = model.shop is not None
    changeovers = shop and model.shop.changeovers
    longest = (13 if changeovers else 4)
    runs = draws[5] < (0.7 if changeovers else 0.3 if shop else 0)
    table["own"] = np.where(runs, (longest + 1) ** draws[0], 1)
    table["other"] = np.where(runs, (longest + 1) ** draws[6], 1) * (draws[1] < (0.5 if shop else 0.625))
    table["hinted"] = draws[2] < (0.25)
    table["elsewhere"] = (model.m > 1) & (draws[3] < (0.6))
    table["by_family"] = changeovers & (draws[7] < (0))
    if np.any(model.alpha):
        packed = (0.5 if shop else 0)
        table["style"] = np.where(draws[4] < packed, PACKED, np.where(draws[4] < (1 + packed) / 2, LOOSE, IN_PLACE))
    return table
