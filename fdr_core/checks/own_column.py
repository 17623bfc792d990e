"""Works out how a file's own column of adjusted p-values was made, by recomputing it with each usual method."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from fdr_core.adjustment.methods import METHODS, Context
from fdr_core.adjustment.procedure import Procedure
from fdr_core.arrays import TINY, Floats, Ints
from fdr_core.checks.precision import rounding_of

_METHODS = ("bh", "bonferroni", "holm", "by", "sidak", "hochberg", "holm_sidak", "hommel")
_OF_PARTIAL_LISTS = ("bh", "bonferroni", "holm", "sidak")
_COMPARED = 300
_CLEARLY_MORE = 1.1
_ALLOWED = 0.005
_STRONGEST = 12
_SHIFTED_RANKS = 0.04


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """The method and the number of tests that reproduce a column of adjusted p-values."""

    method: str
    n_tests: int
    pi0: float = 1.0
    """The π0 by which Benjamini-Hochberg's adjusted values were multiplied, if the column holds q-values."""
    stepped: bool = True
    """False for BH's p·m/k without its running minimum, as some tools write it."""


@dataclass(frozen=True, kw_only=True)
class Audit:
    """The findings from comparing a file's column of adjusted p-values with its raw p-values."""

    n_counted: int
    """The number of tests that have a value in the column."""
    recipe: Recipe | None = None
    fewest_tests: int = 0
    """If no recipe fits: the smallest number of tests from which a usual method could give such values, or 0."""
    repeats_p: bool = False
    lies_above_p: bool = False
    lies_under_p: bool = False
    """Whether most of its values are under their p-values, which no usual adjustment gives but a q-value can."""
    follows_p: bool = False
    """Whether it rises with p, as nearly every adjustment does."""

    @property
    def total(self) -> int:
        return self.recipe.n_tests if self.recipe else self.fewest_tests

    def implies_more_than(self, n_rows: int) -> bool:
        return self.total > max(_CLEARLY_MORE * n_rows, n_rows + 1)


def compared_positions(size: int) -> Ints:
    """The positions, among `size` ascending p-values, at which a column is compared with each recomputed adjustment."""
    spaced = np.append(np.geomspace(1, size, _COMPARED), np.linspace(1, size, _COMPARED))
    return np.unique(np.rint(spaced).astype(np.int64) - 1)


def audit(
    p: Floats,
    theirs: Floats,
    step: float = 0.0,
    slack: float = 0.0,
    *,
    usual: bool = True,
    hint: Recipe | None = None,
    n_dropped: int = 0,
) -> Audit:
    """Find out how a file's column of adjusted p-values was made.

    `p` holds the ascending raw p-values of its rows, and `theirs` the column's values at the `compared_positions`.

    `step` is the unit to which p is known to be rounded, and `slack` a relative error, as from rounded logarithms.
    `usual` is False if the column's name points to a method that can be stricter than Bonferroni's. `hint` is the
    recipe of a similar list, which is tried if these values are too few to show their own. `n_dropped` counts further
    rows of the file, with larger p-values, which a stream has not kept.
    """
    column = _ComparedColumn(p, theirs, step, slack)
    informative = (column.p > 0) & (column.p < 1)
    if informative.sum() > 2 and np.isclose(theirs, column.p, rtol=0.01, atol=0)[informative].mean() > 0.97:
        return Audit(n_counted=p.size, repeats_p=True)
    recipe, follows = column.recipe(usual), column.follows_p()
    if hint and hint.n_tests >= p.size and (recipe is None or column.is_vague) and column.fits(hint):
        recipe = hint
    return Audit(
        n_counted=p.size,
        recipe=recipe,
        fewest_tests=column.fewest_tests(usual, p.size + n_dropped) if follows and not recipe else 0,
        lies_above_p=bool(np.count_nonzero(theirs > column.p) > informative.sum() / 2),
        lies_under_p=column.lies_under_p(),
        follows_p=follows or bool(recipe),
    )


def as_yekutieli(found: Audit) -> Audit:
    """Reinterpret an audit that found Benjamini-Hochberg (BH), for a column whose name says Benjamini-Yekutieli.

    That method over m tests equals BH over m·(1 + … + 1/m) tests.
    """
    recipe = found.recipe
    if recipe is None or recipe.method != "bh" or recipe.n_tests <= found.n_counted:
        return found
    total = float(recipe.n_tests)
    for _ in range(30):
        total = recipe.n_tests / (scipy.special.digamma(total + 1) + np.euler_gamma)
    return replace(found, recipe=replace(recipe, method="by", n_tests=max(round(total), found.n_counted)))


class _ComparedColumn:
    def __init__(self, all_p: Floats, theirs: Floats, step: float, slack: float) -> None:
        self._all_p, self._at = all_p, compared_positions(all_p.size)
        self.p, self._theirs = all_p[self._at], theirs
        self._p_rounding = np.maximum(rounding_of(self.p), step / 2) + slack * self.p
        self._rounding = rounding_of(theirs)
        # Some tools write no value under a round floor, such as 0.0001.
        least = float(theirs.min())
        is_floor = 0 < least <= 0.01 and float(f"{least:.0e}") == least and np.count_nonzero(theirs == least) > 1
        self._floor = least if is_floor and np.median(self._rounding / np.maximum(theirs, TINY)) < 1e-3 else -1.0
        is_exact = (theirs < 1) & (theirs > np.maximum(10 * self._rounding, self._floor))
        self._precise = is_exact & (self.p > np.maximum(10 * self._p_rounding, TINY))
        self._lowest_rank = np.searchsorted(all_p, self.p) + 1.0
        self._highest_rank = np.searchsorted(all_p, self.p, side="right") + 0.0

    def recipe(self, usual: bool) -> Recipe | None:
        size = self._all_p.size
        for method in _METHODS:
            # Benjamini-Yekutieli is rare, and caps so many values at 1 that it would fit any column of mostly ones.
            if (method != "by" or not usual or self._precise.any()) and self.matches(self._adjusted(method, size)):
                return Recipe(method=method, n_tests=size)
        # With fewer values than this, some total would fit any method.
        if self._precise.sum() < 3:
            return None
        bh = self._adjusted("bh", size)
        if (factor := self._factor(bh)) < 1 and self.matches(factor * bh):
            return Recipe(method="bh", n_tests=size, pi0=factor)
        if fits := [fit for method in _OF_PARTIAL_LISTS if (fit := self._with_total(method))]:
            return min(fits, key=lambda fit: fit[0])[1]
        # A few rows dropped from the middle of a partial list shift the later ranks a little.
        nearly = self._with_total("bh", _SHIFTED_RANKS)
        return self._unstepped() or (nearly[1] if nearly and nearly[1].n_tests > _CLEARLY_MORE * size else None)

    def _with_total(self, method: str, allowed: float = _ALLOWED) -> tuple[float, Recipe] | None:
        """Find the number of tests at which this method best fits the column; return the mean error and recipe."""
        p, theirs, ranks = self.p[self._precise], self._theirs[self._precise], self._highest_rank[self._precise]
        if method == "sidak":
            totals = np.log1p(-theirs) / np.log1p(-np.minimum(p, np.nextafter(1, 0)))
        else:
            totals = theirs / p * (ranks if method == "bh" else 1) + (ranks - 1 if method == "holm" else 0)
        # BH's running minimum lowers many values, so only the others show the total.
        guesses = {round(min(float(np.quantile(totals, share)), 2.0**52)) for share in (0.5, 0.75, 0.95)}
        fits = []
        for total in sorted(guess for guess in guesses if guess > self._all_p.size):
            # Tests that are not listed can have lowered the last values, to one common level.
            ours = np.minimum(self._adjusted(method, total), self._theirs.max() if method == "bh" else 1)
            if self.matches(ours, allowed) and np.unique(ours[self._precise]).size >= 3:
                error = float(np.mean(np.abs(ours[self._precise] / theirs - 1)))
                fits.append((round(error, 7), Recipe(method=method, n_tests=total)))
        return min(fits, key=lambda fit: fit[0]) if fits else None

    def _unstepped(self) -> Recipe | None:
        """The recipe for BH without its running minimum, if that fits.

        Tied p-values may then have any of their ranks.
        """
        middle = (self._lowest_rank + self._highest_rank) / 2
        total = round(min(self._factor(self.p / middle), 2.0**52))
        low, high = (np.minimum(self.p * total / ranks, 1) for ranks in (self._highest_rank, self._lowest_rank))
        if total >= 0.99 * self._all_p.size and self.matches(np.clip(self._theirs, low, high)):
            return Recipe(method="bh", n_tests=max(total, self._all_p.size), stepped=False)
        return None

    @property
    def is_vague(self) -> bool:
        """Whether no value is precise enough to tell one recipe from another."""
        return not self._precise.any()

    def fits(self, recipe: Recipe) -> bool:
        return recipe.stepped and self.matches(recipe.pi0 * self._adjusted(recipe.method, recipe.n_tests))

    def _adjusted(self, method: str, n_tests: int) -> Floats:
        return Procedure(METHODS[method], Context(n_tests)).adjusted(self._all_p)[self._at]

    def _factor(self, basis: Floats) -> float:
        return float(np.median(self._theirs[self._precise] / basis[self._precise]))

    def matches(self, ours: Floats, allowed: float = _ALLOWED) -> bool:
        # The adjustment magnifies the rounding of p by as much as it magnifies p.
        relative = np.minimum(self._p_rounding / np.maximum(self.p, TINY), 1.0)
        tolerance = (allowed + relative) * ours + self._rounding
        # Šidák's formula, written naively, gives 0 for the smallest p-values.
        lost = (self.p < TINY) | ((self._theirs == 0) & (ours < 1e-12)) | (np.fmax(self._theirs, ours) <= self._floor)
        close = lost | (np.abs(np.minimum(ours, 1) - self._theirs) <= tolerance)
        # Values at 1, or lost in rounding, agree under any recipe, so the others must agree by themselves.
        below_one, vague = self._theirs < 1, relative > 0.3
        telling = below_one & ~vague & ~lost
        if telling.sum() < min(3, np.count_nonzero(below_one & ~lost) / 2):
            return False
        return bool((close | vague).mean() >= 0.97 and close[telling].sum() >= 0.97 * telling.sum())

    def lies_under_p(self) -> bool:
        is_under = self._theirs + self._rounding < self.p - self._p_rounding
        return bool(is_under.sum() > max(1, np.count_nonzero(self.p < 1) / 2))

    def follows_p(self) -> bool:
        falls = (self._theirs + 2 * self._rounding < np.maximum.accumulate(self._theirs)) & (
            np.diff(self.p, prepend=0) > 0
        )
        return bool(falls.mean() <= 0.03)

    def fewest_tests(self, usual: bool, size: int) -> int:
        """The fewest tests that could give these values, if that is clearly more than the list's `size`; or else 0."""
        known = (self.p > TINY) & (self._theirs > self._floor)
        least = (
            np.where(self._theirs < 1, self._theirs - self._rounding, 1.0)[known] / (self.p + self._p_rounding)[known]
        )
        if not least.size:
            return 0
        fewest = least.max() if least.max() > size * (1.5 if usual else 5 + np.log(size)) else 0.0
        shared = (np.diff(self._theirs) == 0) & (np.diff(self.p) > 2 * self._p_rounding[1:])
        exact = self._precise[1:] & (self._rounding[1:] < 1e-4 * self._theirs[1:])
        by_rank = least * self._lowest_rank[known]
        if (shared & exact).any() and np.median(by_rank) > 1.5 * size:
            fewest = max(fewest, by_rank.max())
        # A list filtered by another column often keeps all the smallest p-values, which show BH's total exactly.
        totals = by_rank[(self._precise & (self._rounding < 1e-3 * self._theirs))[known]][:_STRONGEST]
        if usual and np.count_nonzero(totals > totals.max(initial=0) * (1 - _ALLOWED)) >= 3:
            fewest = max(fewest, totals.max())
        return int(min(fewest, 2.0**52))
