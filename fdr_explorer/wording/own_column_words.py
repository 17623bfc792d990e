"""The one line that says why a file's own adjusted column gives another count, or that the analysis now follows it."""

import re

from fdr_core.adjustment import METHODS
from fdr_core.analysis import GroupResult
from fdr_core.notes import Note, counted, quoted
from fdr_explorer.columns.evidence.profiles import profile
from fdr_explorer.columns.groups import unit_named_by
from fdr_explorer.columns.reading import Reading
from fdr_explorer.study.computed import Comparison
from fdr_explorer.study.own_adjusted import OwnColumn
from fdr_explorer.study.sorted_tests import SortedTests

_COUNTS = re.compile("basemean|count|cpm", re.IGNORECASE)
_ENSEMBL_GENE = re.compile(r"ENS[A-Z]*G\d{11}")


def difference_note(comparison: Comparison) -> Note | None:
    """The comparison's note that the file's own adjusted column makes other tests significant."""
    notes = comparison.analysis.notes
    return next((n for n in notes if n.code == "differs_from_input" and n.group == comparison.group), None)


def about_own_column(comparison: Comparison) -> str | None:
    """Say how the file's own adjusted column relates to the result. Return None if there is nothing to say."""
    tests, result = comparison.computed.sorted_tests(comparison.source), comparison.result
    labels = tests.reading.table.labels
    if difference_note(comparison) and (column := tests.differing_column(result)):
        subject = f"The file's {quoted(labels[column.index], 30)}"
        if column.audit.repeats_p:
            return f"{subject} only repeats the p-values, so either it is not adjusted or they already are."
        n_theirs = tests.own.selected_rows(column.index, result.group, result.settings.threshold).size
        gives = f"{subject} gives {n_theirs:,}{', but not the same ones' if n_theirs == result.n_selected else ''}"
        if column.audit.recipe is None:
            return f"{gives}, and no usual method reproduces it."
        causes = " and ".join(_causes(tests, column, result))
        return f"{gives}, because it {causes}." if causes else f"{gives}."
    if not (column := tests.to_match(result.group)):
        return None
    done = []
    if comparison.source.roles.match_file:
        left_out = _left_out(tests, column, result.group)
        if left_out:
            done.append(f"leaves out {left_out}")
        if has_total(column):
            done.append(f"counts {result.n_tests:,} tests")
    if groups_as_file(comparison):
        done.append(f"adjusts within each {quoted(labels[tests.reading.columns['group'] or 0], 30)}")
    return f"Like the file's {quoted(labels[column.index], 30)}, this analysis {' and '.join(done)}." if done else None


def groups_as_file(comparison: Comparison) -> bool:
    """Whether the user has chosen to adjust within groups, and the file's own adjusted column does the same."""
    computed, source = comparison.computed, comparison.source
    is_chosen = bool(source.roles["group"] and comparison.reading.groups) and not computed.is_pooled
    return is_chosen and computed.sorted_tests(source).to_match(comparison.group) is not None


def has_total(column: OwnColumn) -> bool:
    """Whether the column was adjusted over more tests than it has values for."""
    return column.audit.total > column.audit.n_counted


def _causes(tests: SortedTests, column: OwnColumn, result: GroupResult) -> list[str]:
    """Each way in which the adjustment that reproduces the column differs from ours, to follow "because it"."""
    causes, recipe = [], column.audit.recipe
    if recipe is None:
        return []
    if recipe.pi0 < 1:
        causes.append(f"holds q-values with π0 = {recipe.pi0:.2g}")
    elif not recipe.stepped:
        causes.append("omits the last step of Benjamini-Hochberg")
    elif recipe.method != result.method.key:
        causes.append(f"uses {METHODS[recipe.method].label}")
    if column.within is not None:
        causes.append(f"adjusts within each {quoted(tests.reading.table.labels[column.within], 30)}")
    elif column.pooled:
        causes.append("adjusts all groups together")
    elif result.is_pooled:
        causes.append("adjusts this list alone")
    elif abs(recipe.n_tests - result.family_size) > 0.005 * result.family_size * has_total(column):
        is_only_rows = not (has_total(column) or tests.left_out is not None or result.n_tests > result.size)
        left_out = _left_out(tests, column, result.group) if is_only_rows else ""
        about = "about " if has_total(column) else ""
        causes.append(f"leaves out {left_out}" if left_out else f"counts {about}{counted(recipe.n_tests, 'test')}")
    return causes


def _left_out(tests: SortedTests, column: OwnColumn, group: str | None) -> str:
    """Describe the tests for which the column is empty, such as "2,161 low-count genes". It is empty for none."""
    n_empty, amount = tests.own.left_empty(column.index, group)
    if not n_empty:
        return ""
    noun = _row_noun(tests.reading)
    if amount is None:
        return counted(n_empty, noun)
    label = tests.reading.table.labels[amount]
    if _COUNTS.search(label):
        return counted(n_empty, f"low-count {noun}")
    return f"{counted(n_empty, noun)} with low {quoted(label, 30)}"


def _row_noun(reading: Reading) -> str:
    """Call a row a gene or a protein only if its name shows that, and each row has its own."""
    if reading.identifier is None:
        return "row"
    names = profile(reading.table, reading.identifier)
    if len(set(names.examples)) < len(names.examples) or reading.columns["aggregate"] is not None:
        return "row"
    is_ensembl = bool(names.examples) and all(_ENSEMBL_GENE.match(name) for name in names.examples)
    return "gene" if is_ensembl else unit_named_by(reading.table, reading.identifier) or "row"
