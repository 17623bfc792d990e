"""Several comparisons in brief, and what can be said of their overlaps."""

from collections.abc import Sequence
from typing import Any

from fdr_core import Analysis
from fdr_core.notes import counted, quoted
from fdr_core.references import BENJAMINI_HELLER
from fdr_explorer.study.matching import Matched
from fdr_explorer.study.overlap import Intersection, conjunction_method
from fdr_explorer.study.results import Results
from fdr_explorer.study.selection import directions
from fdr_explorer.wording.significance import noun, promise
from fdr_explorer.wording.verdict import brief_verdict

NO_DIFFERENCE = (
    "Selected in one and not in another is no evidence of a difference: the other may have just missed the cut."
)


def overview_rows(results: Results) -> list[dict[str, Any]]:
    """A row for each comparison. Up and down are left out if none has a direction."""
    rows, title = [], noun(results).capitalize()
    for comparison, result in zip(results.comparisons, results.group_results, strict=True):
        up, down = directions(comparison) or (None, None)
        counts = {"Tests": result.n_tests, "Selected": result.n_selected, "Up": up, "Down": down}
        about = {
            "Verdict": brief_verdict(result),
            "p-value cut": result.p_cut if result.cuts_by_p else None,
            "π0": result.pi0.value,
        }
        rows.append({title: comparison.name, **counts, **about})
    unsigned = all(row["Up"] is None for row in rows)
    return [{name: cell for name, cell in row.items() if not (unsigned and name in ("Up", "Down"))} for row in rows]


def about_matching(matched: Matched) -> str:
    n, in_all = len(matched.comparisons), matched.n_in_all
    where = "both" if n == 2 else f"all {n:,}"
    if in_all == matched.size:
        return f"All {counted(in_all, 'feature')} matched in {where}."
    sentence = f"Of {counted(matched.size, 'feature')}, {in_all:,} matched by name in {where}"
    sentence += "." if n == 2 else f", and {matched.n_in_several:,} in at least two."
    if matched.n_ambiguous:
        example = f", such as {quoted(matched.ambiguous_example)}" if matched.ambiguous_example else ""
        rows = counted(matched.n_ambiguous, "row has", "rows have")
        sentence += f" {rows} an empty or repeated name{example}; each stands alone, and is never merged."
    return sentence


def members_of(intersection: Intersection, names: Sequence[str], most: int = 4) -> str:
    """An intersection in words."""
    chosen = [names[member] for member in intersection.members]
    if len(chosen) == len(names):
        return "Both" if len(names) == 2 else f"All {len(names):,}"
    if len(chosen) > most:
        return f"Only {', '.join(chosen[:most])} and {len(chosen) - most:,} more"
    return f"Only {' and '.join(chosen)}"


def conjunction_headline(analysis: Analysis | None, at_least: int, n: int) -> str:
    where = ("both" if n == 2 else f"all {n:,}") if at_least == n else f"at least {at_least:,} of these {n:,}"
    if analysis is None:
        return f"No feature was tested in {where}."
    count = analysis.result_of().n_selected
    return f"{counted(count, 'feature is', 'features are')} shown to be real in {where}."


def about_conjunction(results: Results) -> str:
    settings = results.study.settings
    method = conjunction_method(settings)
    on_raw = " of the raw p-values, without weights or a least effect" * bool(
        results.is_weighted or settings.min_effect
    )
    return (
        f"This is a partial conjunction test ({BENJAMINI_HELLER.short}){on_raw}, adjusted by {method.label}, so "
        f"{promise(method, settings.threshold, 'these features')}. Their effects may differ in direction. "
        "The overlap in a Venn diagram promises less: a feature that is "
        "real in one comparison needs only a false finding in another to land there."
    )
