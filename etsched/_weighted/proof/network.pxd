# Schedules as paths, with "each job once" replaced by rewards; docs/proofs.md has why.
#
# A node is a job that ends in a cell of time, or idle time. Nodes are in order of time, from a
# source to a sink, and each lists those that may come just before it. A path never returns to a
# job after just one other, for which each node keeps its best two ways, through different jobs.

cimport cython
from libc.stdint cimport int32_t

from ..._core.ascent cimport Relaxation

cdef enum:
    IDLE = -1  # as the job of a node
    NOBODY = -2  # as the job through which a way goes, if that is idle time


cdef struct Ways:
    double best, second  # the cost of the best way, and of the best through another job
    int32_t through  # the job next to this node on the best way
    int32_t job  # of this node, here since it is read with the rest


@cython.final
cdef class Network(Relaxation):
    cdef readonly const int32_t[::1] job  # by node
    cdef readonly const double[::1] cell, cost  # by node
    cdef const int32_t[::1] first, tails  # the arcs into v come from tails[first[v]:first[v + 1]]
    cdef const double[::1] tolls  # by arc: the cost of its changeover; None if all are free
    cdef readonly double base  # what every path costs besides its nodes
    cdef Py_ssize_t nodes
    cdef Ways[::1] back  # from the source up to and including a node
    cdef double[::1] reward  # by job + 1, so that idle time has one of 0
    cdef double owed  # the rewards and the base, less a margin for rounding
    cdef double magnitude  # more than the costs on a good path add up to, without their signs
    cdef int32_t[::1] trail  # the nodes of the jobs on the shortest path, last first
    cdef Py_ssize_t trail_length
