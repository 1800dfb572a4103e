"""Machines, calendars and changeovers in the kernel: their tables, and the timing of a plan."""
