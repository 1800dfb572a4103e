"""The workbooks that etsched writes, as another library reads them."""

import io
import zipfile
from datetime import UTC, date, datetime, time, timedelta

import numpy as np
import openpyxl
import pytest

from etsched._io.output.sheets import write_sheets

KEPT = [
    *(7, -0.1, 1 / 3, 1e-7, 1e22, np.int64(3), np.float64(2.5), None),
    *("=1+1", "#N/A", "007", " a<b>&\"'\r\n😀 ", "]]>"),
    *(datetime(2026, 6, 1, 6, 0, 5), datetime(1900, 1, 1, 6), timedelta(hours=27, seconds=1)),
]
CHANGED = [
    (date(2026, 6, 1), datetime(2026, 6, 1)),
    (time(6, 30), timedelta(hours=6.5)),
    (datetime(2026, 6, 1, tzinfo=UTC), "2026-06-01 00:00:00+00:00"),
    (10**15 + 1, "1000000000000001"),
    (float("inf"), "inf"),
    ("", None),
]


def test_any_sheets_and_cells():
    given, expected = zip(*CHANGED, strict=True)
    wide = [list(map(str, range(800))), list(range(800))]
    sheets = {'R&D "1"': iter([["=a"], KEPT]), "Other": [["b"], given], "Wide": wide}
    write_sheets(file := io.BytesIO(), sheets)
    first, second, third = book = openpyxl.load_workbook(file)
    assert book.sheetnames == list(sheets)
    assert [cell.value for cell in first[2]] == KEPT
    assert {cell.data_type for row in first for cell in row if isinstance(cell.value, str)} == {"s"}
    assert (first["A1"].font.b, first["A2"].font.b, first.freeze_panes) == (True, False, "A2")
    assert tuple(cell.value for cell in second[2]) == expected
    assert list(map(list, third.values)) == wide


def test_a_sheet_that_is_too_large_is_refused(monkeypatch):
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 20_000)
    with pytest.raises(ValueError, match="write CSV or JSON"):
        write_sheets(io.BytesIO(), {"Jobs": [["job"], ["x" * 30_000]]})
