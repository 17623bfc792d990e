"""Overlaps with a direction, and the choices for what is real in several comparisons, wherever they appear."""

import io
import json
import runpy
import shlex
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fdr_explorer as fdr
from fdr_core import adjust, references
from fdr_core.adjustment.conjunction import adafilter, conjunction_p
from fdr_explorer.export.tables import wide_table
from fdr_explorer.export.writing import to_bytes
from fdr_explorer.report import scripts
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Input, InputFile, Study
from fdr_explorer.study.matching import match_features
from fdr_explorer.study.overlap import SideBySide
from fdr_explorer.wording.overview import about_overlap
from tests.command import assert_refused, fdr_explorer
from tests.samples import csv_of, numbers_in, two_sided
from tests.ui.app import checked, go_to, open_page, set_to, text, upload

RNG = np.random.default_rng(0)
GENES = np.array([f"g{i}" for i in range(1500)])
Z = RNG.normal(size=(1500, 3))
Z[:150] += 4 * RNG.choice([-1, 1], (150, 1)) * RNG.choice([-1, 0, 1, 1, 1], (150, 3))
P, SIGNS = two_sided(Z), np.sign(Z)


def tables(z=Z):
    """A table for each comparison, in an order of its own."""
    frames = (pd.DataFrame({"gene": GENES, "logFC": one, "pvalue": two_sided(one)}) for one in z.T)
    return {name: frame.sort_values("pvalue") for name, frame in zip("ABC", frames, strict=True)}


FILES = [(f"{name}.csv", csv_of(**table)) for name, table in tables().items()]
STUDY = Study(inputs=tuple(Input(InputFile(*file)) for file in FILES))


def by_gene(result):
    return result.to_frame(wide=True).loc[GENES]


def test_each_feature_has_the_direction_of_the_comparisons_in_which_it_is_significant():
    both = SideBySide(match_features(ComputedStudy(STUDY).comparisons))
    chosen = np.column_stack([adjust(p) <= 0.05 for p in P.T])
    ways = {(): "", (1,): "up", (-1,): "down", (-1, 1): "opposite"}
    expected = np.array([ways[tuple(np.unique(signs[row]))] for signs, row in zip(SIGNS, chosen, strict=True)])
    found = dict(zip(both.matched.names.to_pylist(), both.directions, strict=True))
    assert [found[gene] for gene in GENES] == expected.tolist()
    up, down, opposite = ((expected[chosen.sum(axis=1) > 1] == way).sum() for way in ("up", "down", "opposite"))
    assert f"{up} go only up, {down} only down, and {opposite} in opposite directions." in about_overlap(both)


def test_a_comparison_without_effects_leaves_the_direction_unknown():
    bare = Input(InputFile("bare.csv", csv_of(gene=GENES, pvalue=P[:, 1])))
    both = SideBySide(match_features(ComputedStudy(Study(inputs=(STUDY.inputs[0], bare))).comparisons))
    assert set(both.directions[both.in_several]) == {""}
    counts = [both.selected.any(axis=1).sum(), both.in_several.size]
    assert numbers_in(about_overlap(both)) == counts


def test_the_example_says_how_many_of_its_shared_probes_go_opposite_ways():
    said = text(open_page("compare"))
    assert "58 are significant in more than one" in said
    assert "21 go only up, 15 only down, and 22 in opposite directions" in said


@pytest.mark.parametrize("separate_samples", [False, True])
@pytest.mark.parametrize("same_direction", [False, True])
def test_the_choices_reach_the_wide_table_and_the_paragraph(same_direction, separate_samples):
    result = fdr.run(tables(), at_least=2, same_direction=same_direction, separate_samples=separate_samples)
    table, paragraph, signs = by_gene(result), result.methods(references=True), SIGNS if same_direction else None
    adjusted = adafilter(P, 2, signs) if separate_samples else adjust(conjunction_p(P, 2, signs))
    assert_allclose(table["conjunction_adjusted_p"], adjusted)
    assert_array_equal(table["conjunction_selected"], found := adjusted <= 0.05)
    assert f"{found.sum()} features were significant" in paragraph
    assert ("same direction" in paragraph, "adaptive filtering" in paragraph) == (same_direction, separate_samples)
    if same_direction:
        assert_array_equal(
            table["conjunction_direction"][found], np.where(np.median(Z[found], axis=1) > 0, "up", "down")
        )


def test_nothing_is_added_unless_it_is_asked_for():
    result = fdr.run(tables())
    assert references.BENJAMINI_HELLER.short in fdr.run(tables(), at_least=2).methods()
    assert references.BENJAMINI_HELLER.short not in result.methods()
    assert [name for name in by_gene(result) if name.startswith("conjunction_")] == []


@pytest.mark.parametrize(("options", "untrue"), [({"method": "holm"}, "AdaFilter"), ({"effect": 0}, "same direction")])
def test_a_choice_that_cannot_be_followed_is_not_claimed(options, untrue):
    paragraph = fdr.run(tables(), same_direction=True, separate_samples=True, **options).methods()
    assert "partial conjunction" in paragraph
    assert untrue not in paragraph


def test_a_shared_control_is_noticed(rng):
    shared = (Z + rng.normal(size=(len(Z), 1))) / np.sqrt(2)
    doubted = ["Check that the comparisons" in fdr.run(tables(z), separate_samples=True).methods() for z in (Z, shared)]
    assert doubted == [False, True]


def test_one_comparison_cannot_be_real_in_several():
    assert_refused(fdr_explorer("run", "-", "--same-direction", stdin=FILES[0][1]), "2 or more are needed")


def test_both_scripts_and_the_workbook_carry_the_choices(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, data in FILES:
        (tmp_path / name).write_bytes(data)
    computed = ComputedStudy(replace(STUDY, at_least=3, same_direction=True, separate_samples=True))
    table, written = (
        wide_table(computed, match_features(computed.comparisons)),
        tmp_path / "all_comparisons_wide_fdr.csv",
    )
    done = fdr_explorer(*shlex.split(scripts.shell_script(computed).splitlines()[-1])[1:])
    assert "real in all 3 comparisons, in the same direction" in done.stderr
    assert written.read_bytes() == to_bytes(table, "csv")
    written.unlink()
    (tmp_path / "script.py").write_text(scripts.python_script(computed), encoding="utf-8")
    runpy.run_path("script.py")
    assert written.read_bytes() == to_bytes(table, "csv")
    assert set(pd.read_parquet(io.BytesIO(to_bytes(table, "parquet")))["conjunction_direction"]) == {"", "up", "down"}
    assert "AdaFilter" in str(list(openpyxl.load_workbook(io.BytesIO(to_bytes(table, "xlsx")))["About"].values))


def test_the_page_follows_its_switches_and_hands_them_to_the_report():
    app = set_to(upload(open_page("compare"), *FILES), view="Real in several")
    for switch in ("same_direction", "separate_samples"):
        checked(app.toggle(key=f"{switch}_on_page").set_value(True).run())
        set_to(app, view="Real in several")
    count = (adafilter(P, 2, SIGNS) <= 0.05).sum()
    assert f"{count} features are shown to be real in at least 2 of the 3 comparisons, in the same" in text(app)
    assert f"{count} features were significant" in text(go_to(app, "report"))


def test_a_pipeline_sees_the_conjunction_and_its_warning(tmp_path):
    result = fdr.run(tables(Z + np.random.default_rng(1).normal(size=(1500, 1))), separate_samples=True)
    result.write(tmp_path / "summary.json")
    summary = json.loads((tmp_path / "summary.json").read_text(encoding="utf-8"))
    assert "note[shared_samples]" in repr(result)
    assert "shared_samples" in [note["code"] for note in summary["notes"]]
    assert summary["real_in_several"]["n_selected"] == result.to_frame(wide=True).conjunction_selected.sum()


def test_the_paragraph_gives_the_total_of_partial_lists_and_claims_nothing_for_unmatched_ones():
    best = {name: table[table.pvalue < 0.05] for name, table in tables().items()}
    assert "p-values, as the best of 1,500, were adjusted" in fdr.run(best, at_least=2, n_tests=1500).methods()
    apart = {name: table.assign(gene=name + table.gene) for name, table in tables().items()}
    assert "[No feature was tested" in fdr.run(apart, at_least=2).methods()
