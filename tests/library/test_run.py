"""`fdr_explorer.run`, as a notebook uses it."""

import io
import json
import pickle
import re
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from pandas.testing import assert_frame_equal
from scipy import stats

import fdr_explorer as fdr
from fdr_explorer.commands.run import run as run_command
from fdr_explorer.export.writing import FORMATS
from fdr_explorer.figures.catalog import FIGURES
from fdr_explorer.report.documents import DOCUMENTS
from tests.command import fdr_explorer
from tests.samples import ROOT, TABLES, codes

N = 600
GENES = pd.Index([f"G{i}" for i in range(N)], name="gene")
ONLY_FOR_A_TERMINAL = {"stream", "cut", "strict", "summary", "output"}


def deseq2(seed=0, index=GENES):
    rng = np.random.default_rng(seed)
    z = rng.normal(size=N) + 4 * (rng.random(N) < 0.2) * rng.choice([-1, 1], N)
    columns = {"baseMean": rng.lognormal(4, 1, N), "log2FoldChange": 0.3 * z, "lfcSE": 0.3}
    return pd.DataFrame(columns | {"pvalue": 2 * stats.norm.sf(np.abs(z))}, index=index)


def significant(p):
    return stats.false_discovery_control(p) <= 0.05


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, []),
        ({"method": "holm", "threshold": 0.1}, ["--method", "holm", "--threshold", "0.1"]),
        ({"pi0": "fixed_lambda", "lambda_": 0.6}, ["--pi0", "fixed_lambda", "--lambda", "0.6"]),
        ({"covariate": "baseMean", "keep": "baseMean>=10"}, ["--covariate", "baseMean", "--keep", "baseMean>=10"]),
        ({"min_effect": 0.5, "intervals": True, "shrink": True}, ["--min-effect", "0.5", "--intervals", "--shrink"]),
    ],
)
def test_a_frame_gives_the_commands_table_digit_for_digit(options, flags, tmp_path):
    deseq2().to_csv(tmp_path / "in.csv")
    printed = fdr_explorer("run", tmp_path / "in.csv", *flags).stdout
    expected = pd.read_csv(io.StringIO(printed), index_col=0)
    assert_frame_equal(fdr.run(deseq2(), **options).to_frame(), expected, check_exact=True, check_dtype=False)
    from_file = fdr.run(tmp_path / "in.csv", **options).to_frame()
    assert_frame_equal(from_file.set_index("gene"), expected, check_exact=True, check_dtype=False)


def test_every_flag_is_a_keyword_or_says_what_replaces_it():
    flags = {parameter.name for parameter in run_command.params} - {"files"}
    assert fdr.run([0.01, 0.7], **dict.fromkeys(flags - ONLY_FOR_A_TERMINAL)).selected == [0]
    for flag in ONLY_FOR_A_TERMINAL:
        with pytest.raises(TypeError, match=rf"'{flag}'\. \w+"):
            fdr.run([0.01, 0.7], **{flag: True})
    with pytest.raises(TypeError, match="Did you mean 'threshold'"):
        fdr.run([0.01, 0.7], treshold=0.1)


@pytest.mark.parametrize(
    "index",
    [
        GENES,
        GENES.rename(None),
        pd.RangeIndex(N),
        pd.Index(np.arange(N)[::-1] * 7),
        pd.Index(np.arange(N) + 1000, name="entrez"),
        pd.Index([f"G{i % (N - 9)}" for i in range(N)]),
        pd.CategoricalIndex(GENES),
        pd.MultiIndex.from_arrays([np.arange(N) // 7, GENES], names=[None, "gene"]),
        pd.date_range("2020-01-01", periods=N, tz="UTC"),
    ],
    ids=lambda index: f"{type(index).__name__} {index.names} {index[0]}",
)
def test_the_users_index_comes_back(index):
    table = deseq2(index=index)
    result = fdr.run(table)
    assert_frame_equal(result.to_frame()[table.columns], deseq2(index=index), check_exact=True)
    assert result.to_frame().raw_p.tolist() == table.pvalue.tolist()
    assert result.selected == index[significant(table.pvalue)].tolist()


def test_columns_keep_their_types_and_labels():
    table = deseq2().assign(
        kind=pd.Categorical(["a", "b", None] * (N // 3), ordered=True),
        count=pd.array([1, None] * (N // 2), dtype="Int16"),
        mixed=[1, "\ud800", [2], None, {"a": 1}, 2**70] * (N // 6),
        when=pd.Timedelta(days=1),
        nothing=None,
        small=np.float16(3),
        sparse=pd.arrays.SparseArray(np.zeros(N)),
    )
    table[7], table[("a", 1)] = 1j, True
    table.insert(0, "kind", 5, allow_duplicates=True)
    frame = fdr.run(table).to_frame()
    assert_frame_equal(frame.iloc[:, : table.shape[1]], table, check_exact=True)
    assert frame.selected.tolist() == significant(table.pvalue).tolist()


def test_a_column_with_one_of_our_names_is_kept_beside_ours():
    frame = fdr.run(deseq2().assign(selected="mine")).to_frame()
    assert (frame.selected_input.iloc[0], frame.selected.dtype) == ("mine", bool)


def test_a_number_is_a_label_if_a_column_has_it_and_otherwise_a_position_without_the_index():
    table, expected = deseq2(), deseq2().pvalue.tolist()
    assert fdr.run(table, column=4).to_frame().raw_p.tolist() == expected
    assert fdr.run(table.set_axis([3, 2, 1, 0], axis=1), column=0).to_frame().raw_p.tolist() == expected


def test_columns_of_two_levels():
    table = pd.concat({"KO": deseq2(), "Drug": deseq2(1)}, axis=1)
    frame = fdr.run(table, column=("Drug", "pvalue")).to_frame()
    assert_frame_equal(frame[["KO", "Drug"]], table)
    assert frame.raw_p.tolist() == deseq2(1).pvalue.tolist()
    assert fdr.run(table, all=True).selected == fdr.run({"KO": deseq2(), "Drug": deseq2(1)}).selected


def test_the_input_and_the_result_do_not_change_each_other():
    table = deseq2()
    result = fdr.run(table)
    frame = result.to_frame()
    frame.iloc[:, [0, 4]] = -1.0
    assert_frame_equal(table, deseq2())
    table.iloc[:, :] = 0.0
    assert_frame_equal(result.to_frame(), fdr.run(deseq2()).to_frame())


@pytest.mark.parametrize(
    "make",
    [
        list,
        tuple,
        np.array,
        pd.Series,
        lambda p: dict(enumerate(p)),
        lambda p: pd.Series(p, dtype="Float64"),
        lambda p: np.array(p, dtype=float)[:, None],
        lambda p: np.array(p, dtype=">f8"),
        lambda p: np.ma.masked_equal([9 if value is None else value for value in p], 9),
        lambda p: np.array([(np.nan if value is None else value,) for value in p], dtype=[("p", float)]),
        lambda p: pl.Series("p", p),
        lambda p: pl.DataFrame({"pvalue": p}),
        lambda p: pa.table({"pvalue": p}),
        pa.array,
    ],
)
def test_every_kind_of_list_is_read_exactly(make):
    p = [0.1 + 0.2, None, 5e-300, 0.7, 0.01]
    result = fdr.run(make(p))
    np.testing.assert_array_equal(result.to_frame().raw_p, np.array(p, dtype=float))
    assert result.selected == [2, 4]


def test_cells_are_read_as_in_a_file():
    frame = fdr.run(pd.Series([Decimal("1e-400"), "<0.001", 0.7, "NA"], name="p")).to_frame()
    np.testing.assert_allclose(frame.neg_log10_p, [400, 3, -np.log10(0.7), np.nan])


def test_the_names_are_the_index_unless_that_only_numbers_the_rows():
    table = deseq2().assign(symbol=GENES.str.lower())
    chosen = significant(table.pvalue)
    assert fdr.run(table).selected == GENES[chosen].tolist()
    assert fdr.run(table, identifier="symbol").selected == table.symbol[chosen].tolist()
    assert fdr.run(table.reset_index(drop=True)).selected == table.symbol[chosen].tolist()


def test_a_files_numbers_become_numbers_and_its_codes_stay_text():
    frame = fdr.run(b",code,n,logFC,p\nA,007,1,Inf,0.01\nB,08,2,NA,0.5\n").to_frame()
    assert frame.index.tolist() == ["A", "B"]
    assert (frame.code.tolist(), frame.n.dtype, frame.logFC["A"]) == (["007", "08"], np.int64, np.inf)


def test_a_matrix_gives_its_pairs():
    p = [[np.nan, 0.001, 0.4], [0.001, np.nan, 0.7], [0.4, 0.7, np.nan]]
    frame = fdr.run(pd.DataFrame(p, index=list("abc"), columns=list("abc"))).to_frame()
    assert sorted(frame.adjusted_p) == pytest.approx([0.003, 0.6, 0.7])


def test_several_comparisons_stand_under_each_other_or_side_by_side():
    tables = {"KO": deseq2().assign(comparison=1, rank=2), "Drug/2": deseq2(1).iloc[::-1]}
    result = fdr.run(tables)
    frame, wide = result.to_frame(), result.to_frame(wide=True)
    assert list(frame.columns[:7]) == ["comparison", *deseq2().columns, "comparison_input", "rank_input"]
    for name, table in tables.items():
        alone = fdr.run(table)
        assert result.selected[name] == alone.selected
        assert frame[frame.comparison == name].adjusted_p.equals(alone.to_frame().adjusted_p)
        assert wide[f"{name}_adjusted_p"][table.index].tolist() == alone.to_frame().adjusted_p.tolist()
    assert_frame_equal(fdr.run(tables, wide=True).to_frame(), wide)
    pooled = fdr.run(list(tables.values()), family="all")
    assert pooled.summary.n_selected == significant(frame.pvalue).sum()
    assert [summary.group for summary in pooled.summaries] == ["table_1", "table_2"]


def test_a_frame_beside_a_file_keeps_the_names_of_both(tmp_path):
    deseq2(1).to_csv(tmp_path / "Drug.csv")
    assert fdr.run([deseq2(), tmp_path / "Drug.csv"]).to_frame().gene.tolist() == [*GENES, *GENES]


def test_groups_keep_the_order_of_the_rows():
    table = pd.concat([deseq2().assign(cluster=1), deseq2(1).assign(cluster=2)]).sample(frac=1, random_state=0)
    result = fdr.run(table, group="cluster")
    assert_frame_equal(result.to_frame()[table.columns], table)
    assert set(result.selected["2"]) == set(fdr.run(deseq2(1)).selected)


def test_a_permutation_null_may_be_an_array():
    observed, null = np.array([9.0, -3.5, 0.2, 1.5]), np.random.default_rng(0).normal(size=(4, 500))
    found = fdr.run(observed, null=null).to_frame().raw_p
    assert found.tolist() == [(1 + (np.abs(null) >= abs(value)).sum()) / 2001 for value in observed]


@pytest.mark.parametrize(
    ("source", "options", "words"),
    [
        ([], {}, "empty"),
        ({}, {}, "empty"),
        (deseq2()[:0], {}, "empty"),
        (None, {}, "NoneType is not a table"),
        (np.zeros((2, 2, 2)), {}, "two dimensions"),
        ("absent.csv", {}, "Cannot read “absent.csv”"),
        ([TABLES / "deseq2.csv"] * 2, {}, "named twice"),
        ({"KO": [0.1], "Drug": pd.Series([0.1, 0.5, "x"], name="p")}, {}, "In “Drug”.*“x”"),
        ({"KO": [0.1], "Drug": []}, {}, "In “Drug”.*empty"),
        (deseq2(), {"covariate": deseq2().baseMean}, "name of a column"),
        (deseq2(), {"method": "best"}, "best"),
        (pd.DataFrame({"p A": deseq2().pvalue, "p B": deseq2(1).pvalue}), {}, "column=.*all=True"),
    ],
)
def test_bad_input_is_refused_with_its_cause(source, options, words):
    with pytest.raises(ValueError, match=words) as refusal:
        fdr.run(source, **options)
    assert str(pickle.loads(pickle.dumps(refusal.value))) == str(refusal.value)


def test_a_critical_note_is_a_warning_at_the_users_line():
    with pytest.warns(fdr.UnreliableResultWarning, match="filtered") as caught:
        result = fdr.run(deseq2().query("pvalue < 0.05"))
    assert [warning.filename for warning in caught] == [__file__]
    assert not result.trusted
    assert "note[filtered]" in repr(result)
    assert "Do not report this yet" in result._repr_html_()


@pytest.mark.filterwarnings("error")
def test_a_sound_list_gives_no_warning():
    assert fdr.run(deseq2()).trusted
    assert "column_guessed" not in codes(fdr.run(deseq2().pvalue.rename(None)))


def test_users_text_is_escaped_in_a_notebook():
    table = deseq2(index="<i>" + GENES).rename(columns={"pvalue": "<i>p"})
    for source in (table, {"<i>KO": table, "Drug": table}):
        shown = fdr.run(source, column="<i>p")._repr_html_()
        assert "<i>" not in shown
        assert f"&lt;i&gt;{deseq2().pvalue.idxmin()}<" in shown


@pytest.mark.parametrize("name", FIGURES)
def test_each_figure_draws_the_comparison_that_is_asked_for(name):
    ko, drug = (deseq2(seed).assign(chr=1, pos=lambda t: range(1, len(t) + 1)) for seed in (0, 1))
    if name == "terms":
        ko, drug = (table.rename(columns={"log2FoldChange": "NES"}) for table in (ko, drug))
    figure = fdr.run({"KO": ko, "<Drug>": drug}).plot(name, "<Drug>")
    assert figure.layout.title.text == "&lt;Drug&gt;"
    assert json.loads(figure.to_json())["data"] == json.loads(fdr.run(drug).plot(name).to_json())["data"]
    assert name in fdr.Result.plot.__doc__


def test_a_figure_that_cannot_be_drawn_is_refused():
    result = fdr.run({"KO": deseq2().pvalue})
    for arguments, words in ((["pie"], "volcano, ma"), (["volcano"], "effects"), (["z", "WT"], "“WT”.*“KO”")):
        with pytest.raises(ValueError, match=words):
            result.plot(*arguments)


@pytest.mark.parametrize("ending", [*(f".{kind}" for kind in FORMATS if kind != "xlsx"), *DOCUMENTS])
def test_it_writes_what_the_commands_write(ending, tmp_path):
    ours, theirs = tmp_path / f"ours{ending}", tmp_path / f"theirs{ending}"
    fdr.run(TABLES / "deseq2.csv", threshold=0.1).write(ours)
    fdr_explorer("report" if ending in DOCUMENTS else "run", TABLES / "deseq2.csv", "--threshold", "0.1", "-o", theirs)
    if ending == ".fdrx":
        assert_frame_equal(fdr.run(ours).to_frame(), fdr.run(theirs).to_frame())
    else:
        assert ours.read_bytes() == theirs.read_bytes()


def test_a_frame_is_whole_in_the_workbook_and_the_saved_analysis(tmp_path):
    result = fdr.run(deseq2(), method="by")
    for name in ("out.xlsx", "out.fdrx"):
        result.write(tmp_path / name)
    assert_frame_equal(
        pd.read_excel(tmp_path / "out.xlsx", index_col=0, engine="calamine"), result.to_frame(), check_dtype=False
    )
    assert_frame_equal(fdr.run(tmp_path / "out.fdrx").to_frame().set_index("gene"), result.to_frame())
    assert result.methods(references=True).startswith(result.methods() + "\n\nBenjamini Y")


def test_a_script_gets_the_frame_beside_it(tmp_path):
    result = fdr.run({"KO": deseq2(), "Drug": deseq2(1)}, min_effect=0.5)
    result.write(tmp_path / "out.csv")
    result.write(tmp_path / "out.py")
    subprocess.run([sys.executable, "out.py"], cwd=tmp_path, check=True, capture_output=True)
    assert (tmp_path / "all_comparisons_fdr.csv").read_bytes() == (tmp_path / "out.csv").read_bytes()
    with pytest.raises(ValueError, match="another file has that name"):
        fdr.run([deseq2(2), deseq2(3)]).write(tmp_path / "other.py")
    with pytest.warns(UserWarning, match="needs the saved analysis"):
        result.write(tmp_path / "out.sh")


def test_it_neither_overwrites_the_input_nor_guesses_a_format(tmp_path):
    deseq2().to_csv(tmp_path / "in.csv")
    for name, words in (("in.csv", "is the input"), ("out.doc", r"\.xlsx.*\.html")):
        with pytest.raises(ValueError, match=words):
            fdr.run(tmp_path / "in.csv").write(tmp_path / name)


def test_a_result_can_be_pickled():
    result = fdr.run({"KO": deseq2(), "Drug": deseq2(1)}, covariate="baseMean", shrink=True)
    frame, again = result.to_frame(), pickle.loads(pickle.dumps(result))
    assert_frame_equal(again.to_frame(), frame, check_exact=True)
    assert (again.selected, again.methods()) == (result.selected, result.methods())


def test_read_table_takes_a_frame():
    table = pickle.loads(pickle.dumps(fdr.read_table(deseq2(), column=4)))
    assert (table.column_name, table.values.tolist()) == ("pvalue", deseq2().pvalue.tolist())
    assert_frame_equal(table.analyze().to_frame(), fdr.run(deseq2()).to_frame().iloc[:, 4:])


def test_importing_the_package_loads_no_numpy_and_every_name_is_there():
    code = (
        "import sys, fdr_explorer as fdr; print(fdr.__version__, 'run' in dir(fdr), 'numpy' in sys.modules);"
        "print(all(getattr(fdr, name).__name__ == name for name in fdr.__all__), hasattr(fdr, 'absent'))"
    )
    version, *facts = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.split()
    assert facts == ["True", "False", "True", "False"]
    assert f'version = "{version}"' in (ROOT / "pyproject.toml").read_text(encoding="utf-8")


def test_every_public_function_of_the_core_can_be_imported_from_the_package():
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    public = set(re.findall(r"`(\w+)`", re.search(r"^\| `fdr_core` \|(.*)", manual, re.MULTILINE)[1]))
    assert "analyze" in public
    assert public <= set(fdr.__all__)


def test_what_is_real_in_several_is_shown_and_given_side_by_side():
    result = fdr.run({"KO": deseq2(), "Drug": deseq2(1)}, at_least=2)
    count = significant(np.maximum(deseq2().pvalue, deseq2(1).pvalue)).sum()
    assert result.to_frame(wide=True).conjunction_selected.sum() == count > 1
    assert f"{count} features are shown to be real in both" in result._repr_html_()
    with pytest.raises(ValueError, match="name"):
        fdr.run([deseq2().pvalue.to_numpy(), deseq2(1).pvalue.to_numpy()[:-1]], at_least=2)


def test_an_arrays_columns_are_counted_from_one():
    p = deseq2()["pvalue"].to_numpy()
    found = fdr.run(np.column_stack([p, p[::-1]]), column=1).to_frame()
    assert found["raw_p"].tolist() == p.tolist()


def test_a_dict_of_columns_is_told_to_be_a_frame():
    with pytest.raises(ValueError, match="put them in a DataFrame"):
        fdr.run({"gene": ["A", "B"], "pvalue": [0.01, 0.5]})


def test_an_estimate_given_as_pi0_keeps_the_caveat_on_inflation():
    path = ROOT / "assets" / "examples" / "golub.csv"
    result = fdr.run(path, method="q_value", pi0=fdr.estimate_pi0(pd.read_csv(path)["pvalue"], "smooth"))
    assert ("inflated", "warning") in [(note.code, note.severity) for note in result.notes]
    assert "empirical null" in result.methods()
