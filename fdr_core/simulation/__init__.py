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
