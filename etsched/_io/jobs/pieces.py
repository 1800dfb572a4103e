"""Quantities, and the rates, speeds or times for one piece that go with them."""

from ..messages import listing
from ..options import Options
from ..table.column import Column
from ..table.labels import PIECES
from ..table.shapes import are_times
from ..table.side import pace_in
from .sides import Sides


def paced(
    named: Column | None, timed: list[Column], spare: list[Column], sides: Sides, options: Options
) -> dict[str, Column]:
    """Return the quantities as "processing", and any "rate" in the jobs' rows, if those are to give
    the processing times. `timed` are the columns that could give them instead."""
    side, spell = sides.paced(), options.spell("quantity_column")
    if side and not named and (known := [c for c in timed if c.header.role or options.processing]):
        unused = (
            f"{side.columns['pace']} of {side.name} is not used, since {known[0]} has durations"
        )
        if "product" in side.columns and not options.shop:
            raise ValueError(f"{unused}; leave the rates out, or name the quantities by {spell}")
        options.notify(f"{unused}; {spell} names what to divide by it")
        return {}
    own = [
        c for c in spare if (pace := pace_in(c.label)) and not pace.is_plain and are_times(c.top)
    ]
    found = [c for c in spare if c.header.role == "quantity" and c.top and c not in own]
    found = [named] if named else found
    if not side and (options.processing or not (own and found) or (timed and not named)):
        return {}
    if len(found) != 1:
        problem = f"{listing(found)} could each hold" if found else "no column is labelled as"
        raise ValueError(f"{problem} the quantities, which rates and speeds need; give {spell}")
    if side:
        return {"processing": found[0]}
    if len(own) > 1:
        raise ValueError(f"{own[0]} and {own[1]} could both hold the rates; rename one")
    return {"processing": found[0], "rate": own[0]}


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
        remedy += f" or name it by {options.spell('quantity_column')}"
    elif per in PIECES:
        remedy = "label the column of quantities 'quantity'"
        remedy += f" or name it by {options.spell('quantity_column')}"
    raise ValueError(
        f"{processing} has times per {per}; {remedy}, or if they are for whole jobs, give "
        f"{options.spell('processing', processing.label)}"
    )
