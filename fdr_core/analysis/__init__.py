"""A whole analysis: from a column of p-values to the significant tests and the output columns.

`prepared` checks and sorts the p-values of each group. `ranking` applies a minimum effect and weights, `adjusted` runs
the method, `aggregation` combines tests into genes, and `pooling` adjusts several groups together. `analyzing` leads
through these steps. The outcome is an `Analysis` (in `result`), which has a `GroupResult` for each group.

A test is found by one of three indices, all counted from 0:

- Its *row* is where it stood in the input.
- Its *place* is where it stands in its `GroupResult`, strongest first.
- Its *position* is where it stands in one `SortedPValues`. Only this package turns places into positions.
"""

from fdr_core.analysis.aggregation import Aggregation
from fdr_core.analysis.analyzing import Circumstances, analyze_prepared, faults_of
from fdr_core.analysis.diagnostics import (
    RESAMPLES,
    MethodOutcome,
    every_adjusted_value,
    every_method,
    every_pi0,
    expected_false,
    histograms_in_strata,
    inflation_in,
    null_medians,
    null_quantiles,
    p_value_bins,
    pi0_by,
    pi0_intervals,
    place_that_sets,
    rival_methods,
    shrinkage_under_empirical_null,
    threshold_grid,
)
from fdr_core.analysis.group_result import PROBABILITIES, GroupResult, miss_rate
from fdr_core.analysis.pooling import Pool, as_one_family
from fdr_core.analysis.prepared import (
    NO_GROUP,
    Companions,
    EffectColumns,
    GeneLabels,
    Groups,
    Prepared,
    prepare,
    to_p_values,
)
from fdr_core.analysis.ranking import Ranking
from fdr_core.analysis.result import add_up, summarize
from fdr_core.analysis.settings import EFFECT_RULES
from fdr_core.analysis.shortlist import Assessment, assess, bounds_after_filter
from fdr_core.analysis.sorted_p import SortedPValues
from fdr_core.analysis.streaming import StreamedSample, analyze_stream, check_streamable, exact_columns
from fdr_core.analysis.sweep import Sweep
