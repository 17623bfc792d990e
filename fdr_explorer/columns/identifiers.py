"""Which column names the tests."""

from fdr_explorer.columns.p_column import Tests
from fdr_explorer.files import names
from fdr_explorer.files.cells import is_word
from fdr_explorer.files.table import Table


def find_identifier(table: Table, tests: Tests | None) -> int | None:
    others = [i for i in range(len(table.names)) if tests is None or i != tests.column]
    for pattern in names.IDENTIFIERS:
        for i in others:
            if names.matches(pattern, table.names[i]) and len(set(table.sample(i))) > min(1, table.n_rows - 1):
                return i
    if others[:1] == [0] and not table.names[0]:
        return 0
    # Otherwise the first column of words that mostly differ.
    for i in others[:50]:
        sample = table.sample(i)
        if sum(map(is_word, sample)) > len(sample) / 2 and len(set(sample)) > len(sample) / 4:
            return i
    return None
