"""Rows of cells from a text file, a workbook or a DataFrame, as people save them."""

import codecs
import csv
import io
import logging
import os
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import InputError, TooLargeError

MAX_BYTES = 200_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_ROWS = 1_048_576
MAX_COLUMNS = 1_000

log = logging.getLogger("maintopt")
Rows = Iterator[tuple[int, Sequence[Any]]]
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# What other code pages turn into when read as Western: runs of accents, or signs inside words.
_GARBLED = re.compile(
    r"[^\x00-\x7f]{4}|[À-ÿ]{3}|Ã[¡-¿]|[^\x00-\x7f]\\[^\x00-\x7f]|[A-Za-z][£¥³¹¿¯†‡ˆ‰‹›¼¾][A-Za-z]"
)


@dataclass(frozen=True)
class Unreadable:
    """A cell that has no usable value, and why."""

    text: str
    remedy: str


class Percentage(float):
    """A workbook's number that is shown as a percentage, and so is stored as a fraction."""


@dataclass(frozen=True)
class Candidate:
    """One way to split a source into rows: a workbook's sheet, or text under one delimiter."""

    name: str
    rows: Rows
    delimiter: str = ""


@contextmanager
def candidates(source: Any, encoding: str | None, sheet: str | None) -> Iterator[list[Candidate]]:
    """Open a source, and give the ways in which it might hold a table."""
    if hasattr(source, "itertuples"):
        yield [Candidate("DataFrame", _frame_rows(source))]
        return
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"the table is {source!r:.80}; give a file's path or a DataFrame.")
    name = os.fspath(source)
    try:
        with Path(name).open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{name}: cannot be read ({reason}); check the path.") from None
    if len(data) > MAX_BYTES:
        raise TooLargeError(f"{name}: the file is over {MAX_BYTES:,} bytes; remove unused columns.")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name}: this is an .xls or protected workbook; save it as xlsx or CSV.")
    if data.startswith(b"PK\x03\x04"):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            yield _sheets(name, data, sheet)
        return
    text = _decode(name, data, encoding).lstrip("\ufeff").rstrip("\x1a")
    if not text.strip():
        raise InputError(f"{name}: the file is empty; add a header row and the rows below it.")
    if text.count("\n") > MAX_ROWS:
        raise too_many_rows(name)
    yield [Candidate(name, _text_rows(name, text, mark), mark) for mark in ",;\t|"]


def too_many_rows(name: str) -> TooLargeError:
    return TooLargeError(
        f"{name}: there are over {MAX_ROWS:,} rows; remove empty ones, or split it."
    )


def _decode(name: str, data: bytes, encoding: str | None) -> str:
    known = encoding or next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    if known is None and data[:200].count(0) > len(data[:200]) / 8:
        known = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    remedy = "save it as CSV UTF-8, or give its encoding (--encoding cp1251, for example)"
    try:
        return data.decode(known or "utf-8")
    except LookupError:
        raise InputError(f"{name}: encoding is {known!r}, which is unknown; {remedy}.") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if known or data.startswith(codecs.BOM_UTF8):
            raise InputError(
                f"{name}, row {line}: not {known or 'UTF-8'} text; {remedy}."
            ) from None
    text = data.decode("cp1252", errors="replace")
    if "\ufffd" in text or _GARBLED.search(text):
        raise InputError(
            f"{name}, row {line}: the text is not UTF-8, does not look Western European, and the "
            f"file does not say which code page it uses; {remedy}."
        )
    log.warning(
        "%s is not UTF-8, and was read as Windows-1252. If names look wrong, %s.", name, remedy
    )
    return text


def _lines(text: str) -> Iterator[str]:
    return (line.group() for line in re.finditer(r"[^\r\n]*(?:\r\r\n|\r\n|\r|\n)|[^\r\n]+", text))


def _text_rows(name: str, text: str, delimiter: str) -> Rows:
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            yield number, cells
    except csv.Error as error:
        raise InputError(
            f"{name}, row {number + 1}: {error}; look for a quotation mark that is never closed."
        ) from None


def _frame_rows(frame: Any) -> Rows:
    """Number a DataFrame's rows by position, from 0."""
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(level=named) if named else frame
    yield -1, list(frame.columns)
    # Text keeps a float32's digits as they were typed.
    narrow = [i for i, kind in enumerate(frame.dtypes) if str(kind).lower() == "float32"]
    cells = frame.to_numpy(dtype=object, copy=True)
    for index in narrow:
        cells[:, index] = frame.iloc[:, index].astype(str).astype(float)
    cells[frame.isna().to_numpy(dtype=bool)] = None
    yield from enumerate(cells.tolist())


def _sheets(name: str, data: bytes, wanted: str | None) -> list[Candidate]:
    from openpyxl import load_workbook

    def damaged(error: Exception) -> InputError:
        return InputError(
            f"{name}: not a readable workbook ({error}); save it again as xlsx or CSV."
        )

    def rows(title: str) -> Rows:
        def read(book: Any) -> Iterator[Any]:
            book[title].reset_dimensions()  # some programs record them wrongly
            return (cells[: MAX_COLUMNS + 1] for cells in book[title].iter_rows())

        stored: Sequence[Any] = ()
        results, at = None, 0
        try:
            for number, cells in enumerate(read(workbook), 1):
                if any(cell.data_type == "f" for cell in cells):
                    if results is None:
                        results = read(load_workbook(io.BytesIO(data), True, data_only=True))
                    while at < number:
                        at, stored = at + 1, next(results)
                    yield number, [_value(*pair) for pair in zip(stored, cells, strict=True)]
                else:
                    yield number, [_value(cell, cell) for cell in cells]
        except Exception as error:  # a damaged file can fail anywhere inside openpyxl
            raise damaged(error) from None

    try:
        unpacked = sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(data)).infolist())
        workbook = load_workbook(io.BytesIO(data), True) if unpacked <= MAX_UNPACKED_BYTES else None
    except Exception as error:
        raise damaged(error) from None
    if workbook is None:
        raise TooLargeError(
            f"{name}: the workbook unpacks to over {MAX_UNPACKED_BYTES:,} bytes; save the table "
            "alone, or as CSV."
        )
    titles = [page.title for page in workbook.worksheets]
    if wanted is not None and wanted not in titles:
        raise InputError(f"{name}: there is no sheet {wanted!r}; choose one of {titles}.")
    shown = [page.title for page in workbook.worksheets if page.sheet_state == "visible"]
    return [Candidate(f"{name}, sheet {t!r}", rows(t)) for t in ([wanted] if wanted else shown)]


class Padded(int):
    """A workbook's whole number that is shown with leading zeros, such as 007."""

    width = 0

    def __str__(self) -> str:
        return f"{int(self):0{self.width}d}"


def _value(cell: Any, written: Any) -> Any:
    value = cell.value
    if value is None and written.data_type == "f" and cell.data_type != "str":
        remedy = "the formula has no stored result; open and save the workbook, or type the value"
        return Unreadable(str(written.value), remedy)
    if type(value) in (int, float) and cell.has_style:
        style = cell.number_format
        if "%" in re.sub(r'"[^"]*"|\\.', "", style):
            return Percentage(value)
        if type(value) is int and len(style) > 1 and not style.strip("0"):
            value = Padded(value)
            value.width = len(style)
    return value
