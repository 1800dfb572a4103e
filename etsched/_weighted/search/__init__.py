"""The local search of the default solver, for one machine or many."""
