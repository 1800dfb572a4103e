cdef inline double total_of(const double[::1] values) noexcept nogil:
    """Kahan's sum of finite floats, whose error does not grow with their number."""
    cdef double total = 0, excess = 0, term, rounded
    cdef Py_ssize_t k
    for k in range(values.shape[0]):
        term = values[k] - excess
        rounded = total + term
        total, excess = rounded, (rounded - total) - term
    return total
