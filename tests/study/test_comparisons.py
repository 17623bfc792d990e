"""Several comparisons: how they are found, named, adjusted, lined up and written."""

import io
import itertools
import runpy
import shlex
import shutil
import subprocess
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from fdr_core import Settings, adjust, analyze
from fdr_core.adjustment.methods import METHODS
from fdr_core.analysis.diagnostics import every_method
from fdr_explorer.export.tables import study_table, wide_table
from fdr_explorer.export.writing import to_bytes
from fdr_explorer.figures.rank import rank_plot
from fdr_explorer.files.limits import Limits
from fdr_explorer.report.scripts import command
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Input, InputFile, Study
from fdr_explorer.study.matching import match_features
from fdr_explorer.study.overlap import Question, SideBySide
from fdr_explorer.study.saved import open_study, save_study
from fdr_explorer.study.splitting import split_all
from fdr_explorer.tables import AmbiguousTableError, TableError, read_table
from fdr_explorer.wording.overview import about_matching
from tests.command import assert_refused, fdr_explorer
from tests.containers import xlsx
from tests.samples import CASES, codes, csv_of, mixed, two_sided

RNG = np.random.default_rng(5)
Z = {name: mixed(RNG, 120, 0.3, 4)[0] for name in ("KO", "KO_late", "Drug")}
P = {name: two_sided(z) for name, z in Z.items()}
GENES = [f"g{i}" for i in range(120)]
FILES = [CASES / f"{name}_vs_WT.csv" for name in ("KO", "Drug", "Sham")]


def all_of(*files, **parts):
    study = Study(inputs=tuple(Input(InputFile(*file)) for file in files), **parts)
    return ComputedStudy(split_all(ComputedStudy(study)))


def frame(table):
    return pd.read_csv(io.BytesIO(to_bytes(table, "csv")))


def columns_named(effect, p):
    return {key.format(name): part[name] for name in Z for key, part in ((effect, Z), (p, P))}


def rows_of(name, order=range(120)):
    return [["gene", "logFC", "p"], *([GENES[i], float(Z[name][i]), float(P[name][i])] for i in order)]


def lists_side_by_side():
    rng = np.random.default_rng(1)
    lists = [[[name, "", ""], *rows_of(name, rng.permutation(120))] for name in Z]
    return [[cell for part in parts for cell in (*part, "")] for parts in zip(*lists, strict=True)]


def text_of(rows):
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


LAYOUTS = {
    "prefixes": csv_of(gene=GENES, **columns_named("{}.logFC", "{}.P.Value")),
    "suffixes": csv_of(gene=GENES, **columns_named("log2FC ({})", "p-value ({})")),
    "Perseus": csv_of(
        gene=GENES, **columns_named("N: Student's T-test Difference {}", "N: Student's T-test p-value {}")
    ),
    "sheets": xlsx(Legend=[["About"], ["these sheets"]], **{name: rows_of(name) for name in Z}),
    "blocks in text": text_of(row for name in Z for row in ([name], *rows_of(name), [])),
    "lists side by side": text_of(lists_side_by_side()),
    "pandas, with the roles above": pd.concat({"logFC": pd.DataFrame(Z), "p": pd.DataFrame(P)}, axis=1)
    .set_index(pd.Index(GENES, name="gene"))
    .to_csv()
    .encode(),
    "a stack": csv_of(
        assay=np.repeat(list(Z), 120), gene=GENES * 3, logFC=np.hstack(list(Z.values())), p=np.hstack(list(P.values()))
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_comparisons(layout):
    computed = all_of(("data", LAYOUTS[layout]))
    assert [comparison.name for comparison in computed.comparisons] == list(Z)
    long = frame(study_table(computed))
    wide = frame(wide_table(computed, match_features(computed.comparisons))).set_index("feature").loc[GENES]
    assert len(long.columns) == (13 if layout == "a stack" else 12)
    for name in Z:
        own = long[long["comparison"] == name].set_index("gene").loc[GENES]
        assert_allclose(own["z"], Z[name])
        assert_allclose(own["adjusted_p"], adjust(P[name]))
        assert_array_equal(wide[f"{name}_adjusted_p"], own["adjusted_p"])
    reopened = ComputedStudy(open_study(save_study(computed.as_read()), Limits()))
    assert frame(study_table(reopened)).equals(long)


@pytest.mark.parametrize("second", [["gene", "logFC", "p"], ["gene.1", "logFC.1", "p.1"], ["gene", "logFC", "x", "p"]])
def test_untitled_lists_side_by_side_keep_their_own_effects_though_sorted_alike(second):
    one, other = (rows_of(name, np.argsort(P[name])) for name in ("KO", "Drug"))
    other = [second, *([*row[:2], *["a"] * (len(second) - 3), row[2]] for row in other[1:])]
    long = frame(study_table(all_of(("data", text_of(a + b for a, b in zip(one, other, strict=True))))))
    for title, name in (("List 1", "KO"), ("List 2", "Drug")):
        own = long[long["comparison"] == title].set_index("gene").loc[GENES]
        assert_allclose(own[["z", "logFC"]].T, [Z[name]] * 2)


@pytest.mark.parametrize("template", ["{name}_{role}", "{role}_{name}"])
@pytest.mark.parametrize(
    "pair", [("Young", "Old"), ("Hom", "Het"), ("Tumor_vs_N", "Adj_vs_N"), ("P0", "P7"), ("CD4+", "CD4-")]
)
def test_no_name_costs_a_comparison_its_place_or_its_effect(pair, template):
    columns = {
        template.format(name=name, role=role): values[key]
        for name, key in zip(pair, Z, strict=False)
        for role, values in (("log2FC", Z), ("pvalue", P))
    }
    long = frame(study_table(all_of(("data", csv_of(gene=GENES, **columns)))))
    assert tuple(long["comparison"].unique()) == pair
    assert_allclose(long[["z", "log2FC"]].T, [np.r_[Z["KO"], Z["KO_late"]]] * 2)


def test_comparisons_that_select_nothing_still_get_a_report(tmp_path):
    (tmp_path / "in.csv").write_bytes(csv_of(gene=GENES, p_a=np.linspace(0.1, 1, 120), p_b=np.linspace(1, 0.2, 120)))
    assert fdr_explorer("report", tmp_path / "in.csv", "--all", "-o", tmp_path / "out.html").status == 0
    assert "All 120 features matched in both" in (tmp_path / "out.html").read_text(encoding="utf-8")


def test_what_is_passed_over_is_named():
    grid = all_of(("data", csv_of(gene=GENES, AF=P["KO"], CAD=P["Drug"], Stroke=P["KO_late"])))
    book = all_of(("data", xlsx(KO=rows_of("KO"), Other=[["gene", "padj"], ["a", 0.1]])))
    for computed, name in ((grid, "“AF”"), (book, "“Other”")):
        assert [name in note.seen for note in computed.notes if note.code == "passed_over"] == [True]


def test_our_overview_sheet_is_no_comparison():
    book = to_bytes(study_table(all_of(("data", LAYOUTS["prefixes"]))), "xlsx")
    assert [comparison.name for comparison in all_of(("again", book)).comparisons] == list(Z)


def test_a_second_stacking_column_is_pointed_out(rng):
    labels = {"tissue": np.repeat(["a", "b"], 360), "dose": np.tile(np.repeat(list(Z), 120), 2)}
    computed = all_of(("data", csv_of(gene=GENES * 6, p=rng.random(720), **labels)))
    assert ["“dose”" in note.seen for note in computed.notes if note.code == "stacked"] == [True]
    assert "stacked" not in codes(all_of(("data", LAYOUTS["a stack"])))


def test_a_pairwise_table_may_have_numbers_for_names():
    found = read_table(b'"","5","6","7"\n"6",0.6,NA,NA\n"7",0.001,0.01,NA\n"8",0.002,0.02,0.9\n')
    assert (found.values.size, found.reading.feature_names(np.arange(1))) == (6, ["6 – 5"])


def test_files_of_one_name_keep_their_folders_in_the_command():
    computed = all_of(*((f"{folder}/res.csv", csv_of(gene=GENES, p=P[folder])) for folder in ("KO", "Drug")))
    computed = ComputedStudy(Study(inputs=tuple(map(Input, computed.study.files))))
    assert shlex.split(command(computed))[2:4] == ["KO/res.csv", "Drug/res.csv"]


@pytest.mark.parametrize("method", METHODS.keys)
def test_one_family_is_the_analysis_of_all_tests_together(method):
    settings = {"method": method, "pi0": "pounds", "ties": "average"}
    computed = all_of(("data", LAYOUTS["prefixes"]), family="all", settings=Settings(**settings))
    expected = analyze(np.hstack(list(P.values())), sign=np.hstack(list(Z.values())), **settings).to_frame()
    assert_allclose(frame(study_table(computed))[list(expected)].astype(float), expected.astype(float), rtol=1e-12)
    late = computed.group_results[1]
    assert late.sweep(np.array([0.05])).discoveries[0] == late.n_selected == expected["selected"][120:240].sum()
    assert every_method(late, ("bh",))["bh"].n_selected == np.sum(adjust(expected["raw_p"])[120:240] <= 0.05)
    assert rank_plot(computed.comparisons[1].analysis, ranks="all").data[0].x.tolist() == sorted(
        expected["rank"][120:240]
    )


def test_one_family_keeps_tiny_values_and_totals_across_scales():
    files = ("a.csv", b"id,LOG10P\nx,400\ny,1\n"), ("b.csv", b"id,p\nx,1e-500\ny,0.5\n")
    table = frame(study_table(all_of(*files, family="all", settings=Settings(n_tests=50))))
    assert table["rank"].tolist() == [2, 3, 1, 4]
    assert table["neg_log10_adjusted_p"][[0, 2]].tolist() == pytest.approx([400 - np.log10(50), 498])


def test_names_take_their_file_or_folder_only_where_they_need_it():
    one, book = b"g,p\na,0.1\n", LAYOUTS["sheets"]
    assert [c.name for c in all_of(("x/res.csv.gz", one), ("y/res.csv", one), ("z.txt", one)).comparisons] == [
        "x res",
        "y res",
        "z",
    ]
    assert [c.name for c in all_of(("a.xlsx", book), ("b.xlsx", book)).comparisons][2:4] == ["a Drug", "b KO"]


def test_repeated_and_empty_identifiers_are_never_merged():
    first, second = b"gene,p\na,0.1\nb,0.2\nb,0.3\n,0.4\nNA,0.6\n", b"gene,p\nb,0.5\n a ,0.6\nc,0.7\n,0.8\nNA,0.9\n"
    matched = match_features(all_of(("one", first), ("two", second)).comparisons)
    assert matched.rows.tolist() == [[0, 1], [1, -1], [2, -1], [3, -1], [4, 4], [-1, 0], [-1, 2], [-1, 3]]
    assert "2 matched by name in both. 4 rows have an empty or repeated name, such as “b”" in about_matching(matched)
    with pytest.raises(TableError, match="no column of names"):
        match_features(all_of(("one", first), ("two", b"p\n0.1\n")).comparisons)


def test_the_overlaps_part_the_selected_features():
    both = SideBySide(match_features(all_of(("data", LAYOUTS["lists side by side"])).comparisons))
    found = {name: one.members for one in both.intersections for name in both.matched.names_of(one.features)}
    chosen = np.column_stack([adjust(p) <= 0.05 for p in P.values()])
    assert found == {gene: tuple(np.flatnonzero(row)) for gene, row in zip(GENES, chosen, strict=True) if row.any()}


def test_a_partial_list_keeps_its_total_in_the_conjunction():
    files = [(name, b"gene,p\na,0.001\nb,0.002\n") for name in "xy"]
    whole, partial = (all_of(*files, settings=Settings(n_tests=total)) for total in (None, 1000))
    counts = [
        SideBySide(match_features(r.comparisons)).real_in(Question(Settings())).features.size for r in (whole, partial)
    ]
    assert counts == [2, 0]


def test_a_workbook_has_an_overview_and_a_sheet_for_each():
    computed = all_of(*((f"{name}.csv", b"gene,p\n=a,0.001\n") for name in ("Overview", "a:b" * 20, "A:B" * 20)))
    book = openpyxl.load_workbook(io.BytesIO(to_bytes(study_table(computed), "xlsx")))
    shortened = [("a_b" * 20)[:29] + "…", ("A_B" * 20)[:26] + "… (2)"]
    assert book.sheetnames == ["Overview", "Overview_2", *shortened, "About", "Significant"]
    assert next(itertools.islice(book["Overview"].values, 1, None))[:3] == ("Overview", 1, 1)
    assert (book["Overview_2"]["A2"].value, book["Overview_2"]["A2"].data_type) == ("=a", "s")


@pytest.mark.parametrize(("limit", "value"), [("ROWS", "700"), ("UPLOAD_MB", "1")])
def test_the_limits_hold_for_the_inputs_together(limit, value, monkeypatch, tmp_path):
    for name in "abc":
        (tmp_path / name).write_bytes(csv_of(id=range(300), p=0.5, text="x" * 1500))
    monkeypatch.setenv(f"FDR_EXPLORER_MAX_{limit}", value)
    assert fdr_explorer("run", tmp_path / "a", tmp_path / "b").status == 0
    assert_refused(fdr_explorer("run", *sorted(tmp_path.iterdir())), "Together")


def test_a_refusal_names_its_input_and_a_question_offers_all():
    assert_refused(fdr_explorer("run", FILES[0], CASES / "side_by_side.csv"), "In “side_by_side”", "with --all")
    assert "--all" not in fdr_explorer("run", CASES / "adjusted_name.csv", "--all").stderr


def test_blocks_that_are_pooled_get_a_warning():
    assert "stacked" in codes(read_table(CASES / "blocks.xlsx"))
    assert read_table(CASES / "blocks.xlsx", block=2).analyze().summary.n_tests == 300


def test_thousands_of_groups_get_a_summary_in_the_terminal(rng):
    data = csv_of(set=np.repeat(range(1500), 2), p=rng.random(3000) ** 3)
    lines = fdr_explorer("run", "-", "--group", "set", "--pi0", "storey", stdin=data).stderr.splitlines()
    assert len(lines) < 30
    assert "  … and 1,480 more; --summary lists all." in lines


@pytest.mark.parametrize(
    "call",
    [
        [*FILES, "--family", "all", "--method", "holm"],
        [CASES / "two_row_header.xlsx", "--all"],
        [CASES / "blocks.xlsx", FILES[0], "--all", "--local-fdr"],
        [CASES / "stacked.csv", "--all"],
        [CASES / "symmetric.csv"],
    ],
)
def test_the_scripts_and_the_saved_analysis_cover_all(call, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    call = [shutil.copy(word, ".") if isinstance(word, Path) else word for word in call]
    outputs = [word for ending in ("py", "sh", "R", "fdrx", "html") for word in ("-o", f"out.{ending}")]
    assert fdr_explorer("report", *call, *outputs).status == 0
    expected = fdr_explorer("run", *(word for word in call if word != "--local-fdr")).stdout
    words = shlex.split((tmp_path / "out.sh").read_text().splitlines()[0])
    assert not words[2].endswith(".fdrx")
    assert fdr_explorer(*words[1:-2]).stdout == fdr_explorer("run", "out.fdrx").stdout == expected
    runpy.run_path("out.py")
    assert (tmp_path / words[-1]).read_text(encoding="utf-8") == expected
    if shutil.which("Rscript"):
        done = subprocess.run(["Rscript", "out.R"], check=True, capture_output=True, text=True)
        assert done.stdout == f"[1] {expected.count(',TRUE')}\n"


def test_comparisons_that_flags_cannot_describe_are_run_from_the_saved_analysis():
    study = all_of(("data.csv", LAYOUTS["prefixes"])).study
    assert command(ComputedStudy(study.with_input(study.inputs[1]))).startswith(
        "fdr-explorer run data_all_comparisons.fdrx"
    )


@pytest.mark.parametrize(
    ("text", "pairs"),
    [
        (",A,B,C\nB,0.01,NA,NA\nC,0.2,0.3,NA\nD,0.4,0.5,0.6\n", {"B – A": 0.01, "C – B": 0.3, "D – C": 0.6}),
        (",A,B,C\nA,-,0.01,0.2\nB,,-,0.3\nC,,,-\n", {"A – B": 0.01, "A – C": 0.2, "B – C": 0.3}),
        ("A,B,C\nNA,0.01,0.2\n0.01,NA,0.3\n0.2,0.3,NA\n", {"A – B": 0.01, "A – C": 0.2, "B – C": 0.3}),
    ],
)
def test_a_matrix_is_read_as_its_pairs(text, pairs):
    found = read_table(text.encode())
    by_name = dict(zip(found.reading.feature_names(np.arange(found.values.size)), found.values, strict=True))
    assert (pairs.items() <= by_name.items(), len(by_name), codes(found)) == (True, 6 if "D" in text else 3, ["matrix"])
    assert read_table(text.encode(), column="B").values.size == 3


@pytest.mark.parametrize("change", ["gap", "order", "remark", "total", "adjusted above"])
def test_an_untidy_matrix_still_counts_each_pair_once(change):
    names, lower = list("ABCDEF"), np.tri(6, k=-1, dtype=bool)
    p, half = np.linspace(0.001, 0.9, 15), np.zeros((6, 6))
    half[lower] = p
    matrix = pd.DataFrame(half + half.T, names, names)
    if change == "gap":
        matrix.loc["A", "C"] = np.nan
    elif change == "order":
        matrix = matrix[names[::-1]]
    elif change == "remark":
        matrix["Remark"] = "fine"
    elif change == "total":
        matrix.loc["Total"] = matrix.sum()
    else:
        matrix = matrix.where(lower, np.minimum(1, 15 * matrix))
    found = read_table(matrix.to_csv().encode())
    np.testing.assert_allclose(np.sort(found.values), p)
    assert change not in ("remark", "total") or change.title() in found.notes[-1].text


def test_a_square_table_that_is_no_such_matrix_gets_the_question():
    with pytest.raises(AmbiguousTableError, match="Several columns"):
        read_table(b"id,A,B,C\nA,0.5,0.01,0.2\nB,0.02,0.5,0.3\nC,0.7,0.1,0.5\n")
