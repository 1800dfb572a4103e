# A convex, falling, piecewise linear function of a level, as a max-heap of its kinks.

from .._core.interface cimport larger, smaller


cdef struct Kink:
    double level, weight  # below this level, the function rises so much faster


cdef struct Slopes:
    Kink* kinks  # the highest is first; the owner provides room for one more than there can be
    Py_ssize_t size


cdef inline void add_kink(Slopes* slopes, double level, double weight) noexcept nogil:
    cdef Py_ssize_t k = slopes.size
    slopes.size += 1
    while k and slopes.kinks[(k - 1) >> 1].level < level:
        slopes.kinks[k] = slopes.kinks[(k - 1) >> 1]
        k = (k - 1) >> 1
    slopes.kinks[k] = Kink(level, weight)


cdef inline void drop_highest(Slopes* slopes) noexcept nogil:
    slopes.size -= 1
    cdef Kink* kinks = slopes.kinks
    cdef Kink kink = kinks[slopes.size]
    cdef Py_ssize_t k = 0, child = 1
    while child < slopes.size:
        child += kinks[child + 1].level > kinks[child].level
        if kinks[child].level <= kink.level:
            break
        kinks[k] = kinks[child]
        k, child = child, 2 * child + 1
    kinks[k] = kink


cdef inline double press_highest(
    Slopes* slopes, double weight, double target, double* cost
) noexcept nogil:
    """One step of `press`."""
    cdef double taken = smaller(weight, slopes.kinks[0].weight)
    cost[0] += taken * (slopes.kinks[0].level - target)
    slopes.kinks[0].weight -= taken
    if slopes.kinks[0].weight == 0:
        drop_highest(slopes)
    return taken


cdef inline double press(
    Slopes* slopes, double weight, double lowest, double target, double* cost
) noexcept nogil:
    """Cancel up to `weight` of the kinks above `lowest`, the highest first. Add what moving it to
    `target` costs, and return how much was cancelled.

    That is summed by itself, since `weight` less what is left would lose it beside a huge weight.
    """
    cdef double left = weight, cancelled = 0, taken
    while slopes.size and slopes.kinks[0].level > lowest:
        taken = press_highest(slopes, left, target, cost)
        if taken >= left:
            return weight
        left, cancelled = left - taken, cancelled + taken
    return cancelled


cdef inline double add_job(
    Slopes* prefix, double floor, double target, double alpha, double beta, double* cost
) noexcept nogil:
    """Add a job to the least cost of a prefix, and return the earliest best level for the two.

    No level is below `floor`, and at `target` the job ends on time.
    """
    # A tardy job pushes the prefix down, from kink to kink, until they outweigh it.
    cdef double taken = press(prefix, beta, larger(target, floor), target, cost)
    if target <= floor:
        cost[0] += (beta - taken) * (floor - target)
    elif alpha + taken > 0:
        add_kink(prefix, target, alpha + taken)
    if prefix.size and prefix.kinks[0].level <= floor:
        prefix.size = 0
    return prefix.kinks[0].level if prefix.size else floor
