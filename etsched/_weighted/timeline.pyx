"""A job order that prices swaps and insertions without timing it anew, with weights by job.

A timing is the best when *forces* between touching jobs balance the slope of each job's cost. A
move is first timed between fixed neighbours, and the forces tell whether those would stay. If not,
the window widens. Once that has cost enough, the kinks of all prefixes and suffixes are listed, and
stand in for the other jobs until a move is applied. See docs/model.md, and `model.pxd` for levels.
"""

cimport cython
from libc.math cimport INFINITY, ceil, fabs
from libc.stdint cimport int32_t
from libc.stdlib cimport qsort
from libc.string cimport memcmp, memmove, memset

import numpy as np

from .._core.heap cimport Item, pop, push
from .._core.interface cimport Timeline, larger, smaller
from .common_date cimport CommonDate, Move
from .cost cimport Job, deviation_cost
from .model cimport WeightedModel

cdef enum:
    REACH = 4  # mean lengths; that near there are mostly enough kinks to stop two jobs
    WALK = 32  # jobs that it pays to look through for a way around a dearer step
    LISTING = 30  # timings that take as long as listing the kinks
    SHORT = 32  # a window below n over this is timed as fast as the lists answer
    ROWS = 256  # evenly spaced joints whose kinks are listed; more would outgrow the cache
    RUNS = 64  # parts of a list, each summed ahead; about the root of its length at 1000 jobs
    STRIDES = 8  # to a mean length, for the first rise of a ceiling: kinks can be that dense
    NANOSECONDS = 15  # for a job in a window, or half a search for a step


cdef enum:  # how a window's timing strains the jobs around it
    UP = 1  # it pushes those after it later
    DOWN = 2  # it pushes those before it earlier
    SLACK = 4  # it leaves a gap that they would close


cdef struct Place:
    double lead, target, alpha, beta, level


cdef struct Range:
    double low, high


# What lies between a position and the one before. `left` has the forces there that the jobs before
# it can balance where they stand, and `right` those that the others can. The `near` ranges also
# count on the kinks and releases within reach.
cdef struct Joint:
    double done, floor  # the work and the greatest lead before it
    Range left, near_left, right, near_right
    double force  # the greatest that both sides balance
    Py_ssize_t weak  # the last joint up to here whose force is less than `firm`


cdef struct Kink:
    double level, weight
    int32_t first, last  # the joints, or once listed the rows, whose prefix or suffix has it


cdef struct Run:
    double weight, moment  # about the level of the run's first kink


# The least cost of the jobs on one side of a joint, followed along the level allowed there.
cdef struct Side:
    const Kink* kinks
    const Run* runs
    Py_ssize_t count, bits, row
    Py_ssize_t passed  # kinks[passed] is the last at or below `level`
    double level, cost, slope  # `cost` is counted from the present one


@cython.final
cdef class Kinks:
    """The kinks of all prefixes, or of all suffixes, by level."""

    cdef Kink[::1] kinks  # from index 1 to `count`, between two infinite ones
    cdef Run[:, ::1] runs  # for each row, the sums of its kinks among every 2**bits in the list
    cdef Py_ssize_t[::1] passed  # for each row, the last kink at or below its present level
    cdef Py_ssize_t count, bits

    def __cinit__(self, Py_ssize_t n):
        self.kinks = np.empty(3 * n + 2, "f8,f8,i4,i4")
        self.runs = np.empty((min(n, ROWS) + 2, RUNS), "f8,f8")
        self.passed = np.empty(len(self.runs), np.intp)


@cython.final
cdef class WeightedTimeline(Timeline):
    cdef WeightedModel model
    cdef CommonDate common  # if the jobs share a due date; nothing below is then used
    cdef Place[::1] places  # and one beyond the end, at the highest level that can be best
    cdef Joint[::1] joints
    cdef Place[::1] trial  # from `first` to `stop`, the window of the move last priced
    cdef Py_ssize_t first, stop
    cdef Move timed  # that move, if `trial` has its best timing
    cdef Item[::1] heap  # of kinks, highest first
    cdef double[::1] weights  # theirs: by position, then at the ceiling, then from either side
    cdef Kinks prefixes, suffixes
    cdef bint listed
    cdef Py_ssize_t spacing  # of the rows of both
    cdef Py_ssize_t rent  # jobs timed for want of the lists
    cdef double reach
    cdef double firm  # a force that no two jobs can undo
    cdef double rounding  # the most that it adds to a bound
    cdef double worn  # the sum of the costs that an inexact `cost` has passed through

    def __cinit__(self, WeightedModel model not None, order):
        cdef Py_ssize_t n = model.n
        self.model, self.n, self.order = model, n, np.empty(n, np.intp)
        if np.ptp(model.due) == 0:
            self.common = CommonDate(model)
        else:
            self.places, self.trial = np.zeros((2, n + 1), "f8," * 5)
            self.places[n].level = max(model.last_release, np.max(model.due))
            self.joints = np.zeros(n + 1, "f8," * 11 + "p")
            self.joints[n].done = model.total_processing
            self.joints[0].left.high = self.joints[0].near_left.high = INFINITY
            self.heap, self.weights = np.empty(n + 3, "f8,p"), np.empty(n + 3)
            self.prefixes, self.suffixes, self.spacing = Kinks(n), Kinks(n), (n - 1) // ROWS + 1
            self.reach = REACH * model.total_processing / n
            self.firm = 2 * (np.max(model.alpha) + np.max(model.beta))
            self.rounding = model.dearest * 2.0 ** -50
        self.load(model.checked(order))

    cdef void load(self, const Py_ssize_t[::1] order) noexcept nogil:
        self.order[:] = order
        self.reload()

    cdef double swap_delta(self, Py_ssize_t i, Py_ssize_t j, double limit) noexcept nogil:
        cdef double least
        if limit < INFINITY and self.common is None and i != j:
            least = least_swap_delta(self, min(i, j), max(i, j), limit)
            if least > limit:
                return least
        return self.delta(self.swapping(i, j))

    cdef double insert_delta(self, Py_ssize_t i, Py_ssize_t j, double limit) noexcept nogil:
        return self.delta(self.inserting(i, j))

    cdef void swap(self, Py_ssize_t i, Py_ssize_t j, double delta) noexcept nogil:
        self.apply(self.swapping(i, j), delta)

    cdef void insert(self, Py_ssize_t i, Py_ssize_t j, double delta) noexcept nogil:
        self.apply(self.inserting(i, j), delta)

    cdef inline Move swapping(self, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
        return Move(min(i, j), max(i, j), self.order[max(i, j)], self.order[min(i, j)], 0)

    cdef inline Move inserting(self, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
        if i < j:
            return Move(i, j, self.order[i + 1], self.order[i], 1)
        return Move(j, i, self.order[i], self.order[max(i - 1, j)], -1)

    cdef inline double delta(self, Move move) noexcept nogil:
        cdef double delta
        if move.low == move.high:
            return 0
        if self.common is not None:
            delta = self.common.cost_after(&move) - self.cost
            self.work += 2 * NANOSECONDS * self.common.searches
            return delta
        delta = retime(self, &move, self.listed)
        self.rent += max(0, self.stop - self.first - (move.high - move.low) - self.n // SHORT)
        if self.rent > LISTING * self.n and not self.listed:
            list_kinks(self, self.prefixes, 1)
            list_kinks(self, self.suffixes, -1)
            self.listed = True
            self.work += LISTING * NANOSECONDS * self.n
        return delta

    cdef void apply(self, Move move, double delta) noexcept nogil:
        if move.low == move.high:
            return
        if self.common is None and memcmp(&move, &self.timed, sizeof(Move)):
            retime(self, &move, False)
        cdef Py_ssize_t* inner = &self.order[move.low + 1]
        memmove(inner, inner + move.offset, (move.high - move.low - 1) * sizeof(Py_ssize_t))
        self.order[move.low], self.order[move.high] = move.first, move.last
        if self.common is not None:
            self.cost = self.common.refresh(&self.order[0], move.low, move.high)
            self.work += NANOSECONDS * self.n // 4
            return
        adopt(self)
        if not self.model.exact:
            self.worn += self.cost + fabs(delta)
        self.cost += delta
        if self.worn > self.n * self.cost:
            self.reload()

    cdef void reload(self) noexcept nogil:
        cdef Move move = Move(0, self.n - 1, self.order[0], self.order[self.n - 1], 0)
        if self.common is not None:
            self.cost = self.common.refresh(&self.order[0], move.low, move.high)
            self.work += NANOSECONDS * self.n // 4
            return
        retime(self, &move, False)
        adopt(self)
        self.cost, self.worn = present_cost(self, 0, self.n), 0


cdef inline double level_before(WeightedTimeline line, Py_ssize_t k) noexcept nogil:
    return line.places[k - 1].level if k else 0


cdef inline double cost_at(const Place* place, double level) noexcept nogil:
    return deviation_cost(place.alpha, place.beta, level - place.target)


cdef inline double present_cost(
    WeightedTimeline line, Py_ssize_t first, Py_ssize_t stop
) noexcept nogil:
    cdef double cost = 0
    cdef Py_ssize_t k
    for k in range(first, stop):
        cost += cost_at(&line.places[k], line.places[k].level)
    return cost


cdef inline double slope_at(const Place* place, bint tardy) noexcept nogil:
    cdef double[2] slopes = [-place.alpha, place.beta]  # a branch would be mispredicted
    return slopes[tardy]


cdef inline Range slopes(const Place* place, double reach) noexcept nogil:
    """The least and the greatest slope of a job's cost within reach of its level."""
    cdef double low = place.level - reach
    return Range(
        slope_at(place, place.target < low) if place.lead < low else -INFINITY,
        slope_at(place, place.target <= place.level + reach),
    )


cdef inline Range across(Range forces, bint gap, Range change) noexcept nogil:
    """The forces on the far side of a job. No force is negative, and a gap carries none."""
    if gap:
        forces = Range(0, 0)
    return Range(larger(0, forces.low + change.low), forces.high + change.high)


cdef inline Range negated(Range values) noexcept nogil:
    return Range(-values.high, -values.low)


cdef inline bint same(Range a, Range b) noexcept nogil:
    return a.low == b.low and a.high == b.high


# Timing a window


cdef double retime(WeightedTimeline line, const Move* move, bint listed) noexcept nogil:
    """The delta of a move. Without `listed`, this leaves its best timing in `trial`."""
    cdef double lead = lay_out(line, move), floor, ceiling, delta
    cdef int strain
    while True:
        line.work += NANOSECONDS * (line.stop - line.first)
        floor, ceiling = level_before(line, line.first), line.places[line.stop].level
        strain = UP
        if lead <= ceiling and (not listed or floor == ceiling and line.stop - line.first < WALK):
            if floor < ceiling:
                carry(line, floor, ceiling, NULL)
            strain = finish(line, &delta)
            if not strain or line.stop - line.first == line.n:
                line.timed = move[0]
                return delta
        if listed:
            delta = between_sides(line, lead)
            return delta - present_cost(line, line.first, line.stop)
        widen(line, strain, lead)


cdef inline double lay_out(WeightedTimeline line, const Move* move) noexcept nogil:
    """Put a move's window into `trial`, and return its greatest lead."""
    cdef double done = line.joints[move.low].done
    cdef const Job* jobs = &line.model.jobs[0]
    cdef Py_ssize_t k
    cdef double lead = put(&line.trial[move.low], &jobs[move.first], &done)
    for k in range(move.low + 1, move.high):
        lead = larger(lead, put(&line.trial[k], &jobs[line.order[k + move.offset]], &done))
    if move.low < move.high:
        lead = larger(lead, put(&line.trial[move.high], &jobs[move.last], &done))
    line.first, line.stop, line.timed.high = move.low, move.high + 1, -1
    return lead


cdef inline double put(Place* place, const Job* job, double* done) noexcept nogil:
    place.lead = job.release - done[0]
    done[0] += job.length
    place.target, place.alpha, place.beta = job.due - done[0], job.alpha, job.beta
    place.level = INFINITY
    return place.lead


cdef inline void widen(WeightedTimeline line, int strain, double lead) noexcept nogil:
    """Take in the blocks that the window presses on, and the jobs that lean on it."""
    cdef Py_ssize_t first = line.first, stop = line.stop, more = (stop - first + 1) // 2
    if not line.joints[first].left.low and not line.joints[stop].right.low:
        if not (strain & DOWN and first > 0 or strain & UP and stop < line.n):
            strain = UP | DOWN  # only rounding is to blame
    if strain & DOWN:
        first = max(0, first - more)
        while first and line.places[first - 1].level == line.places[first].level:
            first -= 1
    if strain & UP:
        stop = min(line.n, stop + more)
        lead = larger(lead, line.places[stop - 1].level)
        while stop < line.n and line.places[stop].level <= lead:
            stop += 1
    while line.joints[first].left.low > 0:
        first -= 1
    while line.joints[stop].right.low > 0:
        stop += 1
    take_in(line, first, stop)


cdef inline void take_in(WeightedTimeline line, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(first, line.first):
        line.trial[k] = line.places[k]
    for k in range(line.stop, stop):
        line.trial[k] = line.places[k]
    line.first, line.stop = first, stop


cdef inline double carry(
    WeightedTimeline line, double floor, double ceiling, Side* sides
) noexcept nogil:
    """The least cost of `trial[first:stop]` between two levels, with the two sides if given.

    This is the timer's algorithm. All kinks above the ceiling count as one there.
    """
    cdef Py_ssize_t k, size = 0, n = line.n
    cdef double cost = 0, target, taken
    cdef Place* place
    line.weights[n] = 0
    if sides:
        cost = sides[0].cost + sides[1].cost
        add_kink(line, &size, n, ceiling, -sides[0].slope)
    for k in range(line.first, line.stop):
        place = &line.trial[k]
        floor, target = larger(floor, place.lead), smaller(place.target, ceiling)
        cost += place.alpha * (place.target - target)
        taken = 0
        if floor < ceiling and (size or sides != NULL) and target < ceiling:
            taken = press(line, &size, &cost, target, floor, place.beta, sides, sides != NULL)
        cost += (place.beta - taken) * larger(0, floor - target)
        add_kink(
            line, &size, k if target < ceiling else n, target,
            (place.alpha + taken) * (target > floor),
        )
        place.level = larger(floor, -line.heap[0].key) if size else floor
    if sides:
        cost -= sides[1].slope * (ceiling - floor)
        press(line, &size, &cost, floor, floor, sides[1].slope, sides, 2)
    return cost


cdef inline void add_kink(
    WeightedTimeline line, Py_ssize_t* size, Py_ssize_t slot, double level, double weight
) noexcept nogil:
    """Slot n, the ceiling's, is the only one that can be in the heap already."""
    if weight <= 0:
        return
    if slot == line.n and line.weights[slot] > 0:
        line.weights[slot] += weight
    else:
        line.weights[slot] = weight
        push(line.heap, size, -level, slot)


cdef inline double press(
    WeightedTimeline line, Py_ssize_t* size, double* cost, double target, double floor,
    double force, Side* sides, int count,
) noexcept nogil:
    """Press the highest kinks, also of `count` sides, to a target. Return the force they take."""
    cdef double unmet = force, lowest = larger(target, floor), top, taken
    cdef const Kink* kink
    cdef int s
    while unmet > 0:
        top = larger(lowest, -line.heap[0].key) if size[0] else lowest
        for s in range(count):
            while sides[s].kinks[sides[s].passed].level > top:
                kink = &sides[s].kinks[sides[s].passed]
                sides[s].passed -= 1
                if kink.first <= sides[s].row <= kink.last:
                    add_kink(line, size, line.n + 1 + s, kink.level, kink.weight)
                    top = kink.level
        if top == lowest:
            break
        taken = smaller(unmet, line.weights[line.heap[0].job])
        cost[0] += taken * (top - target)
        unmet -= taken
        line.weights[line.heap[0].job] -= taken
        if line.weights[line.heap[0].job] == 0:
            pop(line.heap, size)
    return force - unmet


cdef inline int finish(WeightedTimeline line, double* delta) noexcept nogil:
    """Lower the window's levels to a timing and price it. Return its strain, 0 if none."""
    cdef Range forces = line.joints[line.stop].right, left = line.joints[line.first].left
    cdef double level = line.places[line.stop].level, change = 0
    cdef bint gap
    cdef int strain = 0
    cdef Py_ssize_t k
    for k in range(line.stop - 1, line.first - 1, -1):
        gap = line.trial[k].level < level
        strain |= SLACK * (gap & (forces.low > 0))
        line.trial[k].level = level = smaller(level, line.trial[k].level)
        forces = across(forces, gap, slopes(&line.trial[k], 0))
        strain |= UP * (forces.high < 0)
        change += cost_at(&line.trial[k], level) - cost_at(&line.places[k], line.places[k].level)
    delta[0] = change
    if level > level_before(line, line.first):
        return strain | SLACK * (left.low > 0 or forces.low > 0)
    return strain | UP * (left.low > forces.high) | DOWN * (forces.low > left.high)


cdef void adopt(WeightedTimeline line) noexcept nogil:
    """Make `trial` the present timing, and mend the joints as far as they change."""
    cdef Py_ssize_t k = 0, first = line.first, stop = line.stop, n = line.n, weak
    cdef const Job* jobs = &line.model.jobs[0]
    cdef const Place* place
    cdef Joint* joint
    cdef Range forces, near
    cdef double floor = line.joints[first].floor, done = line.joints[line.timed.low].done
    cdef bint gap
    for k in range(first, stop):
        line.places[k] = line.trial[k]
    for k in range(line.timed.low, line.timed.high):
        line.joints[k + 1].done = done = done + jobs[line.order[k]].length
    forces, near = line.joints[first].left, line.joints[first].near_left
    for k in range(first, n):
        place, joint = &line.places[k], &line.joints[k + 1]
        gap, floor = place.level > level_before(line, k), larger(floor, place.lead)
        forces = across(forces, gap, negated(slopes(place, 0)))
        near = across(near, gap, negated(slopes(place, line.reach)))
        if k >= stop and same(forces, joint.left) and same(near, joint.near_left):
            if floor == joint.floor:
                break
        joint.left, joint.near_left, joint.floor = forces, near, floor
    cdef Py_ssize_t last = k
    forces, near = line.joints[stop].right, line.joints[stop].near_right
    for k in range(stop - 1, -1, -1):
        place, joint = &line.places[k], &line.joints[k]
        gap = place.level < line.places[k + 1].level
        forces = across(forces, gap, slopes(place, 0))
        near = across(near, gap, slopes(place, line.reach))
        if k < first and same(forces, joint.right) and same(near, joint.near_right):
            break
        joint.right, joint.near_right = forces, near
    first, weak = k, line.joints[k].weak
    for k in range(first + 1, n):
        joint = &line.joints[k]
        gap = line.places[k].level > line.places[k - 1].level
        joint.force = 0 if gap else smaller(joint.left.high, joint.right.high)
        weak = k if joint.force < line.firm else weak
        if k > last and weak == joint.weak:
            break
        joint.weak = weak
    line.joints[0].force = 0 if line.places[0].level > 0 else line.joints[0].right.high
    line.work += NANOSECONDS * (k - first)
    line.timed.high, line.listed, line.rent = -1, False, 0


# Bounding a swap


cdef inline double least_swap_delta(
    WeightedTimeline line, Py_ssize_t low, Py_ssize_t high, double limit
) noexcept nogil:
    """Bound a swap's delta from below by weak duality, mostly in O(1).

    The present forces price the other jobs' response to the new levels of the two. Those levels
    stay within reach, if the kinks there outweigh all that the two can pull.
    """
    cdef const Place* a = &line.places[low]
    cdef const Place* b = &line.places[high]
    cdef const Joint* start = &line.joints[low]
    cdef const Joint* end = &line.joints[high]
    cdef double advance = end.done - start.done, delay = end[1].done - start[1].done
    cdef double shift = delay - advance  # of the jobs between
    cdef double slope_a = start.force - start[1].force, slope_b = end.force - end[1].force
    cdef double down = larger(0, b.beta - slope_a) + larger(0, a.beta - slope_b)
    cdef double up = larger(0, b.alpha + slope_a) + larger(0, a.alpha + slope_b)
    cdef Place first = Place(
        larger(start.floor, b.lead + advance), b.target + advance, b.alpha, b.beta, 0
    )
    cdef Place last = Place(first.lead, a.target - delay, a.alpha, a.beta, 0)
    # Neither job can lean on the kink that the other had.
    cdef Range own = slopes(b, line.reach)
    cdef Range x = scope(line, low, down + slope_b - own.low, up + own.high - slope_b, shift)
    own = slopes(a, line.reach)
    cdef Range y = scope(line, high, down + slope_a - own.low, up + own.high - slope_a, shift)
    x.low = larger(x.low, first.lead)
    y.low = larger(y.low, x.low)
    first.level, last.level = best_level(&first, slope_a, x), best_level(&last, slope_b, y)
    if first.level > last.level or (end.weak <= low and down <= line.firm):
        y.high = smaller(x.high, y.high)
        first.level = last.level = best_shared_level(&first, &last, slope_a + slope_b, y)
    # Where a release holds the prefix, it gains nothing from a later level.
    cdef double spare = start.force - start.left.low
    cdef double lost = spare * larger(0, first.lead - a.level), floor = first.lead + shift
    cdef double least = (
        cost_at(&first, first.level) - cost_at(a, a.level) - slope_a * (first.level - a.level)
        + cost_at(&last, last.level) - cost_at(b, b.level) - slope_b * (last.level - b.level)
        + shift * (start[1].force - end.force) - line.rounding
    )
    # Those prices ignore the releases that stop the jobs between, and early jobs pushed too far.
    cdef Py_ssize_t k = low + 1
    while shift < 0 and k < high and least + lost <= limit:
        spare = smaller(spare, line.joints[k].force)
        lost = larger(
            lost, larger(0, spare - up - down) * (line.places[k].lead - shift - a.level)
        )
        k += 1
    line.work += k - low
    k, least = low + 1, least + lost
    while least <= limit and k < line.n and floor > line.places[k].level:
        if k == high:
            floor -= shift
        else:
            a = &line.places[k]
            least += (a.target > a.level) * (a.alpha + a.beta) * larger(0, floor - a.target)
        k += 1
    line.work += k - low
    return least


cdef inline Range scope(
    WeightedTimeline line, Py_ssize_t k, double down, double up, double shift
) noexcept nogil:
    """The levels within which the other jobs hold a position against a force either way."""
    cdef const Joint* joint = &line.joints[k]
    cdef Py_ssize_t first = k, last = k + 1
    cdef double slope = joint.force - joint[1].force, reach = line.reach + fabs(shift)
    cdef double below = joint.near_left.high - joint[1].near_right.low - slope
    cdef double above = joint[1].near_right.high - joint.near_left.low + slope
    while below <= down and first > max(1, k - WALK):
        first -= 1
        if line.places[first - 1].level < line.places[first].level:
            below += line.joints[first].near_left.high
    while above <= up and last < min(line.n, k + WALK):
        last += 1
        if line.places[last - 1].level < line.places[last].level:
            above += line.joints[last].near_right.high
    return Range(
        level_before(line, first) - reach if below > down else 0,
        line.places[last if above > up else line.n].level + reach,
    )


cdef inline double best_level(const Place* job, double slope, Range levels) noexcept nogil:
    """The level at which a job costs least, if each unit of it earns `slope`."""
    cdef double level = job.target if slope >= -job.alpha else -INFINITY
    return larger(levels.low, smaller(levels.high, level if slope <= job.beta else INFINITY))


cdef inline double best_shared_level(
    const Place* a, const Place* b, double slope, Range levels
) noexcept nogil:
    """The same for two jobs at one level. Rounding must not carry one past the other's kink."""
    if a.target > b.target:
        a, b = b, a
    if slope <= a.beta - b.alpha:
        return best_level(a, smaller(slope + b.alpha, a.beta), levels)
    return best_level(b, larger(slope - a.beta, -b.alpha), levels)


# Listing the kinks


cdef double between_sides(WeightedTimeline line, double lead) noexcept nogil:
    """The least cost of the window, plus what the prefix and the suffix then gain."""
    cdef Py_ssize_t k, first = line.first - line.first % line.spacing
    cdef Py_ssize_t stop = min(line.n, row_from(line, line.stop) * line.spacing)
    take_in(line, first, stop)
    cdef double ceiling = larger(lead, line.places[stop].level), top = line.places[line.n].level
    cdef double step = ceil(line.reach / (REACH * STRIDES)), slope, pull = 0, net = 0
    cdef double prefix_slope = -line.joints[first].left.low
    cdef Side[2] sides = [
        side_at(line, line.prefixes, first, level_before(line, first), prefix_slope),
        side_at(line, line.suffixes, stop, line.places[stop].level, line.joints[stop].right.high),
    ]
    for k in range(first, stop):
        slope = slope_at(&line.trial[k], line.trial[k].target <= ceiling)
        pull, net = larger(0, pull - slope), net + slope
    # Raise the ceiling until the suffix pushes back as hard as the jobs before it can pull.
    while True:
        rise(&sides[0], ceiling, 0)
        rise(&sides[1], ceiling, INFINITY)
        if sides[1].slope >= larger(pull, -sides[0].slope - net) or ceiling >= top:
            break
        ceiling, step = smaller(ceiling + step, top) if step else top, 2 * step
    line.work += NANOSECONDS * (line.n // SHORT)
    return carry(line, line.joints[first].floor, ceiling, sides)


cdef inline Side side_at(
    WeightedTimeline line, Kinks side, Py_ssize_t joint, double level, double slope
) noexcept nogil:
    cdef Py_ssize_t row = row_from(line, joint)
    return Side(
        &side.kinks[0], &side.runs[row, 0], side.count, side.bits, row, side.passed[row], level, 0,
        slope,
    )


cdef inline Py_ssize_t row_from(WeightedTimeline line, int32_t joint) noexcept nogil:
    """The first row at or after a joint. The last joint has a row of its own."""
    return (joint + <int32_t>line.spacing - 1) // <int32_t>line.spacing


cdef inline void rise(Side* side, double level, double steepest) noexcept nogil:
    """Follow a side up to a level. It has no more kinks once its slope is the `steepest`."""
    cdef Py_ssize_t k = side.passed + 1, length = 1 << side.bits
    cdef double weight, slope = side.slope, cost = side.cost + slope * (level - side.level)
    cdef const Kink* kink = &side.kinks[k]
    while kink.level <= level and slope < steepest:
        if not k & (length - 1) and k + length <= side.count and kink[length - 1].level <= level:
            weight = side.runs[k >> side.bits].weight
            cost -= side.runs[k >> side.bits].moment
            k += length
        else:
            weight = kink.weight * ((kink.first <= side.row) & (side.row <= kink.last))
            k += 1
        slope, cost = slope + weight, cost + weight * (level - kink.level)
        kink = &side.kinks[k]
    side.passed, side.level, side.cost, side.slope = k - 1, level, cost, slope


cdef void list_kinks(WeightedTimeline line, Kinks side, int way) noexcept nogil:
    """Run the timer's algorithm forwards, or with `way` -1 in a mirror, and keep every kink."""
    cdef Py_ssize_t k, size = 0, n = line.n
    cdef const Place* place
    cdef double level, weight
    side.count = 1
    if way > 0:
        for k in range(n):
            place = &line.places[k]
            level = larger(place.target, line.joints[k + 1].floor)
            weight = place.alpha + end_kinks(line, side, &size, k, way, level, place.beta)
            if level > line.joints[k + 1].floor:
                start_kink(line, side, &size, way, Kink(level, weight, k + 1, n))
    else:
        for k in range(n - 1, -1, -1):
            place = &line.places[k]
            weight = end_kinks(line, side, &size, k + 1, way, place.target, place.alpha)
            weight += place.beta
            if place.target > place.lead:
                start_kink(line, side, &size, way, Kink(place.target, weight, 0, k))
                weight = 0
            # A release gathers all kinks below it into one.
            weight += end_kinks(line, side, &size, k + 1, way, place.lead, INFINITY)
            start_kink(line, side, &size, way, Kink(place.lead, weight, 0, k))
    tabulate(line, side, way)


cdef inline void start_kink(
    WeightedTimeline line, Kinks side, Py_ssize_t* size, int way, Kink kink
) noexcept nogil:
    if kink.weight > 0:
        side.kinks[side.count] = kink
        push(line.heap, size, -way * kink.level, side.count)
        side.count += 1


cdef inline double end_kinks(
    WeightedTimeline line, Kinks side, Py_ssize_t* size, int32_t joint, int way, double level,
    double most,
) noexcept nogil:
    """End the kinks beyond a level at a joint, up to a weight, and return theirs."""
    cdef double taken = 0
    cdef Kink* kink
    while size[0] and taken < most and line.heap[0].key < -way * level:
        kink = &side.kinks[line.heap[0].job]
        if kink.weight > most - taken:  # only a part of it ends
            kink.weight -= most - taken
            side.kinks[side.count] = Kink(kink.level, most - taken, kink.first, kink.last)
            kink, taken = &side.kinks[side.count], most
            side.count += 1
        else:
            taken += kink.weight
            pop(line.heap, size)
        if way > 0:
            kink.last = joint
        else:
            kink.first = joint
    return taken


cdef inline void tabulate(WeightedTimeline line, Kinks side, int way) noexcept nogil:
    """Keep the kinks that some row has, sort them, and sum them for each row."""
    cdef Py_ssize_t k, row, run, count = 1, passed = 0
    cdef Kink kink
    cdef double level, moment
    for k in range(1, side.count):
        kink = side.kinks[k]
        kink.first, kink.last = row_from(line, kink.first), kink.last // <int32_t>line.spacing
        side.kinks[count] = kink
        count += kink.first <= kink.last
    qsort(&side.kinks[1], count - 1, sizeof(Kink), compare)
    side.kinks[0].level, side.kinks[count].level = -INFINITY, INFINITY
    side.count, side.bits = count, 0
    while count >> side.bits >= RUNS:
        side.bits += 1
    memset(&side.runs[0, 0], 0, side.runs.shape[0] * RUNS * sizeof(Run))
    for k in range(1 << side.bits, count):  # first what each row adds to the one before
        kink, run = side.kinks[k], k >> side.bits
        moment = kink.weight * (kink.level - side.kinks[run << side.bits].level)
        add(&side.runs[kink.first, run], Run(kink.weight, moment))
        add(&side.runs[kink.last + 1, run], Run(-kink.weight, -moment))
    for row in range(row_from(line, line.n) + 1):
        for run in range(RUNS):
            add(&side.runs[row + 1, run], side.runs[row, run])
        k = min(line.n, row * line.spacing)
        level = level_before(line, k) if way > 0 else line.places[k].level
        while side.kinks[passed + 1].level <= level:
            passed += 1
        side.passed[row] = passed


cdef inline void add(Run* run, Run more) noexcept nogil:
    run.weight += more.weight
    run.moment += more.moment


cdef int compare(const void* a, const void* b) noexcept nogil:
    return ((<Kink*>a).level > (<Kink*>b).level) - ((<Kink*>a).level < (<Kink*>b).level)
