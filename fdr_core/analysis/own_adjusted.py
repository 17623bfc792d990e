"""Explains why a file's own adjusted column differs from ours."""

from dataclasses import dataclass

import numpy as np

from fdr_core.analysis.family_result import FamilyResult
from fdr_core.arrays import Floats, Ints
from fdr_core.notes import Note, quoted


@dataclass(frozen=True, eq=False)
class TheirColumn:
    """A file's adjusted values at some places of a family, with the rounding of its text."""

    name: str
    places: Ints
    values: Floats
    rounding: Floats
    p_rounding: Floats


def agrees(theirs: TheirColumn, result: FamilyResult) -> bool:
    return _matches(theirs, result.family.p[theirs.places], result.adjusted[theirs.places], result.n_tests)


def lies_above_p(theirs: TheirColumn, p: Floats) -> bool:
    """Whether the column is a real adjustment of these p-values, which shows that they are raw."""
    present = ~np.isnan(theirs.values)
    return bool(present.any() and np.mean(theirs.values[present] > p[theirs.places][present]) > 0.5)


def difference_note(theirs: TheirColumn, result: FamilyResult) -> Note | None:
    if np.isnan(theirs.values).all() or agrees(theirs, result) or agrees(theirs, result.bh):
        return None
    seen = f"The file's column {quoted(theirs.name)} differs from the adjusted p-values here."
    return Note("differs_from_input", "info", seen, _explanation(theirs, result), result.family.label)


def _explanation(theirs: TheirColumn, result: FamilyResult) -> str:
    p, bh = result.family.p[theirs.places], result.bh.adjusted[theirs.places]
    if np.isnan(theirs.values).any():
        return (
            "It is empty for some rows that have a p-value, so its tool counted fewer tests: DESeq2 first "
            "sets aside genes with low mean counts. Both are valid; report one."
        )
    if (total := _constant_ratio(theirs, p, p)) and total > 1.5:
        return (
            f"It is Bonferroni over about {total:,.0f} tests, as Seurat computes it over all genes. "
            "If this list is part of that many, give that total."
        )
    if ratio := _constant_ratio(theirs, p, bh):
        if ratio < 1:
            return f"It looks like q-values with π0 = {ratio:.2g}."
        return (
            f"It looks like Benjamini-Hochberg over about {ratio * result.n_tests:,.0f} tests. "
            "If this list is part of that many, give that total."
        )
    return (
        "Its tool used another method, another set of tests, or separate groups. DESeq2 filters by mean "
        "count first; Seurat uses Bonferroni over all genes."
    )


def _constant_ratio(theirs: TheirColumn, p: Floats, basis: Floats) -> float | None:
    """The factor that turns `basis` into the file's values, judged on the stronger half of the tests."""
    usable = (theirs.values < 1) & (theirs.values > 5 * theirs.rounding) & (p > 5 * theirs.p_rounding)
    ratios = theirs.values[usable] / basis[usable]
    ratios = ratios[: max(3, ratios.size // 2)]
    if ratios.size < 3:
        return None
    ratio = float(np.median(ratios))
    return ratio if np.mean(np.abs(ratios / ratio - 1) < 0.02) > 0.8 and abs(ratio - 1) > 0.02 else None


def _matches(theirs: TheirColumn, p: Floats, ours: Floats, n_tests: int) -> bool:
    # The adjustment magnifies the rounding of p by as much as it magnifies p.
    magnified = theirs.p_rounding * np.divide(ours, p, out=np.full(p.size, float(n_tests)), where=p > 0)
    close = np.abs(theirs.values - ours) <= 0.01 * ours + theirs.rounding + magnified + 1e-300
    return bool(close.mean() >= 0.98)
