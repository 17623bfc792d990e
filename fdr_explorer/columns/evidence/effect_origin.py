"""Finds signs in a table that its effects were shrunk, or that its tests are moderated or against a minimum effect."""

import re

import numpy as np

from fdr_core.arrays import Floats
from fdr_core.checks import rounding_of
from fdr_core.effects import Origin
from fdr_core.notes import quoted
from fdr_core.zvalues import z_from_p
from fdr_explorer.columns.evidence.effect_scales import centred
from fdr_explorer.columns.evidence.neighbours import Neighbours
from fdr_explorer.columns.evidence.profiles import profile
from fdr_explorer.columns.evidence.tools import header_key

_FEWEST = 20
_EFFECT, _SHRUNK = r"(log2?|l2?)?(fc|foldchange)|beta|effect", r"(lfc)?shr[iu]nk(en|ed|age)?|apeglm|ashr"
_NAMED_SHRUNK = re.compile(rf"({_SHRUNK})+({_EFFECT})|({_EFFECT})({_SHRUNK})+")
"""The whole name must match, since a mutant or a trait can be called shrunken too."""
_LIMMAS_OWN = ("aveexpr", "adjpval")


def find_origin(near: Neighbours, effect: int, error: int | None) -> Origin:
    """Collect the evidence on how one comparison was computed, given the columns of its effects and standard errors."""
    labels, tool = near.table.labels, near.listing.tool if near.listing else None
    marks = [i for i in near.headers.holding(roles=("effect",)) if header_key(labels[i]).count("unshrunklogfc")]
    of_treat = next((i for i in marks if near.may_own(i)), None)
    not_ordinary = ""
    if tool and not tool.ordinary_t:
        not_ordinary = f"the table has the headers of {tool.name}, whose tests are not ordinary t-tests"
    elif any(header_key(label) in _LIMMAS_OWN for label in labels):
        not_ordinary = "the table has headers of limma, whose moderated tests have more than the group sizes give"
    return Origin(
        shrunk=_why_shrunk(near, effect, error),
        thresholded="" if of_treat is None else f"only glmTreat writes the column {quoted(labels[of_treat])}",
        not_ordinary_t=not_ordinary,
    )


def _why_shrunk(near: Neighbours, effect: int, error: int | None) -> str:
    table = near.table
    if _NAMED_SHRUNK.fullmatch(header_key(table.labels[effect])):
        return f"their column is named {quoted(table.labels[effect])}"
    effects = centred(near, effect)
    if error is not None and near.listing and near.listing.tool.name == "DESeq2":
        for index in near.holding(roles=("statistic",)):
            if _miss_their_statistic(effects, profile(table, error).values, profile(table, index).values):
                return f"divided by their errors they no longer give {quoted(table.labels[index])}"
    means = [i for i in near.holding("mean") if header_key(table.labels[i]) == "basemean"]
    if not means:
        return ""
    z, count = z_from_p(near.p, "two-sided"), profile(table, means[0]).values
    with np.errstate(all="ignore"):
        implied = np.where((z > 0.1) & (effects != 0), np.abs(effects) / z, np.nan)

    def typical(among: np.ndarray) -> float:
        values = implied[among & np.isfinite(implied)]
        return float(np.median(values)) if values.size >= _FEWEST else np.nan

    # An effect over its z is its standard error, which is always larger for a gene with hardly any reads.
    if typical((z < 3) & (count < 1.5)) < typical((z < 3) & (count > 3) & (count < 30)):
        return "at equal p-values, the genes with the fewest reads have smaller effects than the others"
    if error is None and typical(z > 3) > 3 * typical(z < 1):
        return "the effects of the weak tests are far nearer to 0 than their p-values imply"
    return ""


@np.errstate(all="ignore")
def _miss_their_statistic(effects: Floats, errors: Floats, statistics: Floats) -> bool:
    """Whether effect over error is near the Wald statistic but not equal to it, as after lfcShrink's "normal"."""
    known = np.isfinite(effects / errors / statistics) & (effects != 0)
    if known.sum() < _FEWEST:
        return False
    effects, errors, statistics = (np.abs(values[known]) for values in (effects, errors, statistics))
    gaps = np.abs(effects / errors / statistics - 1)
    rounding = sum(rounding_of(values) / values for values in (effects, errors, statistics))
    return bool(np.mean(gaps > 1e-6 + 2 * rounding) > 0.5 and np.median(gaps) < 0.02)
