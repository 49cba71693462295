"""A CSV, TSV or xlsx file as rows of cells, and cells as numbers."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from axinotch.errors import InputError
from axinotch.files.text import LARGEST_FILE, decode, read_bytes

MOST_ROWS = 500_000
_NUMBER = re.compile(r"[+-]?(\d[\d.,]*|[.,]\d+)([ed][+-]?\d+)?", re.IGNORECASE)


class Grid(NamedTuple):
    """Rows that are not empty, each with its line number. `delimiter` is empty for a worksheet."""

    rows: list[tuple[int, list[str]]]
    delimiter: str


def read_grids(path: Path) -> list[Grid]:
    """One grid for a text file, or one for each worksheet."""
    content = read_bytes(path)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old .xls workbook; save it as .xlsx or CSV")
    return _worksheets(content) if content.startswith(b"PK\x03\x04") else [_delimited(decode(content, "it"))]


def _numbered(rows: Iterable[tuple[int, Iterable[str]]]) -> list[tuple[int, list[str]]]:
    kept = []
    for line, row in rows:
        if line > MOST_ROWS:
            raise InputError(f"has more than {MOST_ROWS:,} rows; thin it out")
        cells = [cell.replace("\u200b", "").strip() for cell in row]
        if any(cells):
            kept.append((line, cells))
    return kept


def _worksheets(content: bytes) -> list[Grid]:
    import openpyxl

    def text(cell: object) -> str:
        value, style = getattr(cell, "value", None), getattr(cell, "number_format", None) or ""
        if isinstance(value, int | float) and style.endswith("%"):  # as it is shown, not the fraction behind it
            return f"{100 * value!r}%"
        return "" if value is None else str(value)

    try:
        if sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(content)).infolist()) > 10 * LARGEST_FILE:
            raise InputError("unpacks to too much data; keep fewer rows")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which hold no data
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # loggers often record a wrong extent
            return [
                Grid(_numbered(enumerate((map(text, row) for row in sheet.rows), 1)), "") for sheet in book.worksheets
            ]
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(f"cannot be read as an xlsx workbook ({error})") from None


def _delimited(text: str) -> Grid:
    lines = text.split("\n")
    body = [line for line in lines if line.strip(" ,;\t") and not is_comment(line)]
    sample = body[-200:]

    def share(delimiter: str) -> float:
        return sum(delimiter in re.sub(r'"[^"]*"', "", line).strip() for line in sample) / max(len(sample), 1)

    # A comma may be a decimal mark, so any other separator that most lines hold wins over it.
    delimiter = next((mark for mark in "\t;|," if share(mark) >= 0.5), max("\t;|,", key=share))
    spaced = sum(len(line.split()) > 1 and all(map(is_number, line.split())) and ", " not in line for line in sample)
    if delimiter not in "\t;|" or not share(delimiter):
        delimiter = " " if spaced >= max(len(sample) / 2, 1) else ","
    if delimiter == " ":  # keep a bracketed unit with its name
        lines = [
            re.sub(r"\s+(?=[\[(])", "", line.strip()) if re.match(r"\s*\w+\s", line) else line.strip() for line in lines
        ]
    # A stray quote in a comment must not swallow the lines after it.
    lines = [line.replace('"', "") if is_comment(line) else line for line in lines]
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    try:
        return Grid(_numbered((reader.line_num, row) for row in reader), delimiter)
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None


def is_comment(text: str) -> bool:
    """A spreadsheet's error value, such as #DIV/0!, is a bad cell and no comment."""
    return text.lstrip().startswith(("#", "//")) and not re.match(r"\s*#(N/A|NV\b|[A-Z/0]+[!?])", text)


def _compact(cell: str) -> str:
    text = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("–", "-").strip()
    return re.sub(r"(?<=\d)[ '’](?=\d{3}\b)", "", text).removeprefix("'").removesuffix("%").strip()


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(_compact(cell)))


def _grouped(text: str, mark: str) -> bool:
    return bool(re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+", text))


def decimal_mark(cells: Iterable[str], delimiter: str) -> str:
    """The decimal mark that these cells show. `1,234` alone shows nothing, and is refused where both readings fit."""
    shown, doubtful = set(), {}
    for text in map(_compact, cells):
        if not _NUMBER.fullmatch(text):
            continue
        marks = [mark for mark in ".," if mark in text]
        if len(marks) == 2:
            shown.add(max(marks, key=text.rfind))
        elif marks and text.count(marks[0]) > 1:
            shown.add("," if marks[0] == "." else ".")
        elif marks and _grouped(text, marks[0]):
            doubtful[marks[0]] = text
        elif marks:
            shown.add(marks[0])
    if len(shown) == 2:
        raise InputError("mixes decimal points and decimal commas; use one of them throughout")
    if shown:
        return shown.pop()
    if "," in doubtful and delimiter != ";":
        raise InputError(
            f"{doubtful[',']} could have a decimal comma or a thousands separator; save it with decimal points"
        )
    return "," if "," in doubtful else "."


def to_number(cell: str, mark: str) -> float | None:
    text, grouping = _compact(cell), "," if mark == "." else "."
    if not _NUMBER.fullmatch(text) or (grouping in text and not _grouped(text.partition(mark)[0], grouping)):
        return None
    try:
        value = float(text.replace(grouping, "").replace(mark, ".").lower().replace("d", "e"))
    except ValueError:
        return None
    return value if abs(value) < float("inf") else None
