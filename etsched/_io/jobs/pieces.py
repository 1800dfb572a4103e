"""Processing times that are for one piece, and the quantities that go with them."""

from ..messages import listing
from ..options import Options
from ..table.column import Column
from ..table.labels import PIECES
from ..table.shapes import are_times


def quantities(processing: Column, spare: list[Column], options: Options) -> Column | None:
    """Return the column by which the processing times are to be multiplied, if they are."""
    per = processing.header.per
    found = [column for column in spare if column.header.role == "quantity" and column.top]
    if per in PIECES and len(found) == 1:
        options.notify(f"{processing} is the time for one piece, and is multiplied by {found[0]}")
        return found[0]
    if not per or options.processing is not None:
        return None
    if not any(c.header.role in (None, "other", "quantity") and are_times(c.top) for c in spare):
        options.notify(f"{processing} has times per {per}, and each job is taken to be one {per}")
        return None
    remedy = "add a column 'duration' with the time for each whole job"
    if per in PIECES and found:
        remedy = f"{listing(found)} could each hold the quantities, so rename all but one"
    elif per in PIECES:
        remedy = "label the column of quantities 'quantity'"
    raise ValueError(
        f"{processing} has times per {per}; {remedy}, or if they are for whole jobs, give "
        f"{options.spell('processing', processing.label)}"
    )
