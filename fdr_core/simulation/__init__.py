"""Seeded experiments in which the truth is known."""

from fdr_core.simulation.density_study import STRIMMER_MODELS, FitErrors, fitters_for, study_fits
from fdr_core.simulation.effects_study import EffectsDraw
from fdr_core.simulation.faults import SHAPES
from fdr_core.simulation.outcomes import (
    UNCORRECTED,
    Measured,
    Outcomes,
    Ranked,
    SelectionCounts,
    count_selected,
    repeat_experiment,
)
from fdr_core.simulation.pi0_study import Pi0Study, study_pi0
from fdr_core.simulation.scenario import Draws, Scenario, shift_for_study, simulate
from fdr_core.simulation.stepping import Walk, walk
from fdr_core.simulation.truth import TwoGroups, two_groups, two_groups_of_p
from fdr_core.simulation.weights_study import CovariateDraw, CovariateScenario, study_rules, weighting_rules

__all__ = [
    "SHAPES",
    "STRIMMER_MODELS",
    "UNCORRECTED",
    "CovariateDraw",
    "CovariateScenario",
    "Draws",
    "EffectsDraw",
    "FitErrors",
    "Measured",
    "Outcomes",
    "Pi0Study",
    "Ranked",
    "Scenario",
    "SelectionCounts",
    "TwoGroups",
    "Walk",
    "count_selected",
    "fitters_for",
    "repeat_experiment",
    "shift_for_study",
    "simulate",
    "study_fits",
    "study_pi0",
    "study_rules",
    "two_groups",
    "two_groups_of_p",
    "walk",
    "weighting_rules",
]
