"""Several families adjusted as one, each keeping its own rows and notes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fdr_core.analysis.adjusted import Adjustment
from fdr_core.analysis.family import Family
from fdr_core.analysis.family_result import FamilyResult
from fdr_core.analysis.prepared import family_of
from fdr_core.analysis.result import Analysis
from fdr_core.analysis.settings import Settings
from fdr_core.arrays import Ints
from fdr_core.notes import Note, by_urgency
from fdr_core.sorting import sort_with_order


@dataclass(frozen=True, eq=False)
class Pool:
    """The tests of several families in one ascending list."""

    tests: Family
    members: list[Ints]
    """For each family, where its ascending tests stand in that list."""

    @classmethod
    def of(cls, families: Sequence[Family]) -> "Pool":
        p, logs = np.concatenate([family.p for family in families]), None
        starts = np.cumsum([0, *(family.size for family in families)])
        if any(family.exact_log10.size for family in families):
            logs = np.full(p.size, np.nan)
            for start, family in zip(starts, families, strict=False):
                logs[start : start + family.exact_log10.size] = family.exact_log10
        tests = family_of(None, *sort_with_order(p), logs)
        positions = np.empty(p.size, dtype=np.int32)
        positions[tests.rows] = np.arange(p.size, dtype=np.int32)
        return cls(tests, np.split(positions, starts[1:-1]))


def as_one_family(pool: Pool, analyses: Sequence[Analysis], settings: Settings) -> list[Analysis]:
    """The analyses whose families make up `pool`, with one adjustment and one π0 for all."""
    families = [result for analysis in analyses for result in analysis.families]
    total = sum(result.n_tests for result in families if result.size)
    whole = replace(settings, n_tests=total if total > pool.tests.size else None)
    pi0 = pool.tests.pi0(whole.pi0, whole.tuning, whole.n_tests, any(result.filtered for result in families))
    adjustment, members = Adjustment.run(pool.tests, whole), iter(pool.members)

    def with_shared_pi0(notes: tuple[Note, ...]) -> tuple[Note, ...]:
        return by_urgency((*(note for note in notes if note.code not in ("few_tests", "pi0_fallback")), *pi0.notes))

    def pooled(result: FamilyResult) -> FamilyResult:
        return replace(
            result, adjustment=adjustment, members=next(members), pi0=pi0, notes=with_shared_pi0(result.notes)
        )

    return [replace(a, families=tuple(map(pooled, a.families)), notes=with_shared_pi0(a.notes)) for a in analyses]
