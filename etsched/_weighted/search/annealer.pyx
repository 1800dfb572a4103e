"""The annealing loop of the default solver.

It holds a timed schedule, and prices a move with the jobs before it held in place, and those after
it only pushed or pulled along. That takes a step for each job between the two positions, however
long their block is, and never underestimates. Every few sweeps the order gets its best timing.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcpy

import numpy as np

from ..._core.interface cimport Timeline, larger, smaller
from ..._core.monitor cimport Monitor, count_move, count_moves, keep_if_best, note_change
from ..._core.rng cimport Rng, draw_below, draw_word
from ..cost cimport Job, penalty
from ..model cimport Timer, WeightedModel

cdef enum:
    BITS = 10  # of a random word, to pick from a table
    MASK = (1 << BITS) - 1
    # Of 16 moves, so many go where the prices suggest, and so many, of either kind, are swaps.
    HINTED = 4
    SWAPS = 10
    SHORT = 3  # up to this distance, a move is priced as quickly as it is estimated
    SWEEPS = 3  # between two timings, each of which costs about as much as one
    REACH = 40  # the other moves go no farther, as few would be accepted

QUANTILES = (np.arange(1 << BITS) + 0.5) / (1 << BITS)
cdef const double[::1] THRESHOLDS = -np.log(QUANTILES)


cdef struct Slot:
    Job job
    double end, cost
    Py_ssize_t index


SLOT = np.dtype(
    [("job", [(name, "f8") for name in ("length", "release", "due", "alpha", "beta")])]
    + [("end", "f8"), ("cost", "f8"), ("index", np.intp)],
    align=True,
)


cdef struct Move:
    Py_ssize_t low, high
    bint first_moves, last_moves  # each to the other's position; the jobs between shift
    bint loose  # whether jobs may use all idle time up to the next held job, or only their own


cdef struct Walk:
    double free  # when the machine is
    double delta
    Slot* into  # where the next job goes, or NULL if the move is only priced


@cython.final
cdef class Search:
    """Swaps and insertions from each position in turn, accepted by the Metropolis rule."""

    cdef Monitor monitor
    cdef WeightedModel model
    cdef Rng rng
    cdef Timer timer
    cdef Timeline line  # the order and its cost, as of the last timing
    cdef Slot[::1] slots  # by position, from 1; the two outermost never move
    cdef Slot[::1] spare  # for the jobs of a move while it is applied
    cdef double[::1] done  # the work up to each position
    cdef double[::1] force  # what it costs to delay the job at a position, as of the last timing
    cdef Py_ssize_t[::1] offsets  # signed and log-uniform
    cdef const int32_t[:, ::1] hints  # by job: positions that the prices suggest

    def __cinit__(self, Monitor monitor not None, Rng rng not None):
        self.monitor, self.model, self.rng = monitor, monitor.model, rng
        n = self.model.n
        self.timer, self.line = Timer(self.model), Timeline()
        self.line.order = np.empty(n, np.intp)
        self.slots, self.spare = np.zeros((2, n + 2), SLOT)
        self.slots[self.model.n + 1].end = 4 * self.model.horizon
        self.done, self.force = np.zeros((2, n + 2))
        distances = (max(2, min(n, REACH)) ** QUANTILES[::2]).astype(np.intp)
        self.offsets = np.concatenate([distances, -distances])
        self.load(monitor.best, np.zeros((n, 1), np.int32))

    @property
    def order(self):
        return np.array(self.line.order)

    def load(self, order, const int32_t[:, ::1] hints not None):
        """Go on from `order`, with a row of positions to try for each job."""
        if hints.shape[0] != self.model.n or hints.shape[1] == 0:
            raise ValueError("every job needs a hint")
        cdef Py_ssize_t[::1] jobs = self.model.checked(order)
        cdef Py_ssize_t k
        self.hints = hints
        with nogil:
            for k in range(self.model.n):
                self.slots[k + 1].job = self.model.jobs[jobs[k]]
                self.slots[k + 1].index = jobs[k]
            self.retime()

    def anneal(self, double temperature, long long work):
        """Try moves at one temperature until so much work is done."""
        cdef long long end = self.monitor.work + work
        cdef Py_ssize_t i
        with nogil:
            while self.monitor.work < end:
                for _ in range(SWEEPS):
                    for i in range(1, self.model.n + 1):
                        count_moves(self.monitor, 1, 25)
                        self.try_move(i, temperature)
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

    cdef void retime(self) noexcept nogil:
        """Give the order its best timing, and the monitor a look at it."""
        cdef Py_ssize_t n = self.model.n, k
        cdef Slot* slot
        for k in range(n):
            self.line.order[k] = self.slots[k + 1].index
        self.line.cost = self.timer.time(&self.line.order[0], n, &self.force[0])
        for k in range(1, n + 1):
            slot = &self.slots[k]
            if self.model.chosen:
                slot.job.due = self.timer.due_date
            self.done[k] = self.done[k - 1] + slot.job.length
            slot.end = self.done[k] + self.timer.level[k - 1]
            slot.cost = penalty(&slot.job, slot.end)
        for k in range(n, 0, -1):
            slot = &self.slots[k]
            self.force[k] = slot.job.beta if slot.end >= slot.job.due else -slot.job.alpha
            if k < n and self.timer.level[k - 1] == self.timer.level[k]:
                self.force[k] += self.force[k + 1]
        self.line.work = 40 * n
        note_change(self.monitor, self.line, 0, n - 1)
        keep_if_best(self.monitor, self.line)

    cdef inline void try_move(self, Py_ssize_t i, double temperature) noexcept nogil:
        cdef uint64_t word = draw_word(self.rng)
        cdef double threshold = temperature * THRESHOLDS[word >> BITS & MASK]
        cdef Py_ssize_t j = i + self.offsets[word & MASK]
        cdef int kind = word >> 60, variant = word >> 56 & 15
        if kind < HINTED:
            j = (word & MASK) * self.hints.shape[1] >> BITS
            j = self.hints[self.slots[i].index, j] + <int>(word >> 2 * BITS & 3) - 1
        if <size_t>(j - 1) >= <size_t>self.model.n or i == j:
            return
        cdef bint swap = variant < SWAPS
        cdef Move move = Move(min(i, j), max(i, j), swap or i < j, swap or i > j, variant & 1)
        if move.high - move.low > SHORT and self.estimate(move) > threshold:
            return
        if self.walk(move, &self.slots[move.low], NULL, threshold) <= threshold:
            memcpy(&self.spare[0], &self.slots[move.low], (move.high - move.low + 1) * sizeof(Slot))
            self.walk(move, &self.spare[0], &self.slots[move.low], INFINITY)
            for j in range(move.low, move.high):
                self.done[j] = self.done[j - 1] + self.slots[j].job.length

    cdef inline double estimate(self, Move move) noexcept nogil:
        """About the delta, in O(1): as if the jobs between passed no due date or release."""
        cdef Slot* first = &self.slots[move.low]
        cdef Slot* last = &self.slots[move.high]
        cdef double delta = 0, shift = 0, start = first.end - first.job.length
        if move.first_moves:
            delta += penalty(&first.job, last.end) - first.cost
            shift -= first.job.length
        if move.last_moves:
            if last.job.release > start:
                delta += (last.job.release - start) * self.force[move.low + 1] / 2
                start = last.job.release
            delta += penalty(&last.job, start + last.job.length) - last.cost
            shift += last.job.length
        return delta + shift * (
            self.force[move.low + move.first_moves] - self.force[move.high + 1 - move.last_moves]
        )

    cdef inline double walk(
        self, Move move, const Slot* first, Slot* into, double threshold
    ) noexcept nogil:
        """Time the jobs of a move, which begin at `first`, in their new order; return the delta."""
        cdef Py_ssize_t k, count = move.high - move.low
        cdef const Slot* last = first + count
        cdef Slot* held = &self.slots[move.high + 1]
        cdef Walk walk = Walk(self.slots[move.low - 1].end, 0, into)
        cdef double shift = move.last_moves * last.job.length - move.first_moves * first.job.length
        # The latest end that leaves room for the rest.
        cdef double latest = held.end - held.job.length, front
        latest -= self.done[move.high] - self.done[move.low - 1]
        if move.last_moves:
            latest += last.job.length
            front = first.end - first.job.length + last.job.length
            step(&walk, last, latest if move.loose else front)
        for k in range(move.first_moves, count + 1 - move.last_moves):
            latest += first[k].job.length
            step(&walk, first + k, latest if move.loose else first[k].end + shift)
        if move.first_moves:
            step(&walk, first, latest + first.job.length if move.loose else last.end)
        # Later jobs are pushed, or pulled while they are tardy.
        k, shift = move.high + 1, walk.free + held.job.length - held.end
        if walk.delta + shift * larger(0, self.force[k]) <= threshold:
            while k <= self.model.n and step(&walk, &self.slots[k], self.slots[k].end):
                k += 1
        else:
            walk.delta = INFINITY
        self.monitor.work += 30 + 8 * (k - move.low)
        return walk.delta


cdef inline bint step(Walk* walk, const Slot* slot, double latest) noexcept nogil:
    """Time a job as near to its due date as it can be without waiting past `latest`. Return
    whether its end changes."""
    cdef double end = smaller(slot.job.due if slot.job.alpha > 0 else 0, latest)
    end = larger(walk.free + slot.job.length, larger(end, slot.job.release + slot.job.length))
    cdef double cost = penalty(&slot.job, end)
    cdef bint changes = end != slot.end
    walk.free = end
    walk.delta += cost - slot.cost
    if walk.into != NULL:
        walk.into[0] = Slot(slot.job, end, cost, slot.index)
        walk.into += 1
    return changes
