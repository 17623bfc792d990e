"""How often a feature that is claimed for r comparisons is real in fewer: by partial conjunction, and by overlap."""

from dataclasses import dataclass

import numpy as np

from fdr_core.adjustment.conjunction import conjunction_p
from fdr_core.adjustment.methods import is_selected
from fdr_core.adjustment.procedure import adjust
from fdr_core.arrays import Bools
from fdr_core.zvalues import p_from_z

_MEAN_Z = 4.0


@dataclass(frozen=True)
class ConjunctionRates:
    """The FDR of the claim "real in at least r", and the share of true claims that are made."""

    fdr: float
    power: float


def study_conjunction(
    real: Bools, at_least: int, correlation: float, seed: int, repeats: int, threshold: float = 0.05
) -> dict[str, ConjunctionRates]:
    """`real` has a row per feature and a column per comparison, and `correlation` is that from a shared control."""
    rng, true = np.random.default_rng(seed), real.sum(axis=1) >= at_least
    outcomes: dict[str, list[tuple[float, float]]] = {"conjunction": [], "overlap": []}
    for _ in range(repeats):
        shared, own = rng.standard_normal((len(real), 1)), rng.standard_normal(real.shape)
        p = p_from_z(np.sqrt(correlation) * shared + np.sqrt(1 - correlation) * own + _MEAN_Z * real, "two-sided")
        claims = {
            "conjunction": is_selected(adjust(conjunction_p(p, at_least)), threshold),
            "overlap": sum(is_selected(adjust(column), threshold).astype(int) for column in p.T) >= np.array(at_least),
        }
        for name, claimed in claims.items():
            outcomes[name].append(
                ((claimed & ~true).sum() / max(1, claimed.sum()), (claimed & true).sum() / max(1, true.sum()))
            )
    return {name: ConjunctionRates(*np.mean(found, axis=0).tolist()) for name, found in outcomes.items()}


def mostly_apart(n_features: int, n_comparisons: int) -> Bools:
    """A truth in which 1% of the features are real in all comparisons, and 45% in just one."""
    real, features = np.zeros((n_features, n_comparisons), dtype=bool), np.arange(int(0.45 * n_features))
    real[features, features % n_comparisons] = True
    real[-max(1, n_features // 100) :] = True
    return real
