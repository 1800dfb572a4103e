"""`write`."""

import codecs
import csv
import os
from collections.abc import Iterable, Sequence
from typing import Any

from .._problem.instance import Instance
from .._problem.schedule import Schedule
from .._solving.result import Result
from . import document
from .limits import MAX_ROWS
from .output.atomic import check_not_input, checked_target, replacing
from .output.figures import Saved, figures, parts
from .output.rows import rows
from .output.sheets import MAX_TEXT, write_sheets
from .output.shop_tables import ShopTables
from .output.spelling import Teller, spell

SUFFIXES = ".csv", ".tsv", ".xlsx", ".json"


def write(data: Instance | Schedule | Result, path: str | os.PathLike[str]) -> None:
    """Save an instance, a schedule or a result. An existing file is replaced atomically.

    Parameters
    ----------
    data
        What to save.
    path
        Its suffix decides the format. ".csv", ".tsv" and ".xlsx" give a row for each job, which
        `read` takes back; for a shop, only ".xlsx" holds its tables too. ".json" keeps everything,
        for `load`.

    Raises
    ------
    ValueError
        For another suffix, and for the file that the instance was read from.
    """
    instance = parts(data)[0]
    suffix = checked_output(path, instance)
    with replacing(path) as file:
        if suffix == ".json":
            file.write(document.dumps(data).encode())
        elif suffix == ".xlsx":
            write_sheets(file, _sheets(data))
        else:
            # Without a mark, Excel takes UTF-8 for a code page.
            texts = [*(instance.names or ())]
            if instance._layout:
                texts += [*(shop := ShopTables(instance)).names, *shop.job_families()]
            encoding = "utf-8" if all(map(str.isascii, texts)) else "utf-8-sig"
            stream = codecs.getwriter(encoding)(file, "replace")
            write_csv(data, stream, "\t" if suffix == ".tsv" else ",")


def checked_output(path: str | os.PathLike[str], instance: Instance) -> str:
    """Return the suffix of a path, after making sure that `write` can save these jobs there."""
    suffix = checked_target(path, SUFFIXES)
    if instance._source:
        check_not_input(path, instance._source)
    longest = MAX_TEXT if suffix == ".xlsx" else csv.field_size_limit()
    if suffix != ".json" and max(map(len, instance.names or [""])) > longest:
        raise ValueError(
            f"{path}: a name has more than the {longest:,} characters of a cell; write JSON"
        )
    if suffix == ".xlsx" and instance.n >= MAX_ROWS:
        raise ValueError(
            f"{path}: a sheet holds {MAX_ROWS - 1:,} jobs, and there are "
            f"{instance.n:,}; write CSV or JSON"
        )
    if suffix == ".xlsx" and instance._layout and ShopTables(instance).most_rows() >= MAX_ROWS:
        raise ValueError(f"{path}: a table of the shop has more rows than a sheet; write JSON")
    return suffix


def write_csv(data: Saved, stream: Any, delimiter: str = ",") -> None:
    """Write the rows to a text stream."""
    writer = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
    for row in rows(data, as_text=True):
        writer.writerow([cell if isinstance(cell, int) else _text(cell) for cell in row])


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell.replace("\r", "\n")  # the writer quotes only its own line end
    text = spell(cell)
    # With a fourth decimal, 1.125 cannot be taken for a thousand.
    return (
        text + "0" if isinstance(cell, float) and text[-4:-3] == "." and "e" not in text else text
    )


def _sheets(data: Saved) -> dict[str, Iterable[Sequence[object]]]:
    instance, schedule, result = parts(data)
    shop = ShopTables(instance).sheets() if instance._layout else {}
    if schedule is None:
        return {"Jobs": rows(data, as_text=False), **shop}
    summary = figures(result or schedule)
    if isinstance(summary["due_date"], list):
        del summary["due_date"]
    else:
        summary["due_date"] = Teller(instance).cell(summary["due_date"])
    return {
        "Schedule": rows(data, as_text=False),
        "Summary": [("figure", "value"), *summary.items()],
        **shop,
    }
