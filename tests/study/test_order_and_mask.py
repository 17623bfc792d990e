"""Nothing outside the core may take the selection for the smallest p-values."""

import numpy as np
import pytest

from fdr_core.adjustment.bound import false_discovery_bound
from fdr_core.analysis.shortlist import assess
from fdr_explorer.figures import qq_plot, rank_plot, z_plot
from fdr_explorer.study.choices import ShortlistChoices
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Study
from fdr_explorer.study.shortlist import pick
from fdr_explorer.wording import feature_words
from tests.samples import csv_of

P = np.array([0.001, 0.004, 0.03, 0.2, 0.6])
WEIGHTS = np.array([1, 0.01, 3, 0.5, 0.49])


@pytest.fixture
def comparison():
    """With these weights the third p-value is selected, and the second is not."""
    study = Study.of_file("p.csv", csv_of(gene=list("abcde"), logFC=2, p=P, w=WEIGHTS))
    return ComputedStudy(study.with_input(study.inputs[0], study.inputs[0].with_roles(weights="w"))).comparisons[0]


def test_the_table_follows_the_mask(comparison):
    frame = comparison.analysis.to_frame()
    assert frame["selected"].tolist() == [True, False, True, False, False]
    assert (frame["raw_p"].tolist(), frame["rank"].tolist()) == (P.tolist(), [1, 4, 2, 4, 5])
    assert (comparison.analysis.summary.n_selected, comparison.analysis.summary.p_cut) == (2, 0.03)


def test_the_plots_follow_the_mask(comparison):
    analysis, names = comparison.analysis, list("abcde")
    by_rank, by_z = (plot(analysis, names=names) for plot in (rank_plot, z_plot))
    assert by_rank.data[0].y.tolist() == [0.001, 0.03, 0.004, 0.2, 0.6]
    (shaded,) = (shape for shape in by_z.layout.shapes if shape.name == "significant to the right")
    inside = [hover for z, hover in zip(by_z.data[0].x, by_z.data[0].hovertext, strict=True) if z >= shaded.x0]
    assert sorted((hover[3], ", significant" in hover) for hover in inside) == [("a", True), ("c", True)]
    assert next(trace.y.tolist() for trace in by_rank.data if trace.name == "Weighted p") == pytest.approx(
        [0.001, 0.01, 0.4, 0.4, 1]
    )
    by_height = {
        y: hover[3] for t in qq_plot(analysis, names=names).data[2:] for y, hover in zip(t.y, t.hovertext, strict=True)
    }
    assert [by_height[y] for y in sorted(by_height, reverse=True)] == list(names)


def test_the_shortlist_and_the_words_follow_the_mask(comparison):
    result, reading = comparison.result, comparison.reading
    for rule in ("selected", "effect"):
        places, _ = pick(comparison, ShortlistChoices(rule=rule))
        assert reading.feature_names(result.rows[places]) == ["a", "c"]
    assert assess(result, places, 0.95, None).fewest_true == 2 - false_discovery_bound(P, np.isin(range(5), [0, 2]))
    assert feature_words.headline(comparison, 2).startswith("“b” is not significant")
