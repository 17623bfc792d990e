"""What a file takes over from the study that it is added to."""

import contextlib
from collections.abc import Sequence

from fdr_core.errors import RefusalError
from fdr_explorer.study.definition import Input
from fdr_explorer.study.results import Results


def counted_like(earlier: Sequence[Input], added: Input, results: Results) -> Input:
    """Return the added input with the gene column by which the earlier ones are counted, if it has one of that name.

    A study is counted by gene in all its comparisons or in none. A position is not taken over, since in another
    table it may hold anything.
    """
    for source in earlier:
        # A file that cannot be read stays as it is, and the page then names the cause.
        with contextlib.suppress(RefusalError):
            if (index := results.reading(source).columns["aggregate"]) is not None:
                name = results.table(source).names[index]
                if name and (table := results.table(added)).names.count(name) == 1:
                    return added.with_roles(aggregate=table.reference(table.names.index(name)))
    return added
