"""Text files in the forms in which they are really saved."""

import io

import pytest

import etsched
from etsched._io import limits
from etsched._io.formats import text

CLEAN = "job,processing,release\nrye,4,0\noats,7.5,3\nspelt,2,15\n"
BODY = CLEAN.partition("\n")[2]
JOBS = ("rye", "oats", "spelt"), [4, 7.5, 2], [0, 3, 15]


def jobs(instance):
    return instance.names, instance.processing.tolist(), instance.release.tolist()


SAME = {
    "clean": CLEAN,
    **{code: CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", " "),
    "comma and space": "Intake plan 23\n" + CLEAN.replace(",", ", "),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "spaces and decimal commas": CLEAN.replace(",", " ").replace(".", ","),
    "quoted decimal comma": CLEAN.replace("7.5", '"7,5"'),
    "declared separator": "sep=:\n" + CLEAN.replace(",", ":"),
    "titles": "Week 23,,\nDuration,13.5 h,\n\n,,\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,\n \n"),
    "margins": "".join(f",{line},\n" for line in CLEAN.splitlines()),
    "comments": "# processing, release\n" + CLEAN.replace(",3\n", ",3 # wet\n# dry, or not\n"),
    "header in a comment": "# " + CLEAN.replace(",", " "),
    "repeated header": CLEAN.replace("oats", "job,processing,release\noats"),
    "units row": CLEAN.replace("\n", "\n,h,h\n", 1),
    "aligned": "Lot name   Processing time  Ready time\n" + BODY.replace(",", "     "),
    "markdown": "|job|p|r|\n|---|--:|--:|\n|rye|4|0|\n| oats | 7.5 | 3 |\n|spelt|2|15|\n",
    "sideways": ",rye,oats,spelt\np,4,7.5,2\nr,0,3,15\n",
    "sideways with title": "Plan,,,\nJob,rye,oats,spelt\nArrival,0,3,15\nDuration,4,7.5,2\n",
    "column order": "release,job,processing\n0,rye,4\n3,oats,7.5\n15,spelt,2\n",
    "doubled line ends": CLEAN.replace("\n", "\r\r\n"),
    "exponent": CLEAN.replace("7.5", "0.75E+01"),
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_each_form_gives_the_clean_result_in_silence(read, content):
    instance, notices = read(content)
    assert (jobs(instance), notices) == (JOBS, "")


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        (CLEAN + "Total,13.5,\n", "row 5 is a total"),
        (CLEAN + "SUM:,13.5,18\n", "row 5 is a total"),
        (CLEAN + ",13.5,\n", "row 5 is a total"),
        (CLEAN.replace("spelt", "Subtotal,11.5,3\nspelt") + "Grand total,13.5,18", "row 6 is a"),
        (CLEAN + "Total,13.5,\nAverage,4.5,6\n", "row 6 is a total"),
        (CLEAN.replace(",", " ") + "Total 13.5\n", "row 5 is a total"),
        (CLEAN + "\nExported on 1 June\n", "row 6: left out as a remark"),
        (CLEAN + "#barley,3,1\n", "row 5: left out as a comment"),
        ("job,time,truck arrival\n" + BODY, "'truck arrival' is taken for the releases"),
        (CLEAN + "#barley,?,?\n", "row 5: left out as a comment"),
        (CLEAN + "# barley,3\n", "row 5: left out as a comment"),
        ("barley,3,1\n" + CLEAN, "row 1 is not read, because it stands above the header"),
        (CLEAN.replace("\n", "\nbarley,(open),(open)\n", 1), "row 2 is read as the units"),
        (f"job,p,r,note\n{BODY},,,checked", "for want of a name or time: row 5"),
        ("job,p,r,farm\n" + BODY, "not used: column 'farm'"),
        ("4\n" + CLEAN, "announces '4' jobs, but 3 rows follow"),
    ],
)
def test_what_is_left_out_gets_a_notice(read, content, notice):
    instance, notices = read(content)
    assert jobs(instance) == JOBS
    assert notice in notices


@pytest.mark.parametrize(
    "names", [("a", "a", "a"), ("P", "R", "job"), ("#1", "#2", "b"), ("a", "Total", "007")]
)
def test_names_that_look_like_something_else(read, names):
    text = "job,p\n{},4\n{},7.5\n{},2\n".format(*names)
    assert jobs(read(text)[0]) == (names, [4, 7.5, 2], [0, 0, 0])


def test_an_error_in_the_place_of_a_name_loses_no_job(read):
    instance, notices = read(CLEAN + "#N/A,1,0\n")
    assert (instance.n, "row 5, column 'job': '#N/A' gives no name" in notices) == (4, True)


def test_a_setting_may_stand_in_one_row(read):
    instance, notices = read("p,r,alpha\n1,0,3\n2,0,\n", alpha=None)
    assert (instance.alpha, "is taken for the empty cells" in notices) == (3, True)


def test_columns_by_position(read):
    text = "3\n4 0 30\n7.5 3 25\n2 15 12\n"
    with pytest.raises(ValueError, match=r"no header.*processing=1 release=2"):
        read(text)
    instance, notices = read(text, processing=1, release=2)
    assert jobs(instance) == (None, *JOBS[1:])
    assert notices == "the file: not used: column 3"
    assert jobs(read("P,4,0\nQ,7.5,3\nR,2,15", processing=2, release=3)[0])[1:] == JOBS[1:]


def test_code_pages(read):
    instance, notices = read(CLEAN.replace("rye", "Äpfel").encode("cp1252"))
    assert instance.names[0] == "Äpfel"
    assert "row 2 is not UTF-8" in notices
    russian = CLEAN.replace("rye", "рожь").encode("cp1251")
    assert read(russian, encoding="cp1251")[0].names[0] == "рожь"
    stray = CLEAN.replace("rye", "süß").encode().replace(b"oats", b"\xd6l")
    assert read(stray)[0].names[:2] == ("süß", "Öl")


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        (["1,250", "3"], {"decimal": ","}, [1.25, 3]),
        (["1,250", "3"], {"decimal": "."}, [1250, 3]),
        (["1.250", "3,5"], {}, [1250, 3.5]),
        (["1,250.5", "3"], {}, [1250.5, 3]),
        (["1\u202f250,5", "1'000"], {}, [1250.5, 1000]),
        (["1.5", "2,5"], {}, [1.5, 2.5]),
        (["1.250", "0.500"], {}, [1.25, 0.5]),
        (["9007199254740", "1"], {}, [9007199254740, 1]),
    ],
)
def test_thousands_and_decimal_marks(read, cells, options, expected):
    instance, _ = read("p;r\n" + "".join(f"{cell};0\n" for cell in cells), **options)
    assert instance.processing.tolist() == expected


def test_a_point_is_decimal_between_commas(read):
    assert read("p,r\n1.250,0\n")[0].processing.tolist() == [1.25]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("7.5", "n/a"), "row 3, column 'processing': 'n/a' is not a number"),
        (CLEAN.replace("7.5", "NaN"), "row 3, column 'processing': 'NaN'"),
        (CLEAN.replace("7.5", "1e999"), "row 3, column 'processing': '1e999' is too large"),
        (CLEAN.replace("7.5", "9" * 5000), "row 3, column 'processing': '999"),
        (CLEAN.replace(",3", ",-3"), "row 3, column 'release': '-3' is negative"),
        (CLEAN.replace("7.5", ""), "row 3, column 'processing': an empty cell"),
        (CLEAN.replace("7.5", "7,5"), "row 3 has 4 cells"),
        ('job,p,r,note\na,1,0,"wet\nb,2,0,dry\n', "row 2 has a quotation mark"),
        ('job,p,r\n"two\nlines",1,0\nb,x,0\n', "row 4, column 'p': 'x'"),
        (",a,b\np,1,x\nr,0,0\n", "column 3, row 'p': 'x'"),
        ("p;r\n1.250;0\n", "'1.250' has either a thousands separator.*decimal='.'"),
        ('p,r\n"1,250",0\n', "'1,250' has either a thousands separator"),
        ("p;r\n1.5;0\n2,5;1,000\n", "'1,000' is unclear.*implies a decimal point, but row 3"),
        ("job,procesing,release\n" + BODY, "processing='procesing'"),
        ("job,p,release,arrival\na,1,2,3\n", "could both hold the releases"),
        ("job p r due\na 4 30\nb 7 3 20\n", "row 2 has fewer than the table's 4 cells"),
        (CLEAN + "barley\n", "row 5, column 'processing': an empty cell"),
        ("1 " * 20_000, "more than 16,384 columns"),
        (CLEAN + "#N/A,#N/A,#N/A\n", "row 5, column 'processing': '#N/A' is a spreadsheet's error"),
        ("p,r\n#DIV/0!,0\n1,0\n", "row 2, column 'p': '#DIV/0!'"),
        ("p;r\n1;0\n\n#BEZUG!;\n", "row 4, column 'p': '#BEZUG!'"),
        ("p,r\n1,0\n#####,2\n", "row 3, column 'p': '#####'"),
        (CLEAN + "\nlot,duration,arrival\n" + BODY, "row 6.*header of another table"),
        ("Job = a\nDuration = 4\nJob = b\nDuration = 2\n", "not one table.*keys and values"),
        ("jobs:\n" + "- name: a\n  duration: 4\n" * 2, "not one table.*keys and values"),
        ("p = [4, 7, 2];\nr = [0, 3, 5];\n", "not one table.*keys and values"),
        ("job,p,r\n", "header but no jobs"),
        ("job,p,r\nTotal,,\n", "header but no jobs"),
        (" \n", "it is empty"),
        ("Dear all,\nsee below\n", "no table of jobs"),
        (b"\xd0\xcf\x11\xe0" + bytes(60), "old or password-protected Excel"),
        (bytes(range(256)) * 9, "not text"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_errors_name_their_cause(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"processing": 0}, ValueError, "at least 1"),
        ({"processing": "press"}, ValueError, "fits none of the columns.*2 'processing'"),
        ({"processing": 2, "release": 2}, ValueError, "named twice"),
        ({"release": 2.5}, TypeError, "release"),
        ({"alpha": None}, ValueError, "does not give all the weights, so give alpha="),
        ({"beta": -1}, ValueError, "beta is -1"),
        ({"time_unit": "month"}, ValueError, "'month'"),
        ({"encoding": "klingon"}, ValueError, "no known encoding"),
        ({"delimiter": ",,"}, ValueError, "one character"),
        ({"dates": "iso"}, ValueError, "'iso'"),
    ],
)
def test_bad_options(read, options, error, message):
    with pytest.raises(error, match=message):
        read(CLEAN, **options)


def test_errors_and_notices_name_the_file_and_the_caller(tmp_path):
    path = tmp_path / "plan.csv"
    path.write_text("job,p\na,1\n")
    with pytest.warns(UserWarning, match=r"plan\.csv: there is no release") as caught:
        etsched.read(path, alpha=1, beta=1, gamma=1)
    assert caught[0].filename == __file__
    path.write_text("job,p,r\na,x,0\n")
    with pytest.raises(ValueError, match=r"plan\.csv: row 2"):
        etsched.read(str(path), alpha=1, beta=1, gamma=1)


def test_a_text_stream(read):
    assert jobs(read(io.StringIO(CLEAN))[0]) == JOBS


def test_too_many_rows_are_refused_before_any_is_parsed(read, monkeypatch):
    monkeypatch.delattr(text, "_blocks")
    with pytest.raises(ValueError, match="more than 2,000,000 jobs"):
        read("p\n" + "1\n" * 2_000_001)


def test_too_large_a_file_is_refused_unread(read, tmp_path):
    path = tmp_path / "sparse.csv"
    with path.open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(ValueError, match="more than 536,870,912 bytes"):
        read(path)


def test_stray_quotation_marks_do_not_merge_jobs(read):
    with pytest.raises(ValueError, match="row 3 has a quotation mark"):
        read('job,p,r\nA,4,0\n"B,3,2\nC,2,1\n6" pipe,1,1\n')


def test_spaces_in_labels_are_no_delimiters(read):
    instance, _ = read(
        "Work order\tRelease date\tTime\n7\t2026-06-01\t30 min\n9\t2026-06-02\t1 h\n"
    )
    assert jobs(instance) == (("7", "9"), [0.5, 1], [0, 24])


def test_a_long_table_keeps_its_rows_and_their_numbers(read):
    lines = ["job;p;r", *(f"lot {k};{k};{k % 7}" for k in range(3000))]
    lines[1500:1500] = ["", "# halfway", "job;p;r", "#9;0,5;0"]
    instance, notices = read("\n".join([*lines, "Total;4498500,5;1"]))
    assert (instance.n, instance.processing.sum()) == (3001, 4498500.5)
    assert (instance.names[1499], notices[:28]) == ("#9", "the file: row 3006 is a tota")
    with pytest.raises(ValueError, match="row 3006, column 'r': 'x'"):
        read("\n".join([*lines, "last;1;x"]))
