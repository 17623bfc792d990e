"""The headline counts the significant tests, and names an error rate only where one is controlled."""

from dataclasses import replace

import pytest

import fdr_explorer as fdr
from fdr_explorer.study.decision import Counts
from fdr_explorer.wording import answer
from tests.samples import expression_table

TABLE = expression_table()


def headline(result):
    return repr(result).splitlines()[0].removeprefix("<Result: ").removesuffix(">")


@pytest.mark.parametrize(
    ("options", "verdict"),
    [
        ({}, "significant at an FDR of 5%"),
        ({"method": "holm", "threshold": 0.01}, "significant at a family-wise error rate of 1%"),
        ({"method": "q_value", "pi0": 0.8}, "significant at an FDR of about 5%"),
        ({"min_effect": 1}, "significantly above 2-fold at an FDR of 5%"),
        ({"min_effect": 1, "effect_rule": "filtered"}, "significant and estimated above 2-fold"),
    ],
)
def test_the_headline_gives_the_count_the_rule_and_the_directions(options, verdict):
    result = fdr.run(TABLE, **options)
    effects = result.to_frame().query("selected").log2FoldChange
    ways = f"{(effects > 0).sum()} up, {(effects < 0).sum()} down"
    assert headline(result) == f"{len(effects)} of 2,000 tests are {verdict}: {ways}."


@pytest.mark.parametrize(
    ("p", "start"), [([0.5], "0 of 1 test is"), ([0.01], "1 of 1 test is"), ([0.5, 0.6], "0 of 2 tests are")]
)
def test_the_verb_agrees_with_the_count(p, start):
    assert headline(fdr.run(p)) == f"{start} significant at an FDR of 5%."


@pytest.mark.parametrize(("family", "where"), [("each", "per comparison"), ("all", "over all comparisons")])
def test_several_comparisons_say_where_the_rate_holds(family, where):
    result = fdr.run({"KO": TABLE, "Drug": expression_table(seed=1)}, family=family)
    assert headline(result).endswith(f"of 4,000 tests in 2 comparisons are significant at an FDR of 5% {where}.")


def test_the_sentence_can_be_made_for_another_threshold():
    decision = fdr.run(TABLE)._computed.decision.supposing(threshold=0.1)
    some = Counts(n_significant=1200, n_found=1200, n_tests=5000, n_units=5000, directions=(700, 499))
    assert answer.headline(decision, some) == (
        "1,200 of 5,000 tests are significant at an FDR of 10%: 700 up, 499 down, 1 with no direction."
    )
    none = replace(some, n_significant=0, n_found=0, directions=(0, 0))
    assert answer.headline(decision, none) == "0 of 5,000 tests are significant at an FDR of 10%."
