"""The compiled kernel. It works in the normalised units that `etsched._units` defines."""
