# The C-level API of etsched; docs/embedding.md has a worked example.
#
# A handle stands for an `etsched.Evaluator` and is valid while you hold a reference to it.
# One thread at a time may use the two. Costs are in the instance's own units. A position outside
# 0..size-1 changes nothing, and gives NaN, or -1 from `job_at`.

ctypedef void* Handle

cdef Handle handle(object evaluator) except NULL

cdef Py_ssize_t size(Handle order) noexcept nogil
cdef Py_ssize_t job_at(Handle order, Py_ssize_t position) noexcept nogil
cdef double cost(Handle order) noexcept nogil

cdef double swap_delta(Handle order, Py_ssize_t i, Py_ssize_t j) noexcept nogil
cdef double insert_delta(Handle order, Py_ssize_t i, Py_ssize_t j) noexcept nogil

# These return the change in cost too.
cdef double apply_swap(Handle order, Py_ssize_t i, Py_ssize_t j) noexcept nogil
cdef double apply_insert(Handle order, Py_ssize_t i, Py_ssize_t j) noexcept nogil
