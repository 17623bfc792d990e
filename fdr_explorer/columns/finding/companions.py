"""Other columns that say something about the tests: their sidedness, and how much data lies behind each."""

from fdr_core.checks.association import tail_of
from fdr_explorer.columns.finding.sampling import aligned_numbers, aligned_rows, sample_numbers
from fdr_explorer.columns.tests import Tests
from fdr_explorer.files import names
from fdr_explorer.files.table import Table


def one_tail(table: Table, tests: Tests) -> tuple[int, str] | None:
    """The column of the statistic of which the p-values are one tail, and the alternative."""
    if tests.scale == "z":
        return None
    p = tests.p_values(aligned_rows(table))
    for index, name in enumerate(table.names):
        if names.matches(names.SIGNED_EFFECTS[-1], name) and (tail := tail_of(p, aligned_numbers(table, index))):
            return index, tail
    return None


def amount_columns(table: Table) -> list[int]:
    """The columns such as a mean count or an allele frequency, the likeliest first."""
    found = (i for pattern in names.AMOUNTS for i, name in enumerate(table.names) if names.matches(pattern, name))
    return [index for index in found if sample_numbers(table, index).size]
