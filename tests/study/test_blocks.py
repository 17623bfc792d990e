"""Blocks keep correlated tests in one fold when weights are learnt, and which covariates are offered."""

import io
import json
import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fdr_explorer as fdr
from fdr_core import analyze
from fdr_core.simulation.weights_study import CovariateScenario
from fdr_explorer.files.limits import Limits
from fdr_explorer.report import scripts
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Study
from fdr_explorer.study.saved import open_study, save_study
from tests.command import fdr_explorer
from tests.samples import codes, csv_of, two_sided
from tests.ui.app import open_page, text

DRAW = CovariateScenario(n_tests=2400).draw(np.random.default_rng(0))
P, X = DRAW.p, DRAW.covariate
CHROMOSOME = 1 + np.arange(P.size) // 200
SCAN = pd.DataFrame({"CHR": CHROMOSOME, "MAF": X / 2, "P": P})


def weights(p=P, covariate=X, **more):
    return analyze(p, covariate=covariate, **more).to_frame()["weight"].to_numpy()


def test_no_p_value_has_a_say_in_the_weights_of_its_own_block():
    own = CHROMOSOME == 3
    changed = np.where(own & (X < 0.4), P**4, P)
    assert_allclose(weights(changed, blocks=CHROMOSOME)[own], weights(blocks=CHROMOSOME)[own])
    assert np.abs(weights(changed) - weights())[own].max() > 0.1


def test_blocks_keep_the_fdr_with_dense_linkage_and_nothing_real():
    rng, block, found = np.random.default_rng(0), np.repeat(np.arange(20), 100), []
    for _ in range(60):
        p = two_sided(0.98**0.5 * rng.normal(size=20)[block] + 0.02**0.5 * rng.normal(size=block.size))
        covariate = rng.random(20)[block] + 0.002 * rng.random(block.size)
        found.append(analyze(p, covariate=covariate, blocks=block).summary.n_selected > 0)
    assert np.mean(found) <= 0.05


def test_the_folds_owe_nothing_to_the_order_of_the_rows():
    order = np.argsort(P)
    assert_array_equal(weights(P[order], X[order], blocks=CHROMOSOME[order]), weights(blocks=CHROMOSOME)[order])


@pytest.mark.parametrize("blocks", [CHROMOSOME > 6, np.minimum(CHROMOSOME, 3), CHROMOSOME, np.arange(P.size)])
def test_few_unequal_or_tiny_blocks_still_gain_power(blocks):
    result = analyze(P, covariate=X, blocks=blocks)
    assert codes(result) == []
    assert result.to_frame()["weight"].mean() == pytest.approx(1)
    assert result.summary.n_selected > 1.15 * analyze(P).summary.n_selected


@pytest.mark.parametrize("n_outside", [0, 30])
def test_a_block_with_all_or_nearly_all_the_tests_gets_equal_weights(n_outside):
    blocks = np.where(np.arange(P.size) < n_outside, "Y", "1")
    assert "equal_weights" in codes(analyze(P, covariate=X, blocks=blocks))
    assert (weights(blocks=blocks)[n_outside:] == 1).all()


def test_a_test_without_a_block_neither_gets_a_learnt_weight_nor_teaches_one():
    lacking = CHROMOSOME == 2
    blocks = pd.Series(CHROMOSOME).mask(lacking)
    assert "missing_weight" in codes(analyze(P, covariate=X, blocks=blocks))
    assert (weights(blocks=blocks)[lacking] == 1).all()
    assert_allclose(weights(np.where(lacking, P**4, P), blocks=blocks), weights(blocks=blocks))
    assert "equal_weights" in codes(analyze(P, covariate=X, blocks=[None] * P.size))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"covariate": X, "blocks": CHROMOSOME[1:]}, "one entry per value"),
        ({"covariate": DRAW.z}, "follows the p-values"),
    ],
)
def test_blocks_do_not_excuse_bad_input(arguments, words):
    with pytest.raises(ValueError, match=words):
        analyze(P, **{"blocks": CHROMOSOME} | arguments)


def test_blocks_without_a_covariate_change_nothing_and_say_so():
    for result in (analyze(P, blocks=CHROMOSOME), fdr.run(SCAN, blocks="CHR")):
        assert "blocks_unused" in codes(result)
        assert_array_equal(result.to_frame()["adjusted_p"], analyze(P).to_frame()["adjusted_p"])


@pytest.mark.parametrize(
    ("columns", "found"),
    [
        ({"#CHROM": CHROMOSOME}, "#CHROM"),
        ({"x": [f"chr{i}" for i in CHROMOSOME]}, "x"),
        ({"ChrPos": np.arange(P.size), "chromosome_name": CHROMOSOME}, "chromosome_name"),
        ({"x": CHROMOSOME}, None),
    ],
)
def test_the_chromosome_is_found_by_its_name_or_its_values(columns, found):
    result = fdr.run(pd.DataFrame({**columns, "baseMean": X, "P": P}), covariate="baseMean")
    assert_array_equal(result.to_frame()["weight"], weights(blocks=found and columns[found]))
    assert (f"the same value of {found} " in result.methods()) == bool(found)


def test_each_comparison_deals_its_own_blocks():
    table = SCAN.assign(trait=np.arange(P.size) % 2)
    found = fdr.run(table, covariate="MAF", group="trait").to_frame()["weight"]
    assert_array_equal(found[::2], weights(P[::2], X[::2], blocks=CHROMOSOME[::2]))
    assert "equal_weights" in codes(fdr.run(SCAN, covariate="MAF", group="CHR"))


def study_of(table, **roles):
    study = Study.of_file("scan.csv", csv_of(**table))
    return replace(study, inputs=(study.inputs[0].with_roles(**roles),))


def test_the_scripts_state_the_blocks_only_where_they_are_used():
    weighted, plain = ComputedStudy(study_of(SCAN, covariate="MAF")), ComputedStudy(study_of(SCAN))
    assert "--blocks CHR" in scripts.command(weighted)
    assert "blocks='CHR'" in scripts.python_script(weighted)
    assert "blocks" not in scripts.command(plain) + scripts.python_script(plain)
    assert plain.as_read().inputs[0].roles.blocks is None


def test_weights_saved_before_there_were_blocks_stay_as_they_were_and_are_offered_blocks():
    old = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(save_study(study_of(SCAN, covariate="MAF")))) as new,
        zipfile.ZipFile(old, "w") as out,
    ):
        manifest = json.loads(new.read("fdr-explorer.json"))
        del manifest["inputs"][0]["roles"]["blocks"]
        out.writestr("fdr-explorer.json", json.dumps(manifest | {"format_version": 4}))
        out.writestr("input-1", new.read("input-1"))
    computed = ComputedStudy(open_study(old.getvalue(), Limits()))
    assert_array_equal(computed.comparisons[0].analysis.to_frame()["weight"], weights())
    assert "linked_tests" in codes(computed)
    assert "learnt without blocks" in text(open_page(file=("old.fdrx", old.getvalue())))


NOISY = two_sided(np.random.default_rng(1).normal(size=P.size) * (1.25 - 0.5 * X) + 8 * (np.arange(P.size) < 5))


@pytest.mark.parametrize(
    ("table", "is_suggested"),
    [
        (SCAN, True),
        (SCAN.drop(columns="CHR"), False),
        (SCAN.assign(CHR=7), False),
        ({"AveExpr": X, "P": P}, True),
        ({"AveExpr": X, "P": NOISY}, False),
        ({"AveExpr": X, "P": np.random.default_rng(2).random(P.size)}, False),
    ],
    ids=["chromosomes", "no chromosome", "one chromosome", "sound", "too bold with little data", "nothing significant"],
)
def test_a_covariate_is_suggested_only_where_it_keeps_the_fdr(table, is_suggested):
    assert ("Hint: --covariate" in fdr_explorer("run", "-", stdin=csv_of(**table)).stderr) == is_suggested


def test_weights_that_favour_the_tests_with_least_data_get_a_warning():
    notes = fdr.run(pd.DataFrame({"AveExpr": X, "P": NOISY}), covariate="AveExpr").notes
    assert ("uneven_nulls", "warning") in {(note.code, note.severity) for note in notes}
