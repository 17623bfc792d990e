"""The captions of the figures that go into papers."""

from fdr_core.notes import counted
from fdr_explorer.formatting import ranked_by
from fdr_explorer.study.results import Comparison
from fdr_explorer.study.selection import directions
from fdr_explorer.wording.significance import Significance

_SERIES = (
    "Grey circles are raw p-values, blue triangles adjusted p-values, orange diamonds FDR estimates, and green squares "
    "their lower bounds."
)


def selection(comparison: Comparison) -> str:
    result = comparison.result
    significance, found = Significance.of(comparison), directions(comparison)
    rule = f"{'weighted ' * result.is_weighted}{result.method.label}, with {significance.criterion}"
    if significance.gene:
        rule = f"{result.method.label} by {significance.gene} and then within each, with {significance.criterion}"
    where = "" if comparison.name is None else f" in {comparison.name}"
    sides = f": {found[0]:,} up and {found[1]:,} down" if found and result.n_selected else ""
    doubt = "[Do not report this yet: the list has a critical note.] " * (not significance.trusted)
    count = counted(result.n_selected, "is", "are")
    return f"{doubt}Of {counted(result.n_tests, 'test')}{where}, {count} significant ({rule}){sides}."


def _told_by(comparison: Comparison) -> str:
    return "Shading marks the selected tests" if comparison.result.cuts_by_p else "Open markers are not selected"


def rank(comparison: Comparison, first: int, last: int) -> str:
    ranked = ranked_by(comparison.result)
    dotted = f", and the dotted one the largest {ranked} that meets it at each rank" * (
        not comparison.result.aggregation
    )
    return (
        f"Error rates against the rank of {ranked}, for ranks {first:,} to {last:,}. {_SERIES} {_told_by(comparison)}; "
        f"the dashed line is the threshold{dotted}. " + selection(comparison)
    )


def z(comparison: Comparison) -> str:
    return (
        f"Error rates against the z-value that each p-value implies. {_SERIES} {_told_by(comparison)}, and the dashed "
        f"line is the threshold. {selection(comparison)}"
    )


def volcano(comparison: Comparison, x_title: str) -> str:
    result = comparison.result
    cuts = ["the largest p-value that passes"] * bool(
        result.is_in_p_order and not result.aggregation and result.n_passing
    )
    cuts += ["the minimum effect"] * bool(result.settings.min_effect)
    lines = f" Dashed lines mark {' and '.join(cuts)}." * bool(cuts)
    return (
        f"Volcano plot of −log10 p against {x_title}. Selected tests are red if they go up, and blue if down.{lines} "
        + selection(comparison)
    )
