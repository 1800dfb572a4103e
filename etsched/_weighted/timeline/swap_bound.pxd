# A lower bound on the delta of a swap, by weak duality and mostly in O(1).

from libc.math cimport INFINITY, fabs

from ..._core.interface cimport larger, smaller
from .by_job cimport ByJob, level_before
from .forces cimport Joint, Place, Range, cost_at, slopes


cdef inline double least_swap_delta(
    ByJob line, Py_ssize_t low, Py_ssize_t high, double limit
) noexcept nogil:
    """The present forces price the other jobs' response to the new levels of the two.

    Those levels stay within reach, if the kinks there outweigh all that the two can pull.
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
    cdef double lead = larger(start.floor, b.lead + advance)
    cdef Place first = Place(lead, b.target + advance, b.alpha, b.beta, 0)
    cdef Place last = Place(lead, a.target - delay, a.alpha, a.beta, 0)
    # Neither job can lean on the kink that the other had.
    cdef Range own = slopes(b, line.reach)
    cdef Range x = scope(line, low, down + slope_b - own.low, up + own.high - slope_b, shift)
    own = slopes(a, line.reach)
    cdef Range y = scope(line, high, down + slope_a - own.low, up + own.high - slope_a, shift)
    x.low = larger(x.low, lead)
    y.low = larger(y.low, x.low)
    first.level, last.level = best_level(&first, slope_a, x), best_level(&last, slope_b, y)
    if first.level > last.level:
        y.high = smaller(x.high, y.high)
        first.level = last.level = best_shared_level(&first, &last, slope_a + slope_b, y)
    # Where a release holds the prefix, it gains nothing from a later level.
    cdef double spare = start.force - start.left.low
    cdef double lost = spare * larger(0, lead - a.level), floor = lead + shift
    cdef double least = (
        cost_at(&first, first.level) - cost_at(a, a.level) - slope_a * (first.level - a.level)
        + cost_at(&last, last.level) - cost_at(b, b.level) - slope_b * (last.level - b.level)
        + shift * (start[1].force - end.force) - line.model.dearest * 2.0 ** -50  # for rounding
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
    ByJob line, Py_ssize_t k, double down, double up, double shift
) noexcept nogil:
    """The levels within which the other jobs hold a position against a force either way."""
    cdef const Joint* joint = &line.joints[k]
    cdef Py_ssize_t first = k, last = k + 1, most = 32  # jobs on either side worth looking through
    cdef double slope = joint.force - joint[1].force, reach = line.reach + fabs(shift)
    cdef double below = joint.left_in_reach.high - joint[1].right_in_reach.low - slope
    cdef double above = joint[1].right_in_reach.high - joint.left_in_reach.low + slope
    while below <= down and first > max(1, k - most):
        first -= 1
        if line.places[first - 1].level < line.places[first].level:
            below += line.joints[first].left_in_reach.high
    while above <= up and last < min(line.n, k + most):
        last += 1
        if line.places[last - 1].level < line.places[last].level:
            above += line.joints[last].right_in_reach.high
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
