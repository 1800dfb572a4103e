"""The values of the side tables, and of the jobs' columns that refer to them."""
