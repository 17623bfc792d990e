"""Weights for the tests: those that the user brings, and those learnt from a covariate."""

from fdr_core.weights.covariate import Covariate, Strata, block_codes
from fdr_core.weights.weight_notes import favours_little_data, spread_note, unused_blocks_note
from fdr_core.weights.weighting import FEWEST_TO_LEARN, WeightCurve, checked_weights
