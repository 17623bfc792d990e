"""The weights of one group's tests, given or learnt, with a note on each value that is missing or unusable."""

from dataclasses import dataclass, replace

import numpy as np

from fdr_core.arrays import Floats, refuse_where
from fdr_core.checks.association import follows_p
from fdr_core.errors import RefusalError
from fdr_core.notes import Note, counted
from fdr_core.weights.covariate import Covariate, Strata, stratify
from fdr_core.weights.learning import N_STRATA, Learner
from fdr_core.weights.weight_notes import check_covariate, uneven_note

FEWEST_TO_LEARN = 200

_SMALLER_BLOCKS = "Choose smaller blocks that are not correlated with each other, or none if the tests are not."


@dataclass(frozen=True, eq=False)
class WeightCurve:
    """The learnt weight of each stratum, with a row per fold."""

    strata: Strata
    weights: Floats


@dataclass(frozen=True, eq=False)
class Weighting:
    """The weight of each of a group's tests, in the order of their raw p-values. Their mean is 1, unless all are 0."""

    values: Floats
    notes: tuple[Note, ...] = ()
    curve: WeightCurve | None = None
    given_mean: float | None = None
    """For weights that the user brought, their mean before scaling."""


def checked_weights(weights: Floats) -> Floats:
    refuse_where((weights < 0) | np.isinf(weights), weights, "Weights must be finite and at least 0")
    if not (weights > 0).any():
        raise RefusalError("Every weight is 0 or missing, so no test could be significant.")
    return weights


def given_weighting(ascending: Floats, weights: Floats) -> Weighting:
    """Scale the weights of these ascending p-values. A missing one becomes the mean of the others."""
    missing, notes = np.isnan(weights), []
    largest = float(weights[~missing].max(initial=0))
    mean = largest * float((weights[~missing] / largest).mean()) if largest else 0.0
    values = np.where(missing, 1.0, weights / (mean or 1.0))
    if missing.any():
        seen = f"{counted(int(missing.sum()), 'test has', 'tests have')} no weight."
        notes.append(Note.of("missing_weight", seen, "Such a test gets the mean weight."))
    if n_zero := int(np.count_nonzero(values == 0)):
        seen = f"{counted(n_zero, 'test has', 'tests have')} a weight of 0."
        notes.append(Note.of("zero_weight", seen, "Such a test is never significant, and the others get more weight."))
    if follows_p(ascending, weights):
        seen = "The weights follow the p-values even where nothing is real, as if they were made from these results."
        notes.append(Note.of("circular_weights", seen, "Use weights that were fixed without them."))
    return Weighting(values, tuple(notes), given_mean=None if missing.all() else mean)


@dataclass(frozen=True, eq=False)
class CovariateFit:
    """The part of learning a group's weights from a covariate that does not depend on the threshold."""

    size: int
    learner: Learner | None
    notes: tuple[Note, ...]

    @classmethod
    def of(cls, ascending: Floats, tested_p: Floats, covariate: Covariate, seed: int) -> "CovariateFit":
        """Check the covariate against the `ascending` raw p-values, and learn weights from `tested_p`.

        Those are the p-values for the minimum effect, or without one the raw ones.
        """
        check_covariate(ascending, covariate)
        blocks, lacking = covariate.blocks, f"no value in {covariate.name}"
        if blocks is not None and (blocks < 0).any():
            # A test without a block may be correlated with any other, so it is not learnt from and gets a weight of 1.
            covariate = replace(covariate, values=np.where(blocks < 0, np.nan, covariate.values))
            lacking += ", or no block"
        strata = stratify(covariate, N_STRATA)
        if note := _nothing_to_learn_note(covariate, strata):
            return cls(ascending.size, None, (note,))
        learner, notes = Learner.fit(tested_p, strata, seed, blocks), [uneven_note(ascending, covariate)]
        if n_untaught := int(learner.sizes[learner.untaught].sum()):
            seen = "One block holds nearly all the tests, and the others are too few to learn its weights from."
            notes.append(Note.of("equal_weights", seen, f"{n_untaught:,} tests get a weight of 1. {_SMALLER_BLOCKS}"))
        if n_missing := ascending.size - int(strata.sizes.sum()):
            seen = f"{counted(n_missing, 'test has', 'tests have')} {lacking}."
            notes.append(Note.of("missing_weight", seen, "Such a test gets the mean weight."))
        if n_infinite := int(np.isinf(covariate.values).sum()):
            seen = f"{counted(n_infinite, 'value is', 'values are')} infinite in {covariate.name}."
            notes.append(Note.of("infinite_covariate", seen, "Only the order counts, so those rank at its ends."))
        return cls(ascending.size, learner, tuple(filter(None, notes)))

    def weighting(self, threshold: float) -> Weighting:
        if self.learner is None:
            return Weighting(np.ones(self.size), self.notes)
        by_stratum = self.learner.by_stratum(threshold)
        return Weighting(self.learner.weights(by_stratum), self.notes, WeightCurve(self.learner.strata, by_stratum))


def _nothing_to_learn_note(covariate: Covariate, strata: Strata) -> Note | None:
    n_known, blocks, advice = int(strata.sizes.sum()), covariate.blocks, "Every weight is 1."
    if n_known < FEWEST_TO_LEARN:
        tests = counted(n_known, "test") + (" with a block" if blocks is not None else "")
        why = f"it has a value for only {tests}, and at least {FEWEST_TO_LEARN} are needed"
    elif strata.count < 2:
        why = "it is the same for every test"
    elif blocks is not None and not np.ptp(blocks[strata.codes >= 0]):
        why = "all tests are in one block, such as one chromosome, and a block's weights must come from other blocks"
        advice += f" {_SMALLER_BLOCKS}"
    else:
        return None
    return Note.of("equal_weights", f"Nothing can be learnt from {covariate.name}: {why}.", advice)
