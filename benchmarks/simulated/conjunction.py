"""Simulates claims that a feature is real in at least r comparisons, by partial conjunction and by list overlap."""

from dataclasses import dataclass

import numpy as np

from fdr_core.adjustment.conjunction import adafilter, conjunction_direction, conjunction_p
from fdr_core.adjustment.methods import is_selected
from fdr_core.adjustment.procedure import adjust
from fdr_core.arrays import Ints
from fdr_core.zvalues import p_from_z

_MEAN_Z = 4.0
_BLOCK_SIZE = 50


@dataclass(frozen=True)
class ConjunctionRates:
    """The FDR of the claim "real in at least r", and the share of true claims that are made."""

    fdr: float
    power: float


def study_conjunction(
    truth: Ints,
    at_least: int,
    correlation: float,
    seed: int,
    repeats: int,
    *,
    same_direction: bool = False,
    between_features: float = 0.0,
    threshold: float = 0.05,
) -> dict[str, ConjunctionRates]:
    """Simulate the comparisons, and measure each way of claiming a feature for at least r of them.

    `truth` has a row per feature and a column per comparison: 1 for up, -1 for down and 0 for null. `correlation` is
    that between comparisons, as from a shared control; `between_features` is that within blocks of 50 features.
    With `same_direction`, a claim is true only if the direction that it names is right too.
    """
    rng, (m, n) = np.random.default_rng(seed), truth.shape
    ways = np.array([(truth == side).sum(axis=1) >= at_least for side in (1, -1)])
    can_be_true = ways.any(axis=0) if same_direction else np.count_nonzero(truth, axis=1) >= at_least
    outcomes: dict[str, list[tuple[float, float]]] = {"conjunction": [], "adafilter": [], "overlap": []}
    for _ in range(repeats):
        of_blocks = rng.standard_normal((m // _BLOCK_SIZE + 1, n + 1))[np.arange(m) // _BLOCK_SIZE]
        noise = np.sqrt(between_features) * of_blocks + np.sqrt(1 - between_features) * rng.standard_normal((m, n + 1))
        z = np.sqrt(correlation) * noise[:, :1] + np.sqrt(1 - correlation) * noise[:, 1:] + _MEAN_Z * truth
        p, true, signs = p_from_z(z, "two-sided"), can_be_true, None
        in_lists = np.column_stack([is_selected(adjust(column), threshold) for column in p.T])
        if same_direction:
            signs = np.sign(z).astype(np.int8)
            direction = conjunction_direction(p, at_least, signs)
            true, in_lists = np.where(direction > 0, *ways), in_lists & (signs == direction[:, None])
        claims = {
            "conjunction": is_selected(adjust(conjunction_p(p, at_least, signs)), threshold),
            "adafilter": is_selected(adafilter(p, at_least, signs), threshold),
            "overlap": in_lists.sum(axis=1) >= at_least,
        }
        for name, claimed in claims.items():
            n_claimed, n_right = claimed.sum(), (claimed & true).sum()
            outcomes[name].append((1 - n_right / n_claimed if n_claimed else 0, n_right / max(1, can_be_true.sum())))
    return {name: ConjunctionRates(*np.mean(found, axis=0).tolist()) for name, found in outcomes.items()}


def mostly_apart(
    n_features: int, n_comparisons: int, in_one: float = 0.45, in_all: float = 0.01, opposed: float = 0.0
) -> Ints:
    """Make a `truth` table for `study_conjunction` in which most real effects occur in only one comparison.

    The shares are of the features that are up in just one comparison, up in all, and opposite in two.
    """
    truth, features = np.zeros((n_features, n_comparisons), dtype=np.int8), np.arange(n_features)
    n_in_one, n_opposed = round(in_one * n_features), round(opposed * n_features)
    truth[features[:n_in_one], features[:n_in_one] % n_comparisons] = 1
    truth[n_in_one : n_in_one + n_opposed, :2] = 1, -1
    truth[n_features - round(in_all * n_features) :] = 1
    return truth
