"""Files in and out.

Reading is a pipeline. `source` fetches and decodes. `delimited` and `workbook` make a grid of
cells, in which `layout` finds the table; `records` makes a table from JSON or a DataFrame.
`columns` picks the columns, `totals` drops sums, `times` turns cells into numbers, and `reader`
builds the instance. `document` is the JSON format, both ways.
"""

from .reader import load, read
from .writer import write

__all__ = ["load", "read", "write"]
