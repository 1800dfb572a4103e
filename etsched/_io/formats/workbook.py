"""Reading xlsx: a zip of XML parts, one for each sheet.

The libraries for it are either far slower, or show an error and a formula without a value
as an empty cell, and allocate all cells between the corners of a sheet.
"""

import codecs
import io
import posixpath
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import partial
from itertools import islice
from typing import IO, Any, TypeAlias
from xml.parsers import expat

from ..limits import MAX_CELLS, MAX_SHEETS, MAX_WRITTEN, check_size
from ..messages import listing, quote
from ..options import Options
from .grid import EPOCH, LOOKAHEAD, Block, Dialect, Merge, Row, Sheet, blocks_of, column_letters
from .merges import as_shown, merges_in
from .sheet_xml import Rows, shared_strings
from .source import tidy
from .styles import converter
from .tags import Malformed

SIGNATURE = b"PK\x03\x04"
_PACKING = 100  # no table of jobs shrinks to less than one part in so many
_LEAST_ROOM = 64 * 2**20  # bytes to which any workbook may unpack
_MAX_INDEX = 32 * 2**20  # bytes of a part that lists sheets or styles
_MAX_ENTRIES = 1_000_000  # and its elements
_ESCAPE = re.compile(r"_x([\dA-Fa-f]{4})_")
_SURROGATES = re.compile(r"[\ud800-\udbff][\udc00-\udfff]")
_TRUE = "1", "true"

_Element: TypeAlias = dict[str, str]  # its attributes, without their prefixes


def sheets(content: bytes, options: Options) -> list[Sheet]:
    """Offer the sheet that the options name, or else all."""
    with _as_damage():
        book = _Book(content)
        entries = _named(book.tabs, options)
        check_size(len(entries), MAX_SHEETS, "sheets to choose from")
        book.load(entries)
        offers, cells = [], 0
        for entry in entries:
            rows = book.rows(entry, 0)
            top: list[Row] = []
            width = 0
            for _, row in islice(rows, LOOKAHEAD):
                top.append(row[:LOOKAHEAD])
                width = max(width, len(row))
            check_size(cells := cells + rows.cells, MAX_CELLS, "cells")
            merges = merges_in(book.open(entry["path"]))
            read = partial(_blocks, book, entry, width, merges, options)
            hidden = entry.get("state", "visible") != "visible"
            dialect = Dialect(epoch=book.epoch, boundless=True, merges=merges)
            offers.append(Sheet(entry["title"], top, read, dialect, hidden))
    return offers


def titles(content: bytes) -> list[str]:
    """Return the titles of all sheets that have cells."""
    with _as_damage():
        return [tab["title"] for tab in _Book(content).tabs if tab["path"]]


def _named(tabs: list[_Element], options: Options) -> list[_Element]:
    entries = [tab for tab in tabs if tab["path"]]
    if options.sheet is None:
        return entries
    wanted = str(options.sheet).casefold()
    found = [tab for tab in tabs if wanted in (tab["title"].casefold(), tab["name"].casefold())]
    found = found or [tab for k, tab in enumerate(tabs, 1) if str(k) == wanted]
    titles = listing([quote(entry["title"]) for entry in entries], 20)
    if not found:
        raise ValueError(f"it has no sheet {quote(options.sheet)}, only {titles}")
    if not found[0]["path"]:
        problem = "is a chart or the like, and has no cells"
        raise ValueError(f"sheet {quote(found[0]['title'])} {problem}; choose one of {titles}")
    return found[:1]


def _blocks(
    book: "_Book", entry: _Element, width: int, merges: list[Merge], options: Options
) -> Iterator[Block]:
    with _as_damage():
        rows = book.rows(entry, width)
        yield from blocks_of(as_shown(rows, merges) if merges else rows)
    if rows.hidden:
        options.notify(f"row {listing(rows.hidden)}: hidden in the sheet, and read like any other")
    if zeros := [column_letters(k) for k, zero in sorted(rows.all_zero.items()) if zero]:
        options.notify(
            f"column {listing(zeros)}: every formula gives 0, as if it was never computed; if so, "
            "recalculate all formulas in a spreadsheet, and save the workbook"
        )


class _Book:
    """The parts of a workbook, and what its sheets share."""

    def __init__(self, content: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        self._room = min(max(_LEAST_ROOM, _PACKING * len(content)), MAX_WRITTEN)
        # The standard compares the names of parts without case.
        self._parts = {_key(part.filename): part for part in self._zip.infolist()}
        if "content.xml" in self._parts or "xl/workbook.bin" in self._parts:
            raise ValueError("it is an ods or xlsb workbook; save the table as xlsx or CSV")
        (main,) = self._links("", "officeDocument").values()
        index = self._index(main)
        if not index["/workbook"]:
            raise Malformed("it has no sheets")
        paths = self._links(main, "worksheet")
        self.tabs = [
            tab | {"path": paths.get(tab["id"], ""), "title": _unescaped(tab["name"])}
            for tab in index["sheets/sheet"]
        ]
        mac = any(flags.get("date1904") in _TRUE for flags in index["workbook/workbookPr"])
        self.epoch = datetime(1904, 1, 1) if mac else EPOCH
        # Programs that cannot compute formulas ask the spreadsheet to do so.
        self._stale = any(
            flags.get("fullCalcOnLoad") in _TRUE for flags in index["workbook/calcPr"]
        )
        self._main = main

    def load(self, entries: list[_Element]) -> None:
        """Read the strings and styles, if these sheets are within the limit."""
        strings = list(self._links(self._main, "sharedStrings").values())[:1]
        paths = strings + [entry["path"] for entry in entries]
        size = sum(self._parts[path].file_size for path in paths if path in self._parts)
        check_size(size, self._room, "bytes when unpacked")
        self._strings = []
        if strings and strings[0] in self._parts:
            self._strings = shared_strings(self.open(strings[0]), _clean)
        styles = self._index(next(iter(self._links(self._main, "styles").values()), ""))
        codes = {form["numFmtId"]: form["formatCode"] for form in styles["numFmts/numFmt"]}
        numbers = [style.get("numFmtId", "0") for style in styles["cellXfs/xf"]]
        converters = {
            number: converter(int(number), codes.get(number), self.epoch)
            for number in set(numbers)
            if number.isdecimal()
        }
        self._styles = {k: f for k, number in enumerate(numbers) if (f := converters.get(number))}

    def rows(self, entry: _Element, width: int) -> Rows:
        stream = self.open(entry["path"])
        return Rows(stream, _clean, self._strings, self._styles, self._stale, width)

    def open(self, path: str) -> IO[bytes]:
        stream: Any = self._zip.open(self._parts[path])
        if stream.peek(2)[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
            stream = codecs.EncodedFile(stream, "utf-8", "utf-16")
        opened: IO[bytes] = stream
        return opened

    def _links(self, source: str, kind: str) -> dict[str, str]:
        """Return the paths of the parts of one kind to which a part refers, by their ids."""
        folder, name = posixpath.split(source)
        links = self._index(posixpath.join(folder, "_rels", f"{name}.rels"))
        found = {
            link["Id"]: _key(posixpath.join(folder, link["Target"]))
            for link in links["Relationships/Relationship"]
            if link["Type"].endswith(f"/{kind}")
        }
        if not source and len(found) != 1:
            raise Malformed("it is some other zip archive")
        return found

    def _index(self, path: str) -> dict[str, list[_Element]]:
        """Return the elements of a small part, by "parent/name"."""
        found: dict[str, list[_Element]] = defaultdict(list)
        if path not in self._parts:
            return found
        check_size(self._parts[path].file_size, _MAX_INDEX, "bytes of sheet names or styles")
        elements: list[tuple[str, _Element]] = []
        parents, count = [("", 0)], 0  # each with the number of elements before its children

        def start(tag: str, attributes: _Element) -> None:
            nonlocal count
            check_size(count := count + 1, _MAX_ENTRIES, "sheet names or styles")
            name, (parent, first) = tag.rpartition(":")[2], parents[-1]
            if name in ("Choice", "Fallback"):
                del elements[first:]  # of the alternatives, the last is the one for any reader
            if name in ("AlternateContent", "Choice", "Fallback"):
                name = parent
            else:
                element = {key.rpartition(":")[2]: value for key, value in attributes.items()}
                elements.append((f"{parent}/{name}", element))
            parents.append((name, len(elements)))

        def refuse(*_: object) -> None:
            raise Malformed("it declares a document type")

        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, refuse
        parser.EndElementHandler = lambda _: parents.pop()
        parser.Parse(self._zip.read(self._parts[path]), True)
        for key, element in elements:
            found[key].append(element)
        return found


def _key(path: str) -> str:
    return posixpath.normpath(path.replace("\\", "/")).lstrip("/").casefold()


def _clean(text: str) -> str:
    return tidy(_unescaped(text).replace("\r\n", "\n")).strip()


def _unescaped(text: str) -> str:
    """An escape holds a unit of UTF-16, so a character may take two."""
    if "_x" in text:
        text = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
    return _SURROGATES.sub(
        lambda pair: pair[0].encode("utf-16", "surrogatepass").decode("utf-16"), text
    )


@contextmanager
def _as_damage() -> Iterator[None]:
    try:
        yield
    except (
        Malformed,
        zipfile.BadZipFile,
        zlib.error,
        expat.ExpatError,
        UnicodeError,
        LookupError,  # a part or attribute that is missing
        EOFError,
        OSError,
        RuntimeError,  # a zip that is encrypted, or packed in an unknown way
    ) as error:
        raise ValueError(
            f"it is damaged, or not an xlsx workbook ({error}); save it again as xlsx or CSV"
        ) from error
