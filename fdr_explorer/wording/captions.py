"""What a figure's caption says of the result: how many tests are significant, and whether that can be trusted."""

from fdr_core.notes import counted
from fdr_explorer.study.computed import Comparison
from fdr_explorer.study.decision import Decision
from fdr_explorer.wording import significance


def selection(comparison: Comparison) -> str:
    decision, counts = comparison.decision, comparison.decision.counts
    method = f"weighted {decision.method.label}" if decision.is_weighted else decision.method.label
    if decision.gene:
        method += f" by {decision.gene} and then within each"
    where = "" if comparison.name is None else f" in {comparison.name}"
    sentence = (
        f"Of {counted(counts.n_tests, 'test')}{where}, {counted(counts.n_significant, 'is', 'are')} significant "
        f"({method}, with {significance.criterion(decision)})"
    )
    if counts.directions and counts.n_significant:
        sentence += f": {counts.directions[0]:,} up and {counts.directions[1]:,} down"
    return hedged(decision, f"{sentence}.")


def hedged(decision: Decision, caption: str) -> str:
    """Put a warning before a caption about what is significant, if that cannot be trusted."""
    if decision.trusted:
        return caption
    faulty = "a list" if decision.is_several else "the list" if decision.n_faulty else "its family"
    return f"[Do not report this yet: {faulty} has a critical note.] {caption}"
