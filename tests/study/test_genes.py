"""Counting by gene, from a file to the tables, the documents and the saved analysis."""

import io
import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fdr_explorer as fdr
from fdr_explorer.export.tables import study_table
from fdr_explorer.figures.catalog import FIGURES
from fdr_explorer.figures.volcano import volcano_plot
from fdr_explorer.library import run_study, table_input
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Study
from fdr_explorer.study.genes import genes_on_offer
from fdr_explorer.wording import feature_words
from tests.command import assert_refused, fdr_explorer
from tests.core.textbook import two_steps
from tests.samples import codes, transcript_table

TABLE, OTHER = transcript_table(), transcript_table(seed=1)
BY_GENE = ("--aggregate", "gene_id")


@pytest.fixture(autouse=True)
def files(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    TABLE.to_csv("a.csv", index=False)
    OTHER.to_csv("b.csv", index=False)


def expected(*tables, method="bh"):
    """The rows with a p-value, with the twin's answer for all these tables as one family."""
    whole = pd.concat(tables, keys=range(len(tables))).dropna(subset="pvalue")
    genes = [(n, name if name.startswith("G") else row) for (n, row), name in whole["gene_id"].items()]
    simes, of_gene, selected = two_steps(whole["pvalue"].tolist(), genes, method, 0.05)
    return whole.assign(unit=genes, simes=simes, of_gene=of_gene, selected=selected)


EXPECTED = expected(TABLE)
N_GENES, N_FOUND = EXPECTED["unit"].nunique(), EXPECTED.query("of_gene")["unit"].nunique()


def rows_with_p(done):
    assert done.status == 0, done.stderr
    return pd.read_csv(io.StringIO(done.stdout)).dropna(subset="raw_p")


def results_of(table, **roles):
    study = Study.of_file("a.csv", table.to_csv(index=False).encode())
    return ComputedStudy(study.with_input(study.inputs[0], study.inputs[0].with_roles(**roles)))


def test_the_command_gives_both_counts_and_the_twins_table():
    done = fdr_explorer("run", "a.csv", *BY_GENE, "--summary", "out.json")
    assert_allclose(rows_with_p(done)["aggregate_p"], EXPECTED["simes"], rtol=1e-12)
    assert_array_equal(rows_with_p(done)[["aggregate_selected", "selected"]], EXPECTED[["of_gene", "selected"]])
    assert f"{N_FOUND} of {N_GENES} genes are significant at an FDR of 5%." in done.stderr
    assert f"They hold {EXPECTED['selected'].sum()} significant tests" in done.stderr
    assert "note[missing_label]: 3 tests" in done.stderr
    assert "--aggregate" not in done.stderr
    counts = json.loads(Path("out.json").read_text(encoding="utf-8"))["counts"]
    assert (counts["n_aggregates_selected"], counts["n_aggregates"]) == (N_FOUND, N_GENES)


def test_run_takes_it_as_a_keyword():
    result = fdr.run(TABLE, aggregate="gene_id")
    assert result.selected == EXPECTED.query("selected")["transcript"].tolist()
    assert result.summary.n_aggregates_selected == N_FOUND
    assert f"{N_FOUND} of {N_GENES} genes" in result._repr_html_()


@pytest.mark.parametrize("method", ["bh", "holm"])
@pytest.mark.parametrize("family", ["each", "all"])
def test_several_comparisons_are_adjusted_apart_or_as_one_family_of_genes(family, method):
    families = [(TABLE, OTHER)] if family == "all" else [(TABLE,), (OTHER,)]
    twin = pd.concat([expected(*tables, method=method) for tables in families])
    table = rows_with_p(fdr_explorer("run", "a.csv", "b.csv", *BY_GENE, "--family", family, "--method", method))
    assert_array_equal(table[["aggregate_selected", "selected"]], twin[["of_gene", "selected"]])


def test_side_by_side_the_genes_columns_stay_true_or_false():
    frame = fdr.run({"a": TABLE, "b": OTHER[100:]}, aggregate="gene_id").to_frame(wide=True)
    assert frame["b_aggregate_selected"].dtype == bool
    assert frame["a_aggregate_selected"].sum() == EXPECTED["of_gene"].sum()


def test_only_the_significant_rows_leaves_out_the_other_tests_of_a_significant_gene():
    table = study_table(results_of(TABLE, aggregate="gene_id")).only_selected()
    assert table.n_rows == EXPECTED["selected"].sum() < EXPECTED["of_gene"].sum()


@pytest.mark.parametrize(
    "arguments",
    [
        ["a.csv", "--min-effect", "0.2"],
        ["a.csv", "b.csv", "--family", "all", "--method", "hochberg"],
        ["a.csv", "b.csv"],
        ["both.csv", "--group", "contrast"],
    ],
)
def test_the_scripts_the_saved_analysis_and_r_reproduce_the_table(arguments):
    pd.concat([TABLE.assign(contrast="x"), OTHER.assign(contrast="y")]).to_csv("both.csv", index=False)
    table = fdr_explorer("run", *arguments, *BY_GENE).stdout
    outputs = [word for ending in ("sh", "py", "R", "fdrx") for word in ("-o", f"out.{ending}")]
    assert fdr_explorer("report", *arguments, *BY_GENE, *outputs).status == 0
    assert fdr_explorer("run", "out.fdrx").stdout == table
    words = shlex.split(Path("out.sh").read_text(encoding="utf-8"))
    assert fdr_explorer(*words[1:-2]).stdout == table
    printed = subprocess.run([sys.executable, "out.py"], check=True, capture_output=True, text=True).stdout
    written = pd.read_csv(words[-1])
    assert (written["selected"].tolist(), "genes" in printed) == (
        pd.read_csv(io.StringIO(table))["selected"].tolist(),
        True,
    )
    if shutil.which("Rscript"):
        counts = subprocess.run(["Rscript", "out.R"], check=True, capture_output=True, text=True).stdout.split()
        assert int(counts[-1]) == written["selected"].sum()
        written.assign(selected=~written["selected"]).to_csv(words[-1], index=False)
        assert subprocess.run(["Rscript", "out.R"], capture_output=True).returncode


def test_the_documents_speak_of_genes():
    result = fdr.run(TABLE, aggregate="gene_id")
    paragraph = result.methods()
    for words in (
        "(Simes 1986)",
        f"of the {N_GENES} genes were adjusted",
        f"In all, {N_FOUND} genes",
        "Bogomolov 2014",
    ):
        assert words in paragraph
    result.write("out.xlsx")
    about = dict(pd.read_excel("out.xlsx", sheet_name="About", engine="openpyxl").to_numpy().tolist())
    assert about["Rule"].startswith("A gene is significant if aggregate_adjusted_p ≤ 0.05.")
    assert "5% of the significant genes" in about["Meaning"]
    assert "Simes" in about["Column aggregate_p"]
    result.write("out.html")
    best = EXPECTED.sort_values("simes")["gene_id"].iloc[0]
    assert f"<tr><td>{best}</td>" in Path("out.html").read_text(encoding="utf-8").partition("strongest genes")[2][:400]


@pytest.mark.parametrize(("name", "noun"), [("Master Protein Accessions", "proteins"), ("pathway", "sets")])
def test_the_unit_is_named_after_its_column(name, noun):
    assert f"of {N_GENES} {noun} are" in repr(fdr.run(TABLE.rename(columns={"gene_id": name}), aggregate=name))


def test_no_plot_draws_a_p_value_cutoff():
    def lines(aggregate):
        comparison = results_of(TABLE, aggregate=aggregate).comparisons[0]
        rank = fdr.run(TABLE, aggregate=aggregate).plot("rank")
        said = FIGURES["rank"].caption(comparison, rank)
        rejection = any(trace.name == "Rejection line" for trace in rank.data)
        shaded = any(shape.type == "rect" for shape in rank.layout.shapes)
        return rejection, shaded, bool(volcano_plot(comparison).layout.shapes), "largest p" in said

    assert (lines(None), lines("gene_id")) == ((True,) * 4, (False,) * 4)


def test_each_test_is_told_which_step_decided():
    comparison = results_of(TABLE, aggregate="gene_id").comparisons[0]
    twin = EXPECTED.droplevel(0).loc[comparison.result.rows]
    for place in range(0, 300, 3):
        said = " ".join((feature_words.headline(comparison, place), *feature_words.reasons(comparison, place)))
        row = twin.iloc[place]
        assert ("So the gene is significant" in said, "within 0.05" in said) == (row["of_gene"], row["selected"])
        assert (f"gene “{row['gene_id']}”" in said) == row["gene_id"].startswith("G")
        # The threshold ends the headline, so it gives no further reason.
        assert feature_words.headline(comparison, place).endswith(" 0.05.")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--aggregate", "pvalue"], "part of their results"),
        (["--aggregate", "hit"], "part of their results"),
        (["--aggregate", "empty"], "names no gene"),
        ([*BY_GENE, "--group", "gene_id"], "also splits them into groups"),
        ([*BY_GENE, "--stream"], "A stream cannot count by gene"),
        ([*BY_GENE, "--n-tests", "5000"], "needs the whole list"),
    ],
)
def test_what_cannot_be_counted_by_gene_is_refused(flags, words):
    TABLE.assign(hit=np.where(TABLE["pvalue"] < 0.01, "yes", "no"), empty="-").to_csv("a.csv", index=False)
    assert_refused(fdr_explorer("run", "a.csv", *flags), words)


def test_comparisons_are_all_counted_by_gene_or_none():
    inputs = [table_input("a.csv", aggregate="gene_id"), table_input("b.csv")]
    with pytest.raises(ValueError, match="no column of genes chosen"):
        run_study(inputs).summaries  # noqa: B018


STACKED = pd.concat([TABLE.drop_duplicates("gene_id").assign(contrast=name) for name in "xyz"]).drop(
    columns="transcript"
)
EXONS = TABLE.assign(featureID="E" + TABLE.groupby("gene_id").cumcount().astype(str)).drop(columns="transcript")


@pytest.mark.parametrize(
    ("table", "roles", "offered"),
    [
        (TABLE, {}, "gene_id"),
        (TABLE.sample(frac=1, random_state=0), {}, "gene_id"),
        (TABLE.rename(columns={"gene_id": "PG.ProteinGroups"}), {}, "PG.ProteinGroups"),
        (EXONS.rename(columns={"gene_id": "groupID"}), {}, "groupID"),
        (TABLE.drop_duplicates("gene_id"), {}, None),
        (TABLE.rename(columns={"gene_id": "gene_biotype"}), {}, None),
        (TABLE.assign(gene_id=TABLE["gene_id"] + "/G1"), {}, None),
        (TABLE.query("pvalue < 0.05"), {}, None),
        (STACKED, {}, None),
        (STACKED, {"group": "contrast"}, None),
    ],
)
def test_it_is_offered_only_where_genes_repeat_within_one_analysis(table, roles, offered):
    found = genes_on_offer(results_of(table, **roles))
    assert [table.columns[index] for index in found.values()] == [offered] * bool(offered)


def test_the_tests_are_not_named_by_their_genes_if_another_column_tells_them_apart():
    table = TABLE.assign(gene_id=[f"G{row - (row % 10 == 1)}" for row in TABLE.index])
    named = [results_of(table, aggregate=genes).readings[0].identifier for genes in (None, "gene_id")]
    assert list(table.columns[named]) == ["gene_id", "transcript"]
    assert results_of(table.drop(columns="transcript"), aggregate="gene_id").readings[0].identifier == 0


def test_as_one_family_tiny_p_values_keep_their_size():
    def logarithms(shift):
        tiny = pd.DataFrame(
            {"gene": [*"aabbccd"], "neg_log10_p": [*(shift + np.array([100, 99.9, 120, 80, 99])), 0.3, 0.1]}
        )
        tables = {"tiny": tiny, "usual": tiny.assign(neg_log10_p=[5, 4, 1, 0.2, 3, 0.3, 0.1])}
        return fdr.run(tables, aggregate="gene", family="all").to_frame()["neg_log10_adjusted_p"].to_numpy()

    assert_allclose(logarithms(300) - logarithms(0), [300] * 5 + [0] * 9, atol=1e-9)


def test_the_hint_names_the_flag():
    assert "Hint: --aggregate gene_id" in fdr_explorer("run", "a.csv").stderr


def test_the_snps_of_several_genes_are_not_called_separate_analyses():
    genes = np.repeat([f"G{i}" for i in range(12)], 70)
    table = pd.DataFrame({"rsid": [f"rs{i}" for i in range(70)] * 12, "trait": genes, "gene_id": genes})
    table["pvalue"] = np.random.default_rng(0).random(840)
    assert ["stacked" in codes(results_of(table, aggregate=gene)) for gene in (None, "gene_id")] == [True, False]
