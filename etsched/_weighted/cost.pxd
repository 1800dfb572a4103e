# What a job costs if it ends at a given time. Everything else asks here.

from .._core.interface cimport larger


cdef struct Job:
    double length, release
    double due  # at least 0; with a due date to choose it is 0, and times are counted from there
    double alpha, beta


cdef struct Span:
    double low, high  # of a due date that is still to be chosen; both 0 for given ones


cdef inline double deviation_cost(double alpha, double beta, double lateness) noexcept nogil:
    """The cost of earliness or tardiness."""
    return larger(-alpha * lateness, beta * lateness)


cdef inline double penalty(const Job* job, double end) noexcept nogil:
    """What a job costs if it ends then."""
    return deviation_cost(job.alpha, job.beta, end - job.due)


cdef inline double charge(const Job* job, double end, Span span) noexcept nogil:
    """What the bounds charge a job that ends then: its penalty, unless the span is wide.

    It falls up to the latest due date, and rises from there on. In a schedule whose best due date
    is in the span, all charges and the cost of the date `low` come to no more than the true cost.
    """
    cdef double lateness = end - (job.due + span.low)
    return (job.beta if end > job.due + span.high else -job.alpha) * lateness
