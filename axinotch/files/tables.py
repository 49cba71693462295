"""The one reader of every table that axinotch takes: it finds the header, the units and the numbers."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from axinotch.arrays import Floats
from axinotch.errors import InputError, suggestion
from axinotch.files.grid import Grid, decimal_mark, is_comment, is_number, read_grids, to_number
from axinotch.files.units import EXAMPLES, UNITS, kind_of, plain_name, simplified, split_header

BLANKS = {"", "nan", "n/a", "na", "#n/a", "-", "--", "null", "none"}


class Quantity(NamedTuple):
    """A column to look for: a kind from `UNITS` or `text`, its other names, and whether cells may be empty.

    A `vague` name, such as `load`, counts only if its unit is of this kind.
    """

    kind: str
    aliases: tuple[str, ...] = ()
    gaps: bool = False
    vague: tuple[str, ...] = ()


@dataclass(frozen=True)
class Table:
    """The columns found, in axinotch's units; their headers and units as written; and each row's line in the file."""

    numbers: dict[str, Floats]
    text: dict[str, list[str]]
    headers: dict[str, str]
    units: dict[str, str]
    lines: list[int]
    decimal_mark: str
    others: list[str]  # the headers of the columns that were not wanted


def read_table(
    path: Path,
    wanted: Mapping[str, Quantity],
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    in_order: tuple[str, ...] = (),
) -> Table:
    """Read the wanted columns that are present. `columns` and `units` override the file's own names and units.

    A file with no header is read only if `in_order` says what its columns are.
    """
    for name in (*(columns or {}), *(units or {})):
        if name not in wanted:
            raise InputError(f"'{name}' is not a quantity of this table; {suggestion(name, wanted)}")
    try:
        grids = read_grids(path)
        found = [(grid, *_find_header(grid, wanted, columns or {})) for grid in grids]
        grid, header, places = max(found, key=lambda item: len(item[2]))
        if not places and in_order and grid.rows:
            body = [row for row in grid.rows if not is_comment(row[1][0])]
            if body and all(map(is_number, body[0][1])) and len(body[0][1]) == len(in_order):
                grid = Grid([(0, list(in_order)), *body], grid.delimiter)
                header, places = 0, {name: index for index, name in enumerate(in_order)}
        missing = [theirs for name, theirs in (columns or {}).items() if name not in places]
        if missing or not places:
            seen = next((cells for _, cells in grid.rows if len(cells) > 1 and not is_comment(cells[0])), ["nothing"])
            problem = f"has no column called '{missing[0]}'" if missing else f"has no column from {', '.join(wanted)}"
            raise InputError(
                f"{problem}; it starts with: {', '.join(seen)[:200]}. Rename the columns, or map them with --column"
            )
        return _read_columns(grid, header, places, wanted, units or {})
    except InputError as error:
        raise InputError(error.message if str(path) in error.message else f"{path.name}: {error.message}") from None


def _find_header(grid: Grid, wanted: Mapping[str, Quantity], columns: Mapping[str, str]) -> tuple[int, dict[str, int]]:
    """The row that names the most wanted columns, and where they are."""
    best: tuple[int, dict[str, int]] = (0, {})
    for index, (_, cells) in enumerate(grid.rows[:1000]):
        below = grid.rows[index + 1][1] if index + 1 < len(grid.rows) else []
        places: dict[str, int] = {}
        twice = None
        for position, cell in enumerate(cells):
            if not cell or (is_number(cell) and cell not in columns.values()):
                continue
            name, unit = split_header(cell)
            unit_kind = kind_of(unit or (below[position] if position < len(below) else ""))
            spellings = {name, plain_name(cell)}
            mapped = [ours for ours, theirs in columns.items() if plain_name(theirs) in spellings]
            for ours, quantity in wanted.items():
                named = spellings & {ours, *quantity.aliases} or (name in quantity.vague and unit_kind == quantity.kind)
                if ours in mapped or (named and not mapped and ours not in columns):
                    twice = ours if ours in places else twice
                    places[ours] = position
        # On a tie the later row wins, since a title or a list of settings comes first.
        if places and len(places) >= len(best[1]) and not (best[1] and cells == grid.rows[best[0]][1]):
            if twice:
                raise InputError(f"has two columns for {twice}; remove one, or choose with --column")
            if len(places) > len(best[1]) or not is_comment(cells[0]):
                best = (index, places)
    return best


def _read_columns(
    grid: Grid, header: int, places: dict[str, int], wanted: Mapping[str, Quantity], given_units: Mapping[str, str]
) -> Table:
    titles = grid.rows[header][1]
    numeric = [name for name in places if wanted[name].kind != "text"]
    rows = []
    for line, cells in grid.rows[header + 1 :]:
        if is_comment(cells[0]) or cells == titles:
            continue
        if any(cells[len(titles) :]) and is_number(cells[places[next(iter(places))]]) and grid.delimiter == ",":
            raise InputError(
                f"line {line} has more cells than the header; if its commas are decimal marks, separate with ';'"
            )
        rows.append((line, {name: cells[place] if place < len(cells) else "" for name, place in places.items()}))
    units = {name: split_header(titles[places[name]])[1] for name in numeric}

    def has_numbers(cells: dict[str, str]) -> bool:
        return any(is_number(cells[name]) for name in numeric) or not numeric

    first = {name: cell for name, cell in (rows[0][1] if rows else {}).items() if cell and name in numeric}
    worded = [cell for cell in first.values() if not is_number(cell)]
    if any(map(kind_of, worded)) and all(cell in worded or cell == "1" for cell in first.values()):  # a row of units
        for name, unit in first.items():
            known = UNITS[wanted[name].kind]
            if (
                units[name]
                and name not in given_units
                and known.get(simplified(unit)) != known.get(simplified(units[name]))
            ):
                raise InputError(
                    f"column '{titles[places[name]]}' has another unit below it, '{unit}'; keep one of them"
                )
        units |= first
        del rows[0]
    while rows and not has_numbers(rows[-1][1]):  # a footer
        rows.pop()
    rows = [(line, cells) for line, cells in rows if any(cells.values())]
    if not rows:
        raise InputError("has a header but no rows of numbers")
    units |= {name: unit for name, unit in given_units.items() if name in units}
    mark = decimal_mark((cell for _, cells in rows for cell in cells.values()), grid.delimiter)
    numbers = {}
    for name in numeric:
        column = [(line, cells[name]) for line, cells in rows]
        numbers[name] = _convert(column, titles[places[name]], wanted[name], units[name], mark)
        units[name] = "%" if any(cell.endswith("%") for _, cell in column) else units[name]
    others = [title for place, title in enumerate(titles) if title and place not in places.values()]
    text = {name: [cells[name] for _, cells in rows] for name in places if name not in numeric}
    return Table(
        numbers,
        text,
        {name: titles[place] for name, place in places.items()},
        units,
        [line for line, _ in rows],
        mark,
        others,
    )


def _convert(column: list[tuple[int, str]], title: str, quantity: Quantity, unit: str, mark: str) -> Floats:
    known = UNITS[quantity.kind]
    if simplified(unit) not in ("", "-") and simplified(unit) not in known:
        raise InputError(
            f"column '{title}' is in '{unit}', which is not a unit of {quantity.kind} that is known here "
            f"({EXAMPLES[quantity.kind]}); correct it, or override it with --unit"
        )
    factor, values = known.get(simplified(unit), 1), []
    for line, cell in column:
        value = to_number(cell, mark)
        if value is None and quantity.gaps and cell.casefold() in BLANKS:
            value = math.nan
        if value is None or (cell.endswith("%") and quantity.kind != "strain"):
            raise InputError(
                f"line {line}, column '{title}': {repr(cell[:40]) if cell else 'an empty cell'} is not a number"
            )
        values.append(value * (0.01 if cell.endswith("%") else factor))
    array = np.array(values)
    largest = np.abs(array[np.isfinite(array)]).max(initial=0)
    if quantity.kind == "strain" and largest > (5 if unit else 1):
        problem = (
            f"is a strain of {100 * largest:g} % in the unit given" if unit else "has no unit, and could be in % or µε"
        )
        raise InputError(
            f"column '{title}' reaches {largest / factor:g}, which {problem}; put the unit in the header, "
            f"as in '{split_header(title)[0]} [µε]', or pass --unit"
        )
    return array
