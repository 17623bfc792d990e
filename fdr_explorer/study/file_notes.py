"""Notes (warnings for the user) that come from comparing the p-values with other columns of their file."""

from collections.abc import Iterable, Iterator

from fdr_core import Note, Settings
from fdr_core.adjustment import METHODS
from fdr_core.analysis import GroupResult, SortedPValues
from fdr_core.checks import FILTERED_ADVICE, LowInformation, rank_correlation
from fdr_core.notes import counted, quoted
from fdr_explorer.columns.evidence.identifiers import find_identifier
from fdr_explorer.columns.evidence.profiles import profile
from fdr_explorer.columns.reading import Reading
from fdr_explorer.columns.roles import EFFECT_SCALES
from fdr_explorer.columns.weights_and_effects import why_no_sizes
from fdr_explorer.files.errors import listed
from fdr_explorer.files.table import Table
from fdr_explorer.study.definition import InputFile
from fdr_explorer.study.own_adjusted import OwnColumn

_SIDES = {"greater": "upper", "less": "lower"}
_HITS_END = 0.1
_ENOUGH_HITS = 30


def partial_note(table: Table, column: OwnColumn, group: str | None) -> Note:
    name, total = quoted(table.labels[column.index]), column.audit.total
    rows = (
        "the list has" if column.within is None else f"the largest group of {quoted(table.labels[column.within])} has"
    )
    implies = f"was adjusted over about {total:,}" if column.audit.recipe else f"needs at least {total:,}"
    seen = (
        f"The file's column {name} {implies} tests, but {rows} only {counted(column.n_rows, 'row')}. "
        "If part of a list is adjusted on its own, too many tests are significant."
    )
    if column.audit.recipe and column.in_same_family:
        return Note.of("filtered", seen, "Count the tests as the file does, or bring the full table.", group)
    return Note.of("filtered", seen, FILTERED_ADVICE, group)


def hits_note(reading: Reading, raw: SortedPValues) -> Note | None:
    """Return a note if the file seems to hold only the rows with the best results.

    The evidence is a tool that saves only its hits by default, or a related column of p-values that are all small.
    """
    near, seen = reading.near, ""
    if reading.tool and reading.tool.saves_hits and raw.p[-1] <= _HITS_END:
        seen = f"By default {reading.tool.name} saves only its hits, and no p-value here is above {raw.p[-1]:.2g}."
    elif raw.size >= _ENOUGH_HITS and near.holds_only_hits and raw.p[-1] > _HITS_END:
        for index in near.rivals:
            other = profile(reading.table, index)
            is_cut = other.holds_fractions and other.numbers.size >= near.n_tests and other.numbers.max() <= 0.05
            if (
                is_cut
                and find_identifier(
                    reading.table, index, reading.findings["group"], reading.findings["aggregate"]
                ).index
                == reading.identifier
                and (rank_correlation(other.values, near.p) or 0) > 0.5
            ):
                seen = f"Every p-value in {quoted(reading.table.labels[index])} is small, and these go with them."
    looks = "It looks as if only the best rows were saved, and then far too many are significant."
    return Note.of("filtered", f"{seen} {looks}", FILTERED_ADVICE, raw.label) if seen else None


def effect_column_notes(reading: Reading, settings: Settings) -> Iterator[Note]:
    """Yield a note if the settings need effect sizes and these are missing, or if their scale is only assumed."""
    if settings.uses_effects and (why := why_no_sizes(reading)):
        so = "None of its tests can be shown to exceed the minimum." if settings.min_effect else "It gets none."
        yield Note.of("no_effect", why, so, severity="warning")
    elif settings.min_effect and reading.effect is not None and (scale := reading.effect_scale) and scale.is_assumed:
        seen = (
            f"Nothing states the scale of {quoted(reading.table.labels[reading.effect])}. Its values are assumed to be "
            f"{EFFECT_SCALES[scale.key]}, because {scale.reason}. What the minimum effect means depends on that."
        )
        yield Note.of("assumed_scale", seen, "Set the scale of the effects to confirm or change it.")


def under_raw_note(table: Table, column: OwnColumn, result: GroupResult) -> Note:
    seen = (
        f"Most values in the file's own column {quoted(table.labels[column.index])} lie under their raw p-values. "
        "An adjustment makes p-values larger, although a q-value can be smaller."
    )
    return Note.of("adjusted_under_raw", seen, "Check that the two columns are not swapped.", result.group)


def agrees(column: OwnColumn, result: GroupResult) -> bool:
    """Whether the file's adjusted column uses the result's method, or Benjamini-Hochberg, over the same tests."""
    recipe = column.audit.recipe
    if recipe is None or column.within is not None or not recipe.stepped or recipe.pi0 < 1:
        return False
    adjustment = result.adjustment
    same_tests = (
        column.audit.n_counted == adjustment.tests.size and abs(recipe.n_tests / adjustment.n_tests - 1) < 0.005
    )
    return same_tests and recipe.method in ("bh", result.method.key)


def difference_note(table: Table, column: OwnColumn, n_theirs: int, result: GroupResult) -> Note:
    seen = (
        f"The file's own column {quoted(table.labels[column.index])} differs from the adjusted p-values here: at "
        f"{result.settings.threshold:g} it makes {n_theirs:,} significant, and this analysis {result.n_selected:,}."
    )
    return Note.of("differs_from_input", seen, _reason(table, column, result), result.group)


def _reason(table: Table, column: OwnColumn, result: GroupResult) -> str:
    """Return a sentence on how the file's adjusted column was calculated, as far as recomputing it has shown."""
    found, recipe = column.audit, column.audit.recipe
    if found.repeats_p:
        return "It only repeats the p-values, so either it is not adjusted or they already are."
    if recipe is None:
        return "No usual method reproduces it from these p-values."
    method = METHODS[recipe.method].label + (" without its step" if not recipe.stepped else "")
    if recipe.pi0 < 1:
        method = f"{method} times {recipe.pi0:.2g}, as q-values are,"
    if found.lies_under_p:
        method += " so that most of it lies under the raw p-values,"
    ours = f"and this analysis counts {result.family_size:,}"
    if column.within is not None:
        return f"It is {method} within each {quoted(table.labels[column.within])}."
    if column.pooled:
        return f"It is {method} over all groups together."
    if abs(recipe.n_tests / result.family_size - 1) < 0.005 and recipe.n_tests > found.n_counted:
        return f"It is {method} over the same total of tests."
    if recipe.n_tests > found.n_counted:
        return f"It is {method} over about {recipe.n_tests:,} tests, {ours}."
    if found.n_counted < result.size:
        n_empty = counted(result.size - found.n_counted, "test")
        return f"It is empty for {n_empty}, and is {method} over the other {found.n_counted:,}."
    if found.n_counted != result.family_size:
        return f"It is {method} over {counted(found.n_counted, 'test')}, {ours}."
    return f"It is {method} over the same tests."


def low_information_note(
    table: Table, column: int, found: LowInformation, group: str | None, weighted_by_it: bool
) -> Note:
    tests = "tests" if found.n_below is None else counted(found.n_below, "test")
    seen = (
        f"The {tests} with {quoted(table.labels[column])} under {found.cut:g} distort the "
        "histogram, as tests with little data do; the others look sound."
    )
    if weighted_by_it:
        return Note.of(
            "low_information", seen, "The weights allow for that; a local FDR does not.", group, severity="info"
        )
    advice = "The adjusted p-values are still valid. Leave these tests out before you estimate π0 or a local FDR."
    return Note.of("low_information", seen, advice, group)


def one_sided_note(table: Table, column: int, alternative: str) -> Note:
    seen = (
        f"The p-values are one-sided: each is the {_SIDES[alternative]} tail of {quoted(table.labels[column])}, "
        "so effects in the other direction lie near 1."
    )
    return Note.of("one_sided", seen, f"Set the sidedness to {alternative}, for right z-values and lower bounds.")


def left_out_note(reading: Reading, n_by_rules: int, n_by_file: int) -> Note:
    rules = listed([rule.text(reading.table) for rule in reading.rules])
    causes = [f"{n_by_rules:,} by the {'rules' if reading.rules[1:] else 'rule'} {rules}"] if reading.rules else []
    if n_by_file:
        causes.append(f"{n_by_file:,} for which the file has no adjusted value")
    return Note.of("left_out", f"Rows with a p-value that stay untested: {' and '.join(causes)}.")


def unread_sheet_notes(tables: Iterable[tuple[InputFile, Table]]) -> Iterator[Note]:
    """Name the sheets of each workbook that none of the comparisons comes from."""
    unread: dict[InputFile, list[str]] = {}
    for file, table in tables:
        unread[file] = [sheet for sheet in unread.get(file, table.sheets) if sheet != table.options.sheet]
    for file, sheets in unread.items():
        if sheets:
            seen = f"Sheets of {quoted(file.safe_name)} that were not read: {listed(sheets, 5)}."
            yield Note.of(
                "passed_over", seen, "A sheet is taken if it has a column named like raw p-values.", severity="info"
            )
