# The best timing of the jobs from `first` to `stop` after a move, which is worked out in `trial`.

from libc.math cimport INFINITY, ceil

from ..._core.interface cimport larger, smaller
from ..cost cimport Job
from ..slopes cimport Slopes, add_kink, press, press_highest
from .by_job cimport ByJob, level_before
from .forces cimport Place, Range, across, cost_at, slope_at, slopes
from .kinks cimport ListedKink, Side, in_row, rise, row_from, side_at
from .move cimport Move


cdef enum:  # how a window's timing strains the jobs around it
    UP = 1  # it pushes those after it later
    DOWN = 2  # it pushes those before it earlier
    SLACK = 4  # it leaves a gap that they would close


cdef inline double lay_out(ByJob line, const Move* move) noexcept nogil:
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


cdef inline void widen(ByJob line, int strain, double lead) noexcept nogil:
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


cdef inline void take_in(ByJob line, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(first, line.first):
        line.trial[k] = line.places[k]
    for k in range(line.stop, stop):
        line.trial[k] = line.places[k]
    line.first, line.stop = first, stop


cdef inline double carry(ByJob line, double floor, double ceiling, Side* sides) noexcept nogil:
    """The least cost of the window between two levels, with its prefix and suffix if given.

    This is the timer's algorithm. All kinks above the ceiling count as one there.
    """
    cdef Slopes heap = Slopes(&line.heap[0], 0)
    cdef double cost = 0, target, lowest, taken
    cdef Py_ssize_t k
    cdef Place* place
    if sides:
        cost = sides[0].cost + sides[1].cost
        if sides[0].slope < 0:
            add_kink(&heap, ceiling, -sides[0].slope)
    for k in range(line.first, line.stop):
        place = &line.trial[k]
        floor, target = larger(floor, place.lead), smaller(place.target, ceiling)
        cost += place.alpha * (place.target - target)
        lowest, taken = larger(target, floor), 0
        if not sides:
            taken = press(&heap, place.beta, lowest, target, &cost)
        elif lowest < ceiling:
            taken = press_with(sides, 1, &heap, place.beta, lowest, target, &cost)
        if target <= floor:
            cost += (place.beta - taken) * (floor - target)
        elif heap.size and heap.kinks[0].level == target:
            heap.kinks[0].weight += place.alpha + taken
        elif place.alpha + taken > 0:
            add_kink(&heap, target, place.alpha + taken)
        place.level = larger(floor, heap.kinks[0].level) if heap.size else floor
    if sides:
        cost -= sides[1].slope * (ceiling - floor)
        press_with(sides, 2, &heap, sides[1].slope, floor, floor, &cost)
    return cost


cdef inline double press_with(
    Side* sides, int count, Slopes* heap, double weight, double lowest, double target, double* cost
) noexcept nogil:
    """As `press`, with the kinks of `count` sides too. Each joins the heap once it is highest."""
    cdef double left = weight, top
    cdef const ListedKink* kink
    cdef int s
    while left > 0:
        top = larger(lowest, heap.kinks[0].level) if heap.size else lowest
        for s in range(count):
            while sides[s].kinks[sides[s].passed].level > top:
                kink = &sides[s].kinks[sides[s].passed]
                sides[s].passed -= 1
                if in_row(kink, sides[s].row):
                    add_kink(heap, kink.level, kink.weight)
                    top = kink.level
        if top == lowest:
            break
        left -= press_highest(heap, left, target, cost)
    return weight - left


cdef inline int finish(ByJob line, double* delta) noexcept nogil:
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


cdef inline double between_sides(ByJob line, double lead) noexcept nogil:
    """The least cost of the window, plus what the prefix and the suffix then gain."""
    cdef Py_ssize_t k, first = line.first - line.first % line.prefixes.spacing
    cdef Py_ssize_t stop = min(line.n, row_from(line.suffixes, line.stop) * line.suffixes.spacing)
    take_in(line, first, stop)
    cdef double ceiling = larger(lead, line.places[stop].level), top = line.places[line.n].level
    cdef double step = ceil(line.model.mean_length), slope, pull = 0, net = 0
    cdef Side[2] sides = [
        side_at(line.prefixes, first, level_before(line, first), -line.joints[first].left.low),
        side_at(line.suffixes, stop, line.places[stop].level, line.joints[stop].right.high),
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
    return carry(line, line.joints[first].floor, ceiling, sides)
