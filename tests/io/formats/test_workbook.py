"""xlsx, as libraries write it and as the standard allows it."""

import io
import random
import re
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
from openpyxl.chart import BarChart
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import etsched
from etsched._io.formats import workbook as reader
from etsched._io.options import Options

ROWS = [["job", "processing", "release"], ["rye", 4, 0], ["oats", 1.125, 3]]
EXPECTED = etsched.Instance([4, 1.125], [0, 3], alpha=2, beta=5, gamma=1, names=["rye", "oats"])
SIX = datetime(2026, 6, 1, 6)
SHEET = "xl/worksheets/sheet1.xml"


def workbook(change=lambda book: None, **sheets):
    """A cell may be a pair of its value and its format."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for y, row in enumerate(rows, 1):
            for x, cell in enumerate(row, 1):
                sheet.cell(y, x, cell[0] if isinstance(cell, tuple) else cell)
                if isinstance(cell, tuple):
                    sheet.cell(y, x).number_format = cell[1]
    change(book)
    book.save(file := io.BytesIO())
    return file.getvalue()


PLAIN = workbook(Plan=ROWS)


def edited(edits, content=PLAIN):
    """Change parts of a workbook: each edit takes the text of a part, and returns another."""
    with zipfile.ZipFile(io.BytesIO(content)) as old:
        parts = {name: old.read(name).decode() for name in old.namelist()}
    parts |= {name: edit(parts.get(name)) for name, edit in edits.items()}
    with zipfile.ZipFile(file := io.BytesIO(), "w") as new:
        for name, text in parts.items():
            new.writestr(name, text)
    return file.getvalue()


def with_rows(xml):
    return edited({SHEET: lambda text: text.replace("</sheetData>", xml + "</sheetData>")})


def cells_of(content):
    (sheet,) = reader.sheets(content, Options(notify=print))
    return [list(line.row) for block in sheet.read() for line in block.lines()]


SAME = {
    "plain": PLAIN,
    "under a title": workbook(Plan=[["Week 23"], [], *ROWS], Empty=[]),
    "sideways": workbook(Plan=zip(*ROWS, strict=True)),
    "with a margin": workbook(Plan=[[None, None, *row] for row in ROWS]),
    "styled to the last cell": with_rows('<row r="1048576"><c r="XFD1048576" s="0"/></row>'),
    "a formula for nothing": with_rows('<row><c t="str"><f>""</f><v></v></c></row>'),
    "prefixes": edited(
        {SHEET: lambda text: text.replace("<", "<x:").replace("<x:/", "</x:")},
    ),
    "indented": edited({SHEET: lambda text: text.replace("><", ">\n <").replace('"', "'")}),
    "UTF-16": edited({SHEET: lambda text: text.encode("utf-16")}),
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_each_form_gives_the_same_instance(read, content):
    assert read(content) == (EXPECTED, "")


def test_the_cells_are_those_that_openpyxl_reads():
    draw = random.Random(0)
    kinds = (
        lambda: draw.randrange(-(10**14), 10**14),
        lambda: draw.lognormvariate(0, 30),
        lambda: "x" + "".join(draw.choices("a <&>\"'é漢😀\n", k=draw.randrange(90))) + "x",
        lambda: SIX + timedelta(seconds=draw.randrange(10**8)),
        lambda: timedelta(seconds=draw.randrange(10**6)),
        lambda: None,
    )
    content = workbook(Plan=[[*(draw.choice(kinds)() for _ in range(29)), 1] for _ in range(100)])
    theirs = openpyxl.load_workbook(io.BytesIO(content)).active.values
    assert cells_of(content) == [["" if cell is None else cell for cell in row] for row in theirs]


@pytest.mark.parametrize(
    ("xml", "cell"),
    [
        ('<c t="s"><v>0</v></c>', "東京 2"),
        ('<c t="s"><v>1</v></c>', "a\nb_x0041_"),
        ('<c t="str"><v>a<!-- <c> --><![CDATA[<&>]]>&#233;&#xe9;</v></c>', "a<&>éé"),
        ('<c t="str"><v>A_xD83D__xDE00_</v></c>', "A😀"),
        ('<c note="a>b" t="b"><v>1</v></c>', "True"),
        ('<c t="d"><v>2026-06-01T06:00:00Z</v></c>', SIX),
        ('<c><f t="shared" si="0"/><v>1.5E1</v></c>', 15),
        ("<c><v>9007199254740993</v></c>", 2**53 + 1),
    ],
)
def test_kinds_of_cells(xml, cell):
    strings = (
        "<sst><si><r><t>東京</t></r><r><t> 2</t></r><rPh><t>トウキョウ</t></rPh></si>"
        "<si><t>a_x000D_\nb_x005F_x0041_</t></si></sst>"
    )
    link = '<Relationship Id="s" Type="x/sharedStrings" Target="strings.xml"/></Rel'
    edits = {
        SHEET: lambda _: f"<worksheet><sheetData><row>{xml}</row></sheetData></worksheet>",
        "xl/strings.xml": lambda _: strings,
        "xl/_rels/workbook.xml.rels": lambda text: text.replace("sharedS", "").replace(
            "</Rel", link
        ),
    }
    assert cells_of(edited(edits)) == [[cell]]


def test_the_times_of_a_sheet(read):
    overflown = datetime(1900, 1, 1, 3)  # 27:00 in the format h:mm
    durations = time(1, 30), timedelta(hours=26), overflown
    rows = [[length, SIX + timedelta(hours=k)] for k, length in enumerate(durations)]
    instance, _ = read(workbook(Plan=[["duration", "arrival"], *rows]))
    assert (instance.processing.tolist(), instance.release.tolist()) == ([1.5, 26, 27], [0, 1, 2])
    assert instance.origin == SIX


def test_the_sheet_is_not_guessed(read):
    content = workbook(May=ROWS[:2], June=ROWS)
    with pytest.raises(ValueError, match="sheet='May'"):
        read(content)
    assert read(content, sheet="june")[0] == read(content, sheet=2)[0] == EXPECTED
    with pytest.raises(ValueError, match="no sheet 'July', only 'May', 'June'"):
        read(content, sheet="July")


@pytest.mark.parametrize("form", ["[mm]:ss", "mm:ss", "h:mm", "[h]:mm:ss", 'd "d" hh:mm', "[s]"])
def test_a_duration_is_what_the_cell_holds_and_not_what_it_shows(read, form):
    rows = [[(minutes / 1440, form), 0] for minutes in (5, 90, 1500)]
    instance, notices = read(workbook(Plan=[["duration (min)", "r"], *rows]), time_unit="min")
    assert (instance.processing.tolist(), notices) == ([5, 90, 1500], "")


@pytest.mark.parametrize("form", ['0 "days"', "[Red]0.0", "General", r"0\ \h", "0.00E+00"])
def test_letters_in_a_format_make_no_date(form):
    assert cells_of(workbook(Plan=[[(70, form)]])) == [[70]]


def test_a_format_tells_a_day_from_a_midnight(read):
    rows = [[1, SIX, due] for due in (date(2026, 6, 2), datetime(2026, 6, 2))]
    instance, notices = read(workbook(Plan=[["p (h)", "r", "due"], *rows]), gamma=None)
    assert instance.due_date.tolist() == [42, 18]
    assert "row 3, column 'due': '2026-06-02 00:00:00' is due as that day begins" in notices


@pytest.mark.parametrize(("cell", "options"), [(SIX, {}), (44712.25, {"dates": "serial"})])
def test_the_epoch_of_1904(read, cell, options):
    def from_1904(book):
        book.epoch = CALENDAR_MAC_1904

    assert read(workbook(from_1904, Plan=[["p", "arrival"], [1, cell]]), **options)[0].origin == SIX


def test_what_is_hidden_gets_a_notice(read):
    def hide(book):
        book["Old"].sheet_state = "hidden"
        book["Plan"].row_dimensions[3].hidden = True

    instance, notices = read(workbook(hide, Plan=ROWS, Old=ROWS))
    assert instance == EXPECTED
    assert "sheet 'Old': hidden, and not read" in notices
    assert "row 3: hidden in the sheet, and read" in notices


def test_a_note_beside_a_late_row_is_a_column_of_its_own(read):
    instance, notices = read(workbook(Plan=[*ROWS, *[["a", 1, 0]] * 1100, ["b", 1, 0, None, "x"]]))
    assert (instance.n, notices) == (1103, "the file: not used: column 5")


def with_sheets(count, content=PLAIN):
    more = '<sheet name="More" r:id="rId1"/>' * count + "</sheets>"
    return edited({"xl/workbook.xml": lambda text: text.replace("</sheets>", more)}, content)


FAR_OUT = '<row><c r="XFD9"><v>1</v></c></row>'
ERRORS = {
    "row 4, column 'processing': '#REF!' is a spreadsheet's error": workbook(
        Plan=[*ROWS, ["spelt", "#REF!", 1]]
    ),
    "row 4, column 'processing': '#N/A'": workbook(Plan=[*ROWS, ["#N/A"] * 3]),
    "row 4.*no saved value; open the workbook": workbook(Plan=[*ROWS, ["=A3", "=B3", "=C3"]]),
    "row 4.*a formula has no saved value": with_rows(
        "<row>" + "<c><f>1</f><v>0</v></c>" * 3 + "</row>"
    ),
    "damaged": PLAIN[:900],
    "damaged.*ends early": edited({SHEET: lambda text: text.partition("oats")[0]}),
    "damaged.*row 4 has the value '7'": with_rows('<row><c t="s"><v>7</v></c></row>'),
    "damaged.*document type": edited({SHEET: lambda text: "<!DOCTYPE worksheet>" + text}),
    "ods or xlsb": edited({"content.xml": lambda _: ""}),
    "16,384 columns": with_rows("<row>" + "<c/>" * 20_000 + "</row>"),
    "1,048,576 rows": with_rows('<row r="2000000"/>'),
    "bytes in one cell": with_rows(f"<row><c><v>{'1' * 2**21}</v></c></row>"),
    "500 sheets": with_sheets(500),
    "4,000,000 empty cells": with_rows(FAR_OUT * 300),
    "40,000,000 cells": with_sheets(20, with_rows(FAR_OUT * 190)),
    "bytes when unpacked": with_sheets(499, with_rows(" " * 2**21)),
}


@pytest.mark.parametrize("message", ERRORS)
def test_errors(read, message):
    with pytest.raises(ValueError, match=message):
        read(ERRORS[message])


def test_no_damage_gives_anything_but_a_clear_error(read):
    draw = random.Random(0)

    def damage(text):
        at = draw.randrange(len(text))
        return text[:at] + draw.choice(["", "<", '"', "<c>", "&", "-"]) + text[at + 3 :]

    refused = 0
    for part in [SHEET, SHEET, "xl/workbook.xml", "xl/_rels/workbook.xml.rels"] * 15:
        try:
            read(edited({part: damage}))
        except ValueError:
            refused += 1
    assert refused > 15


def test_a_unit_in_a_number_format_counts(read):
    rows = [
        ["duration", "arrival", "penalty"],
        [(90, '0 "min"'), SIX, (24, '0.00\\ "€/day"')],
        [(2, '0.0" h"'), SIX, (3, '"$"0"/h"')],
    ]
    instance, _ = read(workbook(Plan=rows), beta=None)
    assert (instance.processing.tolist(), instance.beta.tolist()) == ([1.5, 2], [1, 3])
    rows = [["duration", "release (h)"], ["90", 0], [(30, '0 "min"_)'), 0]]
    assert read(workbook(Plan=rows))[0].processing.tolist() == [1.5, 0.5]
    rows = [["time", "release", "speed"], [4, 0, (80, '0 "km/h"')]]
    assert read(workbook(Plan=rows))[0].processing.tolist() == [4]


def test_text_in_a_format_that_is_not_understood_gets_a_notice(read):
    rows = [["p", "r", "late cost", "weight"], [(3, '0 "shifts"'), 0, (2, '0 "kr."'), (9, '0 "t"')]]
    instance, notices = read(workbook(Plan=rows), beta=None)
    assert instance.processing.tolist() == [3]
    assert "column 'p': 3 has 'shifts' in its number format" in notices
    assert "kr" not in notices
    assert "not used: column 'weight'" in notices


@pytest.mark.parametrize("branches", [["Choice", "Fallback"], ["Choice"]])
def test_styles_with_alternatives_keep_their_places(read, branches):
    def wrap(text):
        head, tag, rest = text.partition("<cellXfs")
        style = re.search("<xf [^>]*>", rest)[0]
        ways = "".join(f"<mc:{name}>{style}</mc:{name}>" for name in branches)
        return (
            head
            + tag
            + rest.replace(style, f"<mc:AlternateContent>{ways}</mc:AlternateContent>", 1)
        )

    content = workbook(Plan=[["p", "r (h)"], [(0.0625, "[h]:mm"), (2, "0.0")]])
    instance, _ = read(edited({"xl/styles.xml": wrap}, content))
    assert (instance.processing[0], instance.release[0]) == (1.5, 2)


def test_formulas_that_were_never_computed(read):
    row = "<row><c/><c><v>1</v></c><c><f>B2</f><v>{}</v></c></row>".format
    with pytest.raises(ValueError, match=r"row 4, column 'release': a formula.*recalculate"):
        read(with_rows(row("0.0")))
    saved = {"xl/workbook.xml": lambda text: text.replace("fullCalcOnLoad", "other")}
    notices = read(edited(saved, with_rows(row(0) * 2)))[1]
    assert re.search("column C: every formula gives 0.*recalculate", notices)
    assert read(edited(saved, with_rows(row(0) + row(2) + row(0))))[1] == ""


def merged(rows, *ranges):
    """Unlike openpyxl's own merging, this keeps the hidden values."""
    cells = "".join(f'<mergeCell ref="{cells}"/>' for cells in ranges)
    tail = f"</sheetData><mergeCells>{cells}</mergeCells>"
    return edited({SHEET: lambda text: text.replace("</sheetData>", tail)}, workbook(Plan=rows))


@pytest.mark.parametrize("hidden", [None, 99])
def test_a_merged_cell_holds_for_each_of_its_rows(read, hidden):
    rows = [["Week 23", hidden], ROWS[0], ["a", 2, 5], ["b", 3, hidden], ["c", hidden, 1]]
    instance, notices = read(merged(rows, "C3:C4", "A1:C1", "B4:B5"))
    assert (instance.processing.tolist(), instance.release.tolist()) == ([2, 3, 3], [5, 5, 1])
    assert notices == ""


@pytest.mark.parametrize("note", [None, "wet"])
def test_a_job_that_is_two_rows_tall_is_one_job(read, note):
    rows = [[*ROWS[0], "note"], ROWS[1], [None, None, 8, note], ROWS[2]]
    assert read(merged(rows, "A2:A3", "B2:B3", "C2:C3"))[0] == EXPECTED


def test_merged_labels(read):
    rows = [["Job", "Duration", "Due", "Cost per hour"], [*[None] * 3, "Early", "Late", "Width"]]
    content = merged([*rows, ["a", 2, 5, 1, 4, 80]], "A1:A2", "B1:B2", "C1:C2", "D1:E1")
    instance, notices = read(content, alpha=None, beta=None, gamma=None)
    assert (instance.alpha[0], instance.beta[0]) == (1, 4)
    assert "not used: column 'Width'" in notices
    units = merged([["job", "p", "r"], [None, "min", "h"], ["a", 90, 0]], "A1:A2")
    assert read(units)[0].processing.tolist() == [1.5]


def test_tabs_are_counted_and_named_as_they_are_shown(read):
    def chart(book):
        book.create_chartsheet("Chart", 1).add_chart(BarChart())

    content = workbook(chart, May=ROWS[:2], Week_x0020_1=ROWS, July=ROWS[:2])
    for sheet in 3, "Week 1", "Week_x0020_1":
        assert read(content, sheet=sheet)[0] == EXPECTED
    with pytest.raises(ValueError, match=r"'Chart' is a chart.*'May', 'Week 1', 'July'"):
        read(content, sheet=2)


def test_the_sheets_that_are_not_read_are_named(read):
    content = workbook(Notes=[["Hello"]], Plan=[["Week 23"], [], *ROWS], Shifts=[["Mon"]])
    instance, notices = read(content)
    assert instance == EXPECTED
    assert "only sheet 'Plan' is read, and not 'Notes', 'Shifts'" in notices
