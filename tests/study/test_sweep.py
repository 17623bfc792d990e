"""What a dragged threshold shows must be what the analysis at that threshold gives."""

import numpy as np
import pytest

from fdr_core import Settings
from fdr_explorer.figures import dragging
from fdr_explorer.figures.catalog import FIGURES
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Input, Study
from fdr_explorer.wording import answer
from fdr_explorer.wording.answer import headlines
from tests.samples import expression_table, shared_file

STEPS = (1e-30, 1e-4, 0.01, 0.05, 0.25)
TABLE = expression_table().assign(
    w=np.tile([0.2, 1.8], 1000), parent=np.arange(2000) // 4, half=np.tile(["a", "b"], 1000)
)
FILE = shared_file("de.csv", TABLE)
CASES = {
    "plain": {},
    "holm": {"method": "holm"},
    "q-values": {"method": "q_value", "pi0": "storey"},
    "tested": {"min_effect": 0.5},
    "filtered": {"min_effect": 1.5, "effect_rule": "filtered"},
    "given weights": {"roles": {"weights": "w"}},
    "by gene": {"roles": {"aggregate": "parent"}},
    "groups": {"roles": {"group": "half"}},
    "one family": {"roles": {"group": "half"}, "family": "all"},
    "partial list": {"n_tests": 5000},
}


def results_at(threshold, roles=None, family=None, **settings):
    inputs = (Input(FILE).with_roles(**roles or {}),)
    return ComputedStudy(
        Study(inputs=inputs, settings=Settings(threshold=threshold, **settings), family=family or "each")
    )


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_each_step_has_the_headline_of_its_own_analysis(case):
    assert headlines(results_at(0.05, **case), STEPS) == [
        answer.headline(results_at(t, **case).decision) for t in STEPS
    ]


@pytest.mark.parametrize("name", ["rank", "z", "volcano"])
@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_each_step_has_the_lines_and_colours_of_its_own_analysis(case, name):
    comparison = results_at(0.05, **case).comparisons[0]
    figure = FIGURES[name].draw(comparison)
    preview = dragging.preview(figure, comparison.result, STEPS, True)
    assert bool(preview["points"]) == (name == "volcano")
    assert preview["shapes"] or name == "volcano"
    for step, threshold in enumerate(STEPS):
        there = results_at(threshold, **case).comparisons[0]
        shapes = FIGURES[name].draw(there).layout.shapes
        for index, moves in preview["shapes"].items():
            parts = ["visible"] if shapes[index].visible is False else moves
            assert [moves[part][step] for part in parts] == pytest.approx([shapes[index][part] for part in parts])
        for trace in (trace for trace in figure.data if trace.uid in preview["points"]):
            is_coloured = np.array(preview["points"][trace.uid]["first"]) <= step
            assert is_coloured.tolist() == there.result.selected[trace.customdata].tolist()


@pytest.mark.parametrize("case", [{"method": "two_stage"}, {"roles": {"covariate": "baseMean"}}])
def test_no_count_is_shown_where_the_adjusted_values_depend_on_the_threshold(case):
    computed = results_at(0.05, **case)
    assert headlines(computed, (0.01, 0.05)) == ["Let go to count at an FDR of 1%.", answer.headline(computed.decision)]
    figure = FIGURES["volcano"].draw(computed.comparisons[0])
    assert not dragging.preview(figure, computed.comparisons[0].result, STEPS, computed.decision.can_sweep)["points"]
