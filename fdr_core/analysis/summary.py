"""The answer in numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fdr_core.adjustment.methods import is_selected
from fdr_core.analysis.columns import columns_at, logarithms_at
from fdr_core.analysis.family_result import FamilyResult
from fdr_core.arrays import TINY, Bools, Ints


@dataclass(frozen=True, kw_only=True)
class Summary:
    """The answer in numbers. With groups, the overall summary has no single `p_cut` or `pi0`."""

    group: str | None
    n_listed: int
    """Rows with a p-value."""
    n_tests: int
    """m: the listed tests, or the stated total."""
    n_selected: int
    n_selected_by_q: int
    n_fdr_above_threshold: int
    """Selected tests whose own FDR estimate exceeds the threshold."""
    n_under_bound: int
    """Selected tests whose FDR estimate lies under their lower bound."""
    p_cut: float | None
    """The largest selected p-value."""
    pi0: float | None
    trusted: bool
    """False if a critical note applies."""


def summarize(result: FamilyResult) -> Summary:
    above, under = fdr_marks(result, result.selected_places)
    return Summary(
        group=result.family.label,
        n_listed=result.n_listed,
        n_tests=result.n_tests,
        n_selected=result.n_selected,
        n_selected_by_q=result.n_selected_by_q(result.pi0.value),
        n_fdr_above_threshold=int(above.sum()),
        n_under_bound=int(under.sum()),
        p_cut=result.p_cut,
        pi0=result.pi0.value,
        trusted=result.trusted,
    )


def add_up(parts: Sequence[Summary]) -> Summary:
    """The summary of several families together."""
    if len(parts) == 1:
        return parts[0]
    counts: dict[str, Any] = {
        name: sum(getattr(part, name) for part in parts) for name in vars(parts[0]) if name.startswith("n_")
    }
    return Summary(group=None, p_cut=None, pi0=None, trusted=all(part.trusted for part in parts), **counts)


def fdr_marks(result: FamilyResult, places: Ints) -> tuple[Bools, Bools]:
    """Which tests are selected despite an FDR estimate above the threshold, and whose lies under its bound."""
    columns = columns_at(result, places)
    above = columns["selected"] & ~is_selected(columns["fdr"], result.settings.threshold)
    under = columns["fdr"] < columns["fdr_lower_bound"]
    if (tiny := columns["raw_p"] < TINY).any():
        logs = logarithms_at(result, places[tiny])
        under[tiny] = logs["fdr"] < logs["fdr_lower_bound"]
    return above, under
