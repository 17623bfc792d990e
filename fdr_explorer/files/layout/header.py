"""Finds the header row of a table, and matches its names to the columns."""

from collections.abc import Sequence
from itertools import zip_longest

from fdr_explorer.files.cells import is_number, is_word, parse_cell
from fdr_explorer.files.layout.rows import Body, Row, filled_width, is_blank, is_comment
from fdr_explorer.files.names import names_a_test, names_identifiers, names_numbers, read_name

_MOST_SETTINGS_ROWS = 30


def find_header(rows: Sequence[Row], body: Body) -> int | None:
    """The index of the header row, or None if there is none.

    It is the row that best puts words above the columns of numbers. Of equally good rows, the last before the data
    wins.
    """
    width, numeric, filled = body.width, body.numeric, body.filled_width
    best: tuple[tuple[bool, bool, bool, int], int] | None = None
    data_rows = 0
    for i, row in enumerate(rows):
        if is_blank(row):
            continue
        if best is None and not data_rows and _heads_a_matrix(row, body):
            return i
        cells = _without_lone_mark(row, width)
        # A header one field short stands one place to the left of its columns.
        over_numbers = body.over_numbers(["", *cells] if len(cells) == width - 1 else cells)
        n_words = sum(map(is_word, over_numbers))
        named = bool(n_words or not numeric) and any(map(names_a_test, cells))
        mostly_numbers = sum(map(is_number, over_numbers)) > n_words
        if numeric and (not n_words or (mostly_numbers and not named)):
            data_rows += not is_comment(row) and (mostly_numbers or len(row) == width == 1)
            if data_rows > _MOST_SETTINGS_ROWS or (data_rows > 2 and best and all(best[0][:3])):
                break
            continue
        n_filled = sum(bool(cell.strip()) for cell in cells)
        fits = len(cells) >= width - 1 and filled_width(cells) <= width
        if n_filled < min(2, filled - 1) or (data_rows and not named):
            continue
        if is_comment(row) and (not fits or (width == 1 and not named)):
            continue
        score = (named, fits, not is_comment(row), n_filled)
        if best is None or score > best[0] or (score == best[0] and numeric and not data_rows):
            best, data_rows = (score, i), 0
    return None if best is None else best[1]


def _heads_a_matrix(row: Row, body: Body) -> bool:
    """Whether a row of numbers, such as doses, is a matrix's header: an empty corner, and then the rows' names."""
    across, down = [cell.strip() for cell in row[1:]], set(body.column(0)) - {""}
    if row[0].strip() or len(across) != body.width - 1 or not all(map(is_number, across)):
        return False
    return len(set(across)) == len(across) and len(down.intersection(across)) >= max(2, len(down) - 1)


def _without_lone_mark(row: Row, width: int) -> Row:
    return row[1:] if len(row) > width and row[0].strip() == "#" else row


def aligned_names(header: Row, body: Body) -> tuple[list[str], bool]:
    """The column names, and whether the header is one field short because R wrote row names."""
    names = [name.strip() for name in _without_lone_mark(header, body.width)]
    shifted = False
    if names and names[0] and filled_width(names) < body.width:
        gain = _fit_of(["", *names], body) - _fit_of(names, body)
        lacks_a_name = filled_width(names) < body.filled_width
        one_short = len(names) == body.width - 1 and lacks_a_name
        # A spreadsheet pads a short header when it saves, and then only the names' fit to the columns shows the shift.
        shifted = (gain > 0 and (lacks_a_name or len(names) < body.width) and _all_differ(body.column(0))) or (
            gain >= 0 and one_short
        )
    names = ([""] if shifted else []) + names[: filled_width(names)]
    return names + [""] * (body.width - len(names)), shifted


def _all_differ(cells: list[str]) -> bool:
    return len(set(cells)) > len(cells) / 2


def _fit_of(names: list[str], body: Body) -> int:
    """Score how well these names match the columns' contents, such as a p-value's name over numbers from 0 to 1."""
    fit = 0
    for j, name in enumerate(names[: body.width]):
        cells = body.column(j)
        counts_up = j == 0 and all(cell.isdecimal() for cell in cells) and len(set(cells)) == len(cells)
        if names_identifiers(name):
            fit += j in body.worded or counts_up
        elif names_numbers(name):
            fit -= j in body.worded or counts_up or (_names_probabilities(name) and not _are_probabilities(cells))
    return fit


def _names_probabilities(name: str) -> bool:
    read = read_name(name)
    return read.quantity == "p" and read.is_plain and not read.logarithm


def _are_probabilities(cells: list[str]) -> bool:
    inside = [0 <= cell.number <= 1 for cell in map(parse_cell, cells) if cell]
    return sum(inside) >= 0.9 * len(inside)


def continues_header(names: list[str], row: Row, body: Body) -> bool:
    """Whether a row holds the lower names of a header whose upper names span several columns."""
    cells = body.over_numbers(row)
    if is_comment(row) or not cells or not all(is_word(cell) and cell[0] not in "([<" for cell in cells):
        return False
    pairs = [(names[j], row[j].strip()) for j in body.numeric if j < len(row)]
    spread = len({upper for upper, _ in pairs}) < len(set(pairs)) == len(pairs)
    return spread or any(not names[j] and row[j].strip() for j in body.numeric if 0 < j < len(row))


def joined_names(upper: list[str], lower: Row) -> list[str]:
    names, spanning = [], ""
    for top, bottom in zip_longest(upper, map(str.strip, lower), fillvalue=""):
        spanning = top or (spanning if bottom else "")
        names.append(f"{spanning} {bottom}".strip())
    return names[: len(upper)]


def with_names_from_above(names: list[str], above: Row, body: Body) -> list[str]:
    """The names, with their gaps filled from the row above if that names most columns, as under merged cells."""
    upper = [cell.strip() for cell in above[: len(names)]]
    gaps = [j for j, cell in enumerate(upper) if cell and not names[j] and cell not in names and any(body.column(j))]
    if is_comment(above) or len(gaps) < 2 or len(gaps) < sum(map(bool, upper)) / 2:
        return names
    return [upper[j] if j in gaps else name for j, name in enumerate(names)]
