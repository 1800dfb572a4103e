"""Prices of time: the Lagrangian relaxation of the machines' capacity."""
