"""Values against names: each kind of file that a name alone would have misread."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from fdr_core import Settings, adjust
from fdr_explorer.library import run_study, table_input
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Study
from fdr_explorer.study.splitting import split_all
from fdr_explorer.tables import AmbiguousTableError, TableError, read_table
from fdr_explorer.wording.methods_text import methods_text
from fdr_explorer.wording.reading_words import reasons
from tests.command import assert_refused, fdr_explorer
from tests.containers import xlsx
from tests.samples import codes, csv_of, mixed, taken, two_sided

RNG = np.random.default_rng(11)
SIZE = 600
Z, OTHER_Z = (mixed(RNG, SIZE, 0.3, 4)[0] for _ in range(2))
P, OTHER_P, ERROR = two_sided(Z), two_sided(OTHER_Z), RNG.uniform(0.15, 0.5, SIZE)
EFFECT, OTHER_EFFECT = Z * ERROR, OTHER_Z * ERROR
GENES = np.array([f"g{i}" for i in range(SIZE)])
UNIFORM = np.random.default_rng(1).random(SIZE)
TOP = np.argsort(P)[:60]
UP = TOP[Z[TOP] > 0]


def comparisons_in(data):
    return ComputedStudy(split_all(ComputedStudy(Study.of_file("in", data)))).comparisons


def note_in(data, code, settings=None, **choices):
    return next((note for note in read_table(data, **choices).analyze(settings).notes if note.code == code), None)


@pytest.mark.parametrize(
    "theirs",
    [
        adjust(P),
        adjust(P, "holm"),
        0.4 * adjust(P),
        np.maximum(adjust(P), 1e-3),
        adjust(P, "by").round(4),
        adjust(P, n_tests=20_000),
    ],
    ids=["BH", "Holm", "q-values", "floored", "rounded BY", "more tests than rows"],
)
def test_the_values_tell_raw_from_adjusted_whatever_the_names(theirs):
    data = csv_of(a_pvalue=theirs, b_pvalue=P)
    assert read_table(data).column_name == "b_pvalue"
    assert "“a_pvalue”" in note_in(data, "passed_over").seen
    assert "“b_pvalue”" in note_in(data, "already_adjusted", column="a_pvalue").seen


@pytest.mark.parametrize(
    "columns",
    [
        {"one_sided_pvalue": P / 2, "two_sided_pvalue": P},
        {"a_pvalue": np.sort(P), "b_pvalue": np.sort(RNG.random(SIZE))},
        {"a_pvalue": np.resize([0.001, 0.002, 0.03], SIZE), "b_pvalue": np.resize([0.01, 0.02, 0.3], SIZE)},
    ],
    ids=["one and two tails", "two sorted lists", "few distinct values"],
)
def test_another_test_is_no_adjustment_so_the_user_is_asked(columns):
    with pytest.raises(AmbiguousTableError, match="Several columns"):
        read_table(csv_of(**columns))


def test_a_statistic_that_reproduces_the_p_values_proves_them_raw(rng):
    plateaus = adjust(rng.random(SIZE) ** 1.5)
    z = stats.norm.isf(plateaus / 2)
    assert note_in(csv_of(pvalue=plateaus, z=rng.permutation(z)), "already_adjusted")
    assert not note_in(csv_of(pvalue=plateaus, z=z), "already_adjusted")
    assert read_table(csv_of(beta=EFFECT, se=ERROR, p_adjusted=P)).analyze().summary.trusted
    with pytest.raises(AmbiguousTableError, match="already adjusted"):
        read_table(csv_of(beta=EFFECT, t=Z, se=ERROR, p_adjusted=adjust(P)))


@pytest.mark.parametrize(
    ("name", "raw"),
    [("padj", "pvalue"), ("adj.P.Val", "P.Value"), ("svalue", "pvalue"), ("lfsr", ""), ("B-H p-value", "")],
)
def test_a_file_without_raw_p_values_is_told_how_to_get_them(name, raw):
    with pytest.raises(AmbiguousTableError, match=f"already adjusted.*Export the results again.*{raw}"):
        read_table(csv_of(gene=GENES, logFC=EFFECT, **{name: adjust(P)}))


def test_correlations_called_p_give_way_to_the_p_values():
    assert read_table(csv_of(p=np.tanh(Z / 9 + 0.2), pvalue=P)).column_name == "pvalue"


@pytest.mark.parametrize(
    ("columns", "effect"),
    [
        ({"B": Z**2 / 2 - 6}, None),
        ({"B": EFFECT}, "B"),
        ({"statistic": Z**2}, None),
        ({"statistic": Z}, "statistic"),
        ({"score": Z**2 - 6}, None),
        ({"weight": EFFECT}, "weight"),
        ({"weight": 2**EFFECT}, "weight"),
        ({"weight": OTHER_EFFECT}, None),
        ({"weight": np.abs(EFFECT)}, None),
        ({"t": Z, "weight": EFFECT}, "weight"),
        ({"t": Z, "mean_control": -EFFECT}, "t"),
        ({"B": EFFECT.round(2), "Exp(B)": np.exp(EFFECT)}, "B"),
        ({"% change": 100 * EFFECT}, "% change"),
        ({"Log2": EFFECT}, "Log2"),
        ({"t": -Z, "logFC": EFFECT}, "logFC"),
        ({"t": Z, "logFC": np.abs(EFFECT) * np.sign(OTHER_Z)}, "t"),
        ({"effect": EFFECT, "shrunken_estimate": Z}, "effect"),
    ],
)
def test_an_effect_must_show_a_direction_by_its_values(columns, effect):
    data = csv_of(gene=GENES, **columns, pvalue=P)
    assert taken("effect", data) == effect
    assert_array_equal(read_table(data).analyze().to_frame()["z"] < 0, (Z < 0) & bool(effect))


@pytest.mark.parametrize(
    ("columns", "code", "named"),
    [
        ({"logFC": np.abs(EFFECT)}, "effect_unused", "“logFC”"),
        ({"t": Z, "logFC": OTHER_EFFECT}, "effect_unused", "do not match those of “t”"),
        ({"logFC": [f"({-e:.2f})" if e < -0.1 else abs(e) for e in EFFECT]}, "effect_unused", "are no numbers"),
        ({"weight": EFFECT}, "effect_guessed", "“weight”"),
    ],
)
def test_an_effect_that_is_guessed_or_unusable_is_named(columns, code, named):
    assert named in note_in(csv_of(**columns, pvalue=P), code).seen


def test_in_a_short_list_a_standard_error_shows_an_effect_and_a_proportion_is_none():
    assert taken("effect", csv_of(rg=EFFECT[:9], SE=ERROR[:9], Z=Z[:9], P=P[:9])) == "rg"
    assert taken("effect", csv_of(hit_ratio=UNIFORM[:9], P=P[:9])) is None
    assert taken("effect", csv_of(r=UNIFORM[:9], P=P[:9])) is None


def test_one_test_over_several_groups_has_no_direction():
    data = csv_of(logFC_B=EFFECT, logFC_C=OTHER_EFFECT, PValue=stats.chi2.sf(Z**2 + OTHER_Z**2, 2))
    assert taken("effect", data) is None
    assert "“logFC_B”" in note_in(data, "effect_unused").seen


def test_effects_of_one_sign_count_in_a_list_of_hits_unless_words_give_the_directions():
    assert taken("effect", csv_of(logFC=EFFECT[UP], B=Z[UP] ** 2 / 2 - 14, P=P[UP])) == "logFC"
    words = np.where(Z[TOP] > 0, "Up", "Down")
    assert taken("effect", csv_of(logFC=np.abs(EFFECT[TOP]), change=words, P=P[TOP])) is None


@pytest.mark.parametrize("contrast", ["LN_vs_Tumor", "LN", "SE", "pTa", "BY"])
@pytest.mark.parametrize("template", ["{role}_{name}", "{name}_{role}"])
def test_the_words_of_a_contrast_say_nothing_of_the_quantity(contrast, template):
    columns = {
        template.format(role=role, name=name): values
        for name, pair in ((contrast, (EFFECT, P)), ("KO", (OTHER_EFFECT, OTHER_P)))
        for role, values in zip(("log2FC", "pvalue"), pair, strict=True)
    }
    first, second = comparisons_in(csv_of(gene=GENES, **columns))
    assert (first.name, second.name, first.reading.effect_scale.key) == (contrast, "KO", "log2")
    assert_allclose(first.analysis.to_frame()["z"], Z)


@pytest.mark.parametrize(
    ("columns", "flags", "fold", "is_assumed"),
    [
        ({"log2FC": EFFECT, "pvalue": P}, [], "2-fold", False),
        ({"logFC": EFFECT, "pvalue": P}, [], "2-fold", True),
        ({"logFC": EFFECT, "pvalue": P}, ["--effect-scale", "ln"], "2.718-fold", False),
        ({"logFC": EFFECT, "pvalue": P}, ["--effect-scale", "plain"], "1 in “logFC”", False),
        ({"lfc_KO": EFFECT, "se_KO": ERROR, "W_KO": Z, "p_KO": P, "q_KO": adjust(P)}, [], "2.718-fold", False),
    ],
)
def test_the_scale_of_the_effects_can_be_set_and_an_assumed_one_is_told(columns, flags, fold, is_assumed, tmp_path):
    (tmp_path / "in.csv").write_bytes(csv_of(**columns))
    outputs = [word for name in ("a.txt", "a.fdrx", "a.sh") for word in ("-o", tmp_path / name)]
    assert fdr_explorer("report", tmp_path / "in.csv", "--min-effect", "1", *flags, *outputs).status == 0
    assert f"more than {fold}" in (tmp_path / "a.txt").read_text(encoding="utf-8")
    assert " ".join(flags) in (tmp_path / "a.sh").read_text(encoding="utf-8")
    reopened = fdr_explorer("run", tmp_path / "a.fdrx").stderr
    assert (fold in reopened, "note[assumed_scale]" in reopened) == (True, is_assumed)


def test_a_scale_that_the_values_rule_out_is_refused():
    data = csv_of(logFC=EFFECT, pvalue=P)
    assert_refused(fdr_explorer("run", "-", "--effect-scale", "ratio", stdin=data), "“logFC”", "between −1 and 0")
    assert_refused(fdr_explorer("run", "-", "--effect-scale", "log3", stdin=data), "log10")


@pytest.mark.parametrize("rule", ["tested", "filtered"])
def test_the_minimum_is_told_in_the_unit_of_the_comparisons_that_have_sizes(rule, tmp_path):
    (tmp_path / "bare.csv").write_bytes(csv_of(gene=GENES, t=OTHER_Z, p=OTHER_P))
    (tmp_path / "sized.csv").write_bytes(csv_of(gene=GENES, log2FC=EFFECT, se=ERROR, p=P))
    flags = ["--min-effect", "1", "--effect-rule", rule, "--intervals", "--shrink", "-o", tmp_path / "out.html"]
    assert fdr_explorer("report", tmp_path / "bare.csv", tmp_path / "sized.csv", *flags).status == 0
    report = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert ("2-fold" in report, "1 in “t”" in report, "No effect sizes</" in report) == (True, False, True)


def test_a_comparison_without_effects_does_not_block_the_others():
    files = {"sized": csv_of(logFC=EFFECT, se=ERROR, p=P), "bare": csv_of(p=OTHER_P)}
    settings, inputs = Settings(min_effect=0.2), [table_input(data, name=name) for name, data in files.items()]
    study = run_study(inputs, settings)
    alone = read_table(files["sized"]).analyze(settings).summary.n_selected
    assert [summary.n_selected for summary in study.summaries] == [alone, 0] != [0, 0]
    assert [note.group for note in study.notes if note.code == "no_effect"] == ["bare"]
    assert (
        "bare"
        in methods_text(ComputedStudy(Study(inputs=tuple(inputs), settings=settings))).paragraph.split("McCarthy")[1]
    )
    with pytest.raises(TableError, match="need effect sizes"):
        _ = run_study(inputs[1:], settings).summaries


@pytest.mark.parametrize(
    "header",
    [
        ["KO_n", "KO_p", "Drug_n", "Drug_p"],
        ["p", "gene", "p", "gene"],
        ["Gene A", "pvalue", "Gene B", "pvalue"],
        ["pvalue KO", "symbol", "pvalue Drug", "symbol"],
    ],
)
def test_lists_side_by_side_have_their_own_names_on_either_side(header):
    lists = [(GENES[np.argsort(p)], np.sort(p))[:: -1 if header[0][0] == "p" else 1] for p in (P, OTHER_P)]
    data = pd.DataFrame(np.column_stack([*lists[0], *lists[1]]), columns=header).to_csv(index=False).encode()
    best = [comparison.reading.feature_names(np.arange(1))[0] for comparison in comparisons_in(data)]
    assert best == [GENES[P.argmin()], GENES[OTHER_P.argmin()]]


@pytest.mark.parametrize(
    ("columns", "n_groups"),
    [
        ({"Effect": np.repeat(["Sex", "Dose", "Sex:Dose"], 200), "Region": np.tile(GENES[:200], 3)}, 3),
        ({"sample": np.repeat(range(6), 100), "gene": np.hstack([RNG.permutation(GENES)[:100] for _ in range(6)])}, 6),
        ({"cluster": np.repeat(range(30), 20), "gene": GENES}, 30),
        ({"chr": np.repeat(range(20), 30), "gene": np.r_[GENES[:598], GENES[:2]]}, 1),
    ],
)
def test_stacks_are_found_by_their_values(columns, n_groups):
    assert len(comparisons_in(csv_of(**columns, p=P))) == n_groups


def test_a_misspelt_group_is_pointed_out():
    groups = ["Liver"] * 300 + ["Lung"] * 297 + ["liver", "Lu ng", "Skin"]
    notes = read_table(csv_of(tissue=groups, p=P), group="tissue").notes
    assert [note.seen.split("“")[1].split("”")[0] for note in notes if note.code == "misspelt_group"] == [
        "liver",
        "Lu ng",
    ]


@pytest.mark.parametrize(
    ("odd", "is_noted"),
    [("1-Mar", True), ("Sep-02", True), ("2020-09-02", True), ("43891", True), ("SEPT2", False), ("43950", False)],
)
def test_a_name_that_became_a_date_is_named_and_kept(odd, is_noted):
    table = read_table(csv_of(gene=[*GENES[:-1], odd], p=P))
    assert [f"“{odd}”" in note.seen for note in table.notes] == [True] * is_noted
    assert table.reading.feature_names(np.array([SIZE - 1])) == [odd]


def test_a_column_of_dates_is_no_fault():
    assert read_table(csv_of(day=pd.date_range("2020-01-01", periods=SIZE).strftime("%d-%b-%y"), p=P)).notes == ()


@pytest.mark.parametrize(
    ("n_permutations", "n_real", "is_noted"), [(99, 30, True), (19, 60, True), (99, 0, False), (9999, 30, False)]
)
def test_too_few_permutations_are_named_with_the_number_it_would_take(n_permutations, n_real, is_noted):
    def permuted(n):
        return np.r_[np.ones(n_real), np.ceil(UNIFORM[n_real:] * (n + 1))] / (n + 1)

    note = note_in(csv_of(p=permuted(n_permutations)), "few_permutations")
    assert bool(note) == is_noted
    if note:
        needed = int(note.advice.split("least ")[1].split()[0].replace(",", ""))
        counts = [read_table(csv_of(p=permuted(n))).analyze().summary.n_selected for n in (needed // 2, 2 * needed)]
        assert counts[0] == 0 < n_real <= counts[1]


def test_zeros_on_a_coarse_grid_are_rounded_and_single_precision_may_pass_one(rng):
    table = read_table(csv_of(p=rng.choice([0, 0.5, 1, 1.0000001], SIZE)))
    assert (table.values.min(), codes(table), table.analyze().summary.n_selected) == (0.25, ["rounded"], 0)


@pytest.mark.parametrize("header", [True, False])
def test_p_values_may_stand_in_a_row(header, tmp_path):
    frame = pd.DataFrame({"logFC": EFFECT[:40], "p-value": P[:40]}, GENES[:40]).T
    (tmp_path / "in.csv").write_text(frame.to_csv(header=header))
    table = read_table(tmp_path / "in.csv")
    assert_allclose(table.analyze().to_frame()["z"], Z[:40])
    assert (codes(table), table.reading.feature_names(np.arange(1))) == (["transposed"], ["g0" if header else "Row 1"])
    assert fdr_explorer("report", tmp_path / "in.csv", "-o", tmp_path / "a.fdrx").status == 0
    assert fdr_explorer("run", tmp_path / "a.fdrx").stdout == fdr_explorer("run", tmp_path / "in.csv").stdout


def test_a_full_matrix_is_whole_however_small_its_p_values(rng):
    names, half = list("ABCDEFGHIJ"), np.triu(rng.uniform(0, 0.2, (10, 10)), 1)
    full = pd.DataFrame(half + half.T, names, names)
    assert read_table(full.to_csv().encode()).analyze().summary.trusted
    assert not read_table(full.where(full < 0.15).to_csv().encode()).analyze().summary.trusted


def test_a_matrix_over_the_limit_is_refused_with_it(monkeypatch, rng):
    monkeypatch.setattr("fdr_explorer.columns.matrix._MOST_ITEMS", 49)
    half = np.triu(rng.random((50, 50)), 1)
    done = fdr_explorer("run", "-", stdin=pd.DataFrame(half + half.T, GENES[:50], GENES[:50]).to_csv().encode())
    assert_refused(done, "matrix of 50 rows", "at most 49")
    assert "--all" not in done.stderr


def test_tables_with_different_headers_on_one_sheet_are_comparisons():
    anova = [
        ["ANOVA"],
        ["Effect", "F", "p", "p<.05", "ges"],
        ["Dose", 8.2, 0.001, "*", 0.3],
        ["Sex", 1.1, 0.4, "", 0.1],
    ]
    pairs = [
        ["Pairs"],
        ["Region", "n1", "n2", "p"],
        *([gene, 8, 9, p] for gene, p in zip("abc", P.tolist(), strict=False)),
    ]
    book = xlsx(Fig=[*anova, [], *pairs])
    with pytest.raises(AmbiguousTableError, match="several tables: “ANOVA"):
        read_table(book)
    found = {c.name: c.reading.tests.numbers.values.tolist() for c in comparisons_in(book)}
    assert found == {"ANOVA (row 2)": [0.001, 0.4], "Pairs (row 7)": pytest.approx(P[:3])}


def test_names_under_merged_cells_come_from_the_row_above():
    upper, lower = ["Metabolite", "Pathway", "KO / WT", "KO", ""], ["", "", "", "p-value", "q-value"]
    rows = zip(GENES.tolist(), ["Lipid"] * SIZE, (2**EFFECT).tolist(), P.tolist(), adjust(P).tolist(), strict=True)
    book = xlsx(S1=[upper, lower, *map(list, rows)])
    assert (taken("identifier", book), taken("effect", book)) == ("Metabolite", "KO / WT")
    assert taken("group", book, group="(column 2)") == "Pathway"


def test_each_choice_of_the_reader_has_its_reason_and_the_users_have_none():
    data = csv_of(gene=GENES, logFC=EFFECT, pvalue=P, FDR=adjust(P))
    found = reasons(read_table(data).reading)
    assert found["Effects"] == "“logFC”, because its name says an effect, and its size rises with significance."
    assert found["Scale of the effects"].startswith("Assumed to be log2")
    assert "Effects" not in reasons(read_table(data, effect="logFC").reading)


@pytest.mark.parametrize("feature", ["gene", "OTU"])
def test_of_two_columns_that_form_a_grid_the_one_with_fewer_values_is_the_group(feature):
    columns = {feature: np.repeat(GENES[:200], 3), "term": ["(Intercept)", "age", "sex"] * 200}
    data = csv_of(**columns, estimate=EFFECT, **{"std.error": ERROR, "statistic": Z, "p.value": P})
    assert [comparison.name for comparison in comparisons_in(data)] == ["(Intercept)", "age", "sex"]


def test_a_loosely_named_column_of_p_values_is_never_dropped_without_a_word():
    with pytest.raises(AmbiguousTableError, match="p_sex"):
        read_table(csv_of(beta_age=EFFECT, p_age=P, p_sex=OTHER_P))
    assert "“p_sex”" in note_in(csv_of(pvalue=P, p_sex=OTHER_P), "passed_over").seen
    with pytest.raises(AmbiguousTableError, match="AvgP"):
        read_table(csv_of(AvgP=P, MaxP=OTHER_P))
    assert read_table(csv_of(Fisher=P, Step=adjust(P))).column_name == "Fisher"


@pytest.mark.parametrize("direction", [None, ("+", "-"), ("Tumor", "Normal")])
def test_absolute_fold_changes_in_a_list_of_hits_give_no_directions_without_a_warning(direction):
    words = {"Direction": np.where(Z[TOP] > 0, *direction)} if direction else {}
    table = read_table(csv_of(FC=2 ** np.abs(EFFECT[TOP]), **words, P=P[TOP]))
    expected = ("effect_unused", "info") if direction else ("effect_guessed", "warning")
    assert [(note.code, note.severity) for note in table.notes] == [expected]


def test_effects_that_oppose_each_other_get_a_warning_and_a_cycle_threshold_is_none():
    assert "“FC”" in note_in(csv_of(difference=-EFFECT, FC=2**EFFECT, p=P), "effect_guessed").seen
    assert taken("effect", csv_of(**{"Delta Ct": -EFFECT}, FC=2**EFFECT, p=P)) == "FC"


def test_a_chosen_effect_without_a_direction_is_pointed_out():
    data = csv_of(logFC=EFFECT, B=Z**2 / 2 - 6, p=P)
    assert [bool(note_in(data, "no_direction", effect=name)) for name in ("B", "logFC")] == [True, False]


def test_a_log_fold_change_between_proportions_is_a_plain_difference():
    scale = read_table(csv_of(logFC=EFFECT / 10, AveExpr=UNIFORM, p=P)).reading.effect_scale
    assert (scale.key, scale.is_assumed) == ("plain", True)


def test_lists_of_unlike_columns_side_by_side_keep_their_own():
    one, other = np.argsort(P), np.argsort(OTHER_P)
    columns = [GENES[one], EFFECT[one], P[one], GENES[other], 2 ** OTHER_EFFECT[other], OTHER_Z[other], OTHER_P[other]]
    header = ["Liver", "log2FC", "p-value", "Heart", "FC", "t", "p-value"]
    data = pd.DataFrame(np.column_stack(columns), columns=header).to_csv(index=False).encode()
    assert [(c.reading.identifier, c.reading.effect) for c in comparisons_in(data)] == [(0, 1), (3, 4)]


def test_the_column_of_groups_never_gives_the_names():
    rows = np.arange(6000)
    data = csv_of(snp=GENES[rows // 2000], set=[f"c{i}" for i in rows % 2000], p=np.resize(P, 6000))
    assert taken("identifier", data, group="set") != "set"


def test_logarithms_stay_logarithms_though_none_is_over_one():
    weak = np.maximum(P, 0.11)
    assert_allclose(read_table(csv_of(**{"-log10(p)": -np.log10(weak)})).analyze().to_frame()["raw_p"], weak)
