"""The evidence for which column holds the standard errors of a comparison's effects."""

from collections.abc import Iterator

import numpy as np

from fdr_core.arrays import Floats
from fdr_core.checks import rank_correlation, tracking
from fdr_explorer.columns.evidence.effect_scales import centred, has_size
from fdr_explorer.columns.evidence.neighbours import TRACKS, Neighbours
from fdr_explorer.columns.evidence.profiles import profile
from fdr_explorer.columns.evidence.weighing import Clue, Finding, standing, weigh


def sibling_effects(near: Neighbours, effect: int) -> list[int]:
    """Other columns of effects that share these p-values, as when one test covers several groups."""
    if near.rivals or near.owns(effect):
        return []
    own, alike = centred(near, effect), near.holding(near.headers.names[effect].quantity or "effect")
    return [i for i in alike if (rank_correlation(own, centred(near, i)) or 1.0) < 0.9]


def find_standard_error(near: Neighbours, effect: int | None) -> Finding:
    """Find the column of the effects' standard errors, or else one of t- or z-scores from which they follow."""
    if effect is None or not has_size(near.table, effect):
        return Finding(None, "there are no effect sizes")
    sizes = np.abs(centred(near, effect))

    def clues(index: int) -> Iterator[Clue]:
        if index == effect or not profile(near.table, index).is_numeric:
            return
        name, is_score = near.headers.names[index], holds_scores(near, index)
        fit = tracking(sizes / as_errors(near, index, profile(near.table, index).values, sizes), near.strength)
        if fit > 0.9:
            # The statistic of a likelihood ratio or an F test ranks the tests perfectly too, so errors come first.
            yield Clue(3 + fit if is_score else 6 + fit, "with the effects it ranks the tests as the p-values do")
        elif name.is_plain and not name.terms[-1].startswith("score") and (near.owns(index) or not near.rivals):
            yield Clue((1 if is_score else 5 if fit > TRACKS else 2) + fit / 10, "its name says so")

    with np.errstate(all="ignore"):
        best = standing(weigh(near.holding("error", "z", "t", "statistic", roles=("se",)), clues))
    return Finding(best[0].index, best[0].reason) if best else Finding(None, "no column is named like one")


def holds_scores(near: Neighbours, index: int) -> bool:
    """Whether the column taken for the standard errors holds t- or z-scores, rather than the errors themselves."""
    if near.headers.names[index].quantity == "error":
        return False
    return not has_size(near.table, index) or bool((profile(near.table, index).values < 0).mean() > 0.05)


def as_errors(near: Neighbours, index: int, values: Floats, effects: Floats) -> Floats:
    """Convert some `values` of this column to standard errors: as they are, or |effect/score| if they are scores."""
    with np.errstate(all="ignore"):
        return np.abs(effects / values) if holds_scores(near, index) else values
