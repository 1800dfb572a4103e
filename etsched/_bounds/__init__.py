"""Lower bounds beyond sorting. docs/bounds.md derives them."""
