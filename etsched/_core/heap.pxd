# A binary min-heap of (key, job) in an array that the caller owns. Ties go to the lower job.

cdef struct Item:
    double key
    Py_ssize_t job


cdef inline bint precedes(Item a, Item b) noexcept nogil:
    return (a.key < b.key) | ((a.key == b.key) & (a.job < b.job))


cdef inline void push(Item[::1] heap, Py_ssize_t* size, double key, Py_ssize_t job) noexcept nogil:
    cdef Item item = Item(key, job)
    cdef Py_ssize_t k = size[0]
    size[0] += 1
    while k and precedes(item, heap[(k - 1) >> 1]):
        heap[k] = heap[(k - 1) >> 1]
        k = (k - 1) >> 1
    heap[k] = item


cdef inline Py_ssize_t pop(Item[::1] heap, Py_ssize_t* size) noexcept nogil:
    """Remove the least item and return its job."""
    cdef Py_ssize_t job = heap[0].job, k = 0, child = 1
    size[0] -= 1
    cdef Item item = heap[size[0]]
    while child < size[0]:
        child += precedes(heap[child + 1], heap[child])
        if not precedes(heap[child], item):
            break
        heap[k] = heap[child]
        k, child = child, 2 * child + 1
    heap[k] = item
    return job
