"""Which column holds the signed effects, and their numbers."""

from fdr_explorer.columns.p_column import Tests
from fdr_explorer.columns.sampling import sample_numbers
from fdr_explorer.files import names
from fdr_explorer.files.names import Kind, kind_of
from fdr_explorer.files.table import Table


def find_effect(table: Table, tests: Tests | None) -> int | None:
    """The effect whose name shares most with the p-values'; of equals, the nearest."""
    if tests is None:
        return None
    p_column = tests.column
    own = set(names.words(table.names[p_column]).split())

    def kinship(i: int) -> tuple[int, int, bool]:
        return len(own & set(names.words(table.names[i]).split())), -abs(i - p_column), i < p_column

    for pattern in names.SIGNED_EFFECTS:
        found = [
            i
            for i, name in enumerate(table.names)
            if i != p_column and names.matches(pattern, name) and _may_be_effect(name) and sample_numbers(table, i).size
        ]
        if found:
            return max(found, key=kinship)
    return None


def _may_be_effect(name: str) -> bool:
    spread = names.matches(r"\b(se|sd|err\w*|ci|lower|upper|abs)\b", name)
    return kind_of(name) in (Kind.OTHER, Kind.DECOY) and not spread


def holds_ratios(table: Table, index: int) -> bool:
    """Whether the effects are ratios. Some tools write a half as −2, which has its sign already."""
    return names.matches(names.RATIOS, table.names[index]) and not (sample_numbers(table, index) < 0).any()
