"""Machines, calendars and changeovers, and their way into the kernel's units."""
