# The passes over a network: forward, backward, and back along the shortest path.
#
# A path pays `delay_weight[k]` for the time that passes at position k, so no cost depends on the
# time itself.

from libc.math cimport INFINITY

from .._core.interface cimport cutoff, smaller
from .._core.monitor cimport spend
from .network cimport Network, Row, is_open

cdef enum:  # the work of a loop over a row: to start it, and to run it
    ROW_WORK = 14
    CELLS_PER_WORK = 2


cdef inline void fill(double* values, Row row, double value) noexcept nogil:
    cdef Py_ssize_t t
    for t in range(row.base + row.first, row.base + row.last + 1):
        values[t] = value


cdef inline Py_ssize_t carry(
    double* values, Row target, Row source, Py_ssize_t shift, double cost
) noexcept nogil:
    """Let cell t of `source` lead to cell t + shift of `target` at this cost; return the work."""
    cdef Py_ssize_t first = max(source.first, target.first - shift), t
    cdef Py_ssize_t count = min(source.last, target.last - shift) - first + 1
    if count <= 0:
        return 1
    cdef double* to = values + (target.base + first + shift)
    cdef const double* of = values + (source.base + first)
    for t in range(count):
        to[t] = smaller(of[t] + cost, to[t])
    return ROW_WORK + count // CELLS_PER_WORK


cdef inline double own_cost(Network net, Py_ssize_t k, Py_ssize_t job) noexcept nogil:
    """What a job costs at position k, apart from the time that passes."""
    return net.model.head_weight[k] * net.model.processing[job] - net.reward[job]


cdef inline double cell_cost(Network net, Py_ssize_t k) noexcept nogil:
    return net.model.delay_weight[k] * net.cell


cdef inline bint waits(Network net, Py_ssize_t k, Py_ssize_t job) noexcept nogil:
    """Whether the job can follow idle time at position k."""
    cdef Row arc = net.arcs[k, job]
    return k >= net.model.head and arc.first == net.jobs[job].soonest and is_open(arc)


cdef inline Row begun_before(
    Network net, Py_ssize_t k, Py_ssize_t other, Py_ssize_t job
) noexcept nogil:
    """The states of `other` at position k in which it may have begun before the job's release."""
    cdef Row row = net.arcs[k, other]
    cdef double end
    if is_open(row):
        end = (net.timing.release[job] + net.timing.processing[other]) / net.cell
        row.last = min(row.last, <Py_ssize_t>end - (<Py_ssize_t>end == end))
    return row


cdef inline void link(
    Network net, Py_ssize_t k, Py_ssize_t job, Row before, bint forward
) noexcept nogil:
    """Let the job follow `before` at once: carry `reach` forward, or else `rest` back."""
    cdef Row arc = net.arcs[k, job]
    cdef double* values = &net.reach[0] if forward else &net.rest[0]
    cdef double cost = own_cost(net, k, job), rate = cell_cost(net, k)
    cdef Py_ssize_t shift, t, end = arc.base + net.free, work = 0
    cdef bint is_free = arc.last == net.free
    arc.last -= is_free
    for shift in range(net.jobs[job].shortest, net.jobs[job].longest + 1):
        if forward:
            work += carry(values, arc, before, shift, cost + rate * shift)
        else:
            work += carry(values, before, arc, -shift, cost + rate * shift)
    if is_free:  # nothing waits from there on, so the job pays for its true length
        cost += net.model.delay_weight[k] * net.timing.processing[job]
        for t in range(max(before.first, net.free - net.jobs[job].longest), before.last + 1):
            work += 1
            if forward:
                values[end] = smaller(values[before.base + t] + cost, values[end])
            else:
                values[before.base + t] = smaller(values[end] + cost, values[before.base + t])
    net.monitor.work += work


cdef inline void link_outranked(
    Network net, Py_ssize_t k, Py_ssize_t rank, bint forward
) noexcept nogil:
    """Let a job follow those that it outranks, where they may have begun before its release."""
    cdef Py_ssize_t job = net.ranked[k, rank], a
    cdef Py_ssize_t start = net.arcs[k, job].first - net.jobs[job].longest
    cdef Row before
    if start * net.cell < net.timing.release[job] + net.longest:
        for a in range(rank + 1, net.counts[k]):
            before = begun_before(net, k - 1, net.ranked[k, a], job)
            if is_open(before):
                link(net, k, job, before, forward)
        net.monitor.work += net.counts[k] - rank


cdef inline int advance(Network net, Py_ssize_t k) except -1 nogil:
    """Compute `reach` for the joint before position k, and for the arcs there."""
    cdef Py_ssize_t* ranked = &net.ranked[k, 0]
    cdef double* reach = &net.reach[0]
    cdef Py_ssize_t a, job, t
    cdef Row joint = net.joints[k]
    cdef double least = INFINITY
    # The joint gathers the arcs before it by priority, so a job sees those that outrank it.
    fill(reach, joint, INFINITY)
    for a in range(net.counts[k]):
        job = ranked[a]
        if is_open(net.arcs[k, job]):
            arrive(net, k, job)
            if k:
                link_outranked(net, k, a, True)
        if k:
            spend(net.monitor, carry(reach, joint, net.arcs[k - 1, job], 0, 0))
    if k and net.model.head <= k < net.model.n:
        for t in range(joint.first, joint.last + 1):  # `rest` is not in use yet
            least = smaller(least, reach[joint.base + t] - cell_cost(net, k) * t)
            net.rest[joint.base + t] = least
        for a in range(net.counts[k]):
            arrive_after_idle(net, k, ranked[a])
    return 0


cdef inline void arrive(Network net, Py_ssize_t k, Py_ssize_t job) noexcept nogil:
    """Set the arc's `reach` from what the joint holds."""
    cdef Row arc = net.arcs[k, job]
    cdef Py_ssize_t t
    if k:
        fill(&net.reach[0], arc, INFINITY)
        link(net, k, job, net.joints[k], True)
    else:
        for t in range(arc.first, arc.last + 1):
            net.reach[arc.base + t] = own_cost(net, k, job) + cell_cost(net, k) * t


cdef inline void arrive_after_idle(Network net, Py_ssize_t k, Py_ssize_t job) noexcept nogil:
    """Let the job start at its release. The joint's `rest` has the cheapest ways to wait."""
    cdef Row arc = net.arcs[k, job], joint = net.joints[k]
    cdef Py_ssize_t t = min(net.jobs[job].release, joint.last)
    cdef double cost
    if waits(net, k, job) and t >= joint.first:
        cost = net.rest[joint.base + t] + own_cost(net, k, job) + cell_cost(net, k) * arc.first
        net.reach[arc.base + arc.first] = smaller(cost, net.reach[arc.base + arc.first])


cdef inline int retreat(Network net, Py_ssize_t k) except -1 nogil:
    """Compute `rest` for the arcs at position k - 1, as the mirror image of `advance`."""
    cdef Py_ssize_t* ranked = &net.ranked[k, 0]
    cdef double* rest = &net.rest[0]
    cdef Py_ssize_t a, job, t
    cdef Row joint = net.joints[k], arc
    cdef double cost, least = INFINITY, rate = cell_cost(net, k)
    fill(rest, joint, INFINITY if k < net.model.n else 0)
    if net.model.head <= k < net.model.n:
        for a in range(net.counts[k]):
            job = ranked[a]
            arc, t = net.arcs[k, job], min(net.jobs[job].release, joint.last)
            if waits(net, k, job) and t >= joint.first:
                cost = rest[arc.base + arc.first] + own_cost(net, k, job) + rate * arc.first
                rest[joint.base + t] = smaller(cost, rest[joint.base + t])
        for t in range(joint.last, joint.first - 1, -1):
            least = smaller(least, rest[joint.base + t])
            rest[joint.base + t] = least - rate * t
    for a in range(net.counts[k] - 1, -1, -1):
        job = ranked[a]
        fill(rest, net.arcs[k - 1, job], INFINITY)
        spend(net.monitor, carry(rest, net.arcs[k - 1, job], joint, 0, 0))
        if is_open(net.arcs[k, job]):
            link(net, k, job, joint, False)
            link_outranked(net, k, a, False)
    return 0


cdef inline int trim(Network net, Py_ssize_t k, double limit) except -1 nogil:
    """Shrink the windows at position k, and note their parts within `limit`."""
    cdef double most = cutoff(net.model, net.monitor.cost)
    cdef Py_ssize_t a, job
    cdef Row arc
    for a in range(net.counts[k]):
        job = net.ranked[k, a]
        arc = net.arcs[k, job]
        if not is_open(arc):
            continue
        if not net.whole:  # its `reach` is overwritten, but the full joint gives no more
            arrive(net, k, job)
            if k:
                arrive_after_idle(net, k, job)
        spend(net.monitor, ROW_WORK + (arc.last - arc.first) // 2)
        arc = net.arcs[k, job] = within(net, arc, most)
        arc = within(net, arc, limit)
        if is_open(arc):
            net.near[0, k, job], net.near[1, k, job] = arc.first, arc.last
    return 0


cdef inline Row within(Network net, Row arc, double most) noexcept nogil:
    """The arc without the states at either end whose paths all cost more than `most`."""
    cdef const double* reach = &net.reach[0]
    cdef const double* rest = &net.rest[0]
    most -= net.total_reward
    while is_open(arc) and reach[arc.base + arc.first] + rest[arc.base + arc.first] > most:
        arc.first += 1
    while is_open(arc) and reach[arc.base + arc.last] + rest[arc.base + arc.last] > most:
        arc.last -= 1
    return arc


cdef inline void trace(Network net, Py_ssize_t end) noexcept nogil:
    """Follow the shortest path back from this cell of the last joint."""
    cdef Py_ssize_t k, a, t, other, job = -1, first = end, last = end, idle = -1
    cdef double best, cost, rate = 0
    cdef bint outranks
    cdef Row row, joint
    for k in range(net.model.n - 1, -1, -1):
        # `job` comes next. It follows a cell from `first` to `last`, or idle time after `idle`.
        best, outranks = INFINITY, True
        for a in range(net.counts[k + 1]):
            other = net.ranked[k + 1, a]
            row = net.arcs[k, other]
            if row.first <= idle <= row.last and net.reach[row.base + idle] - rate * idle < best:
                best = net.reach[row.base + idle] - rate * idle
                net.path[k], net.path_end[k] = other, idle
            if other == job:
                outranks = False
                continue
            if not outranks:
                row = begun_before(net, k, other, job)
            for t in range(max(row.first, first), min(row.last, last) + 1):
                cost = net.reach[row.base + t] - rate * t
                if cost < best:
                    best, net.path[k], net.path_end[k] = cost, other, t
        net.monitor.work += 4 * net.counts[k + 1]
        job, end, joint, idle = net.path[k], net.path_end[k], net.joints[k], -1
        first, last = end - net.jobs[job].longest, end - net.jobs[job].shortest
        rate = cell_cost(net, k)
        if end == net.free:
            last, rate = end, 0
        elif k and end == net.jobs[job].soonest and waits(net, k, job):
            idle = min(net.jobs[job].release, joint.last)
            while idle > joint.first and (
                net.rest[joint.base + idle - 1] == net.rest[joint.base + idle]
            ):
                idle -= 1
