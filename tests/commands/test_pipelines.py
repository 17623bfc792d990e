import json

import pytest

from tests.command import assert_refused, fdr_explorer
from tests.samples import CASES, TABLES


@pytest.mark.parametrize("command", [["run"], ["run", "--stream"], ["report"], ["local-fdr"]])
def test_strict_exits_with_3_on_a_result_that_cannot_be_trusted(command):
    cut, sound = (fdr_explorer(*command, TABLES / name, "--strict") for name in ("filtered.csv", "deseq2.csv"))
    assert (cut.status, bool(cut.stdout), sound.status) == (3, True, 0)


def test_the_summary_holds_the_columns_settings_counts_and_notes(tmp_path):
    def summary(*flags):
        fdr_explorer("run", CASES / "top_rows.csv", "--summary", tmp_path / "s.json", "--threshold", "0.01", *flags)
        return json.loads((tmp_path / "s.json").read_text(encoding="utf-8"))

    plain, matched = summary(), summary("--match-file")
    assert plain["inputs"][0]["columns"] == {
        "column": "P.Value",
        "identifier": "(row names)",
        "effect": None,
        "group": None,
        "se": None,
        "covariate": None,
        "weights": None,
        "blocks": None,
        "aggregate": None,
        "chromosome": None,
        "position": None,
    }
    assert (plain["trusted"], plain["settings"]["threshold"], plain["counts"]["n_tests"]) == (False, 0.01, 10)
    assert (plain["notes"][0]["code"], plain["notes"][0]["severity"]) == ("filtered", "critical")
    assert (matched["trusted"], matched["counts"]["n_tests"], matched["counts"]["n_selected"]) == (True, 6000, 3)
    assert matched["comparisons"][0]["p_cut"] == 4e-6


def test_a_summary_that_cannot_be_written_is_refused_before_any_output(tmp_path):
    assert_refused(fdr_explorer("run", TABLES / "table1.csv", "--summary", tmp_path / "no/s.json"), "folder")
    same = tmp_path / "a.csv"
    assert_refused(fdr_explorer("run", TABLES / "table1.csv", "--summary", same, "-o", same), "same name")
