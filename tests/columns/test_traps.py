"""Files that look ordinary, and would give a confident wrong answer."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from fdr_core import Settings, adjust
from fdr_explorer.tables import AmbiguousTableError, TableError, read_table
from tests.samples import codes, csv_of, mixed, taken, two_sided

RNG = np.random.default_rng(7)
Z, OTHER_Z = (mixed(RNG, 400)[0] for _ in range(2))
P, OTHER_P = two_sided(Z), two_sided(OTHER_Z)
GENES = [f"g{i}" for i in range(400)]


@pytest.mark.parametrize(("size", "digits"), [(200, 2), (5000, 3)])
def test_rounded_nulls_are_seldom_selected(size, digits):
    rng = np.random.default_rng(0)
    lists = ("\n".join(["p", *(f"{p:.{digits}f}" for p in rng.random(size))]).encode() for _ in range(25))
    assert sum(read_table(data).analyze().summary.n_selected > 0 for data in lists) <= 3


@pytest.mark.parametrize(
    ("values", "half_step"),
    [
        (P.round(3), 0.0005),
        (np.rint(P * 999) / 999, 0.5 / 999),
        (np.rint(P * 200) / 200, 0.0025),
        (np.rint(P * (each := RNG.integers(480, 501, 400))) / each, 0.001),
        (np.where(P < 1e-4, 0, P), 0),
    ],
    ids=["decimals", "permutations", "a round number of them", "each test's own", "underflow"],
)
def test_a_zero_is_half_a_step_if_the_column_has_steps(values, half_step):
    found = read_table(csv_of(p=values))
    assert found.values[values == 0] == pytest.approx(half_step, rel=0.02)
    assert_array_equal(found.values[values > 0], values[values > 0])
    assert codes(found) == (["rounded"] if half_step else [])


def test_a_zero_is_taken_from_a_logarithm_beside_it():
    found = read_table(csv_of(p=P.round(3), neg_log10_p=-np.log10(P)))
    assert_allclose(found.values[P < 0.0005], P[P < 0.0005])
    assert found.notes == ()


@pytest.mark.parametrize(
    ("placeholder", "columns", "untested"),
    [
        (1, {"status": ("OK", "LOWDATA")}, True),
        (1, {"comment": ("", "not tested")}, True),
        (0, {"logFC": (Z, np.nan)}, True),
        (0, {"logFC": (Z, 0)}, True),
        (1, {"logFC": (Z, 0)}, False),
        (0, {"logFC": (Z, np.inf)}, False),
        (1, {"significant": ("yes", "no")}, False),
    ],
)
def test_a_placeholder_is_no_test_only_where_the_file_marks_it(placeholder, columns, untested):
    last = np.arange(400) >= 350
    data = csv_of(p=np.where(last, placeholder, P), **{k: np.where(last, b, a) for k, (a, b) in columns.items()})
    analysis = read_table(data, effect=0).analyze()
    assert (analysis.summary.n_tests, "untested" in codes(analysis)) == (350 if untested else 400, untested)
    assert "missing" not in codes(analysis)


@pytest.mark.parametrize("name", ["p.ajusted", "P_ajustée", "pBonf", "p (Tukey)", "p-valor ajustado", "q_all", "BH p"])
def test_an_oddly_named_adjusted_column_is_not_taken(name):
    with pytest.raises(AmbiguousTableError, match="already adjusted"):
        read_table(csv_of(gene=GENES, **{name: adjust(P)}))


@pytest.mark.parametrize(
    "columns",
    [{"p": P, "p.1": adjust(P)}, {"p.1": adjust(P, "holm"), "p": P}, {"p": P, "p.1": P}, {"FDR": adjust(P), "p": P}],
)
def test_a_copy_or_an_adjustment_of_the_p_values_is_no_rival(columns):
    assert read_table(csv_of(**columns)).column_name == "p"


def test_an_unnamed_column_is_the_raw_one_if_the_adjusted_one_follows_from_it():
    assert read_table(csv_of(score=OTHER_P, result=P, FDR=adjust(P))).column_name == "result"


def test_our_own_results_are_read_again(tmp_path):
    first = read_table(csv_of(gene=GENES, logFC=Z, pvalue=P.round(3)))
    first.write(first.analyze(), tmp_path / "out.csv")
    assert read_table(tmp_path / "out.csv").analyze().to_frame().equals(first.analyze().to_frame())


@pytest.mark.parametrize(
    ("columns", "effect"),
    [
        ({"p_A": P, "logFC_B": OTHER_Z, "p_B": OTHER_P}, None),
        ({"p_A": P, "logFC_B": OTHER_Z}, None),
        ({"p_A": P, "logFC_B": Z + 0.5 * OTHER_Z, "p_B": two_sided(Z + 0.5 * OTHER_Z)}, None),
        ({"p_A": P, "p_B": OTHER_P, "beta1": OTHER_Z, "beta2": Z}, "beta2"),
        ({"p_T": P, "p_B": OTHER_P, "logFC_B": OTHER_Z, "logFC_T": Z}, "logFC_T"),
        ({"p_A_vs_B": P, "logFC_B_vs_C": OTHER_Z, "t_A_vs_B": Z}, "t_A_vs_B"),
        ({"p": P, "logFC": np.abs(Z)}, None),
        ({"p": P, "abs_logFC": np.abs(Z), "Ratio H/L": 2**Z}, "Ratio H/L"),
        ({"p": P, "effect_allele_frequency": OTHER_P, "estimate": 2**Z}, "estimate"),
        ({"p": P, "fold_change": 2 ** np.abs(Z)}, None),
    ],
)
def test_only_a_comparisons_own_signed_effect_signs_z(columns, effect):
    data = csv_of(**columns)
    assert taken("effect", data, column=1) == effect
    assert_array_equal(read_table(data, column=1).analyze().to_frame()["z"] < 0, (Z < 0) & bool(effect))


@pytest.mark.parametrize(
    ("columns", "identifier"),
    [
        ({"id": range(400), "label": GENES}, "label"),
        ({"gene": ["", "", "x"] * 133 + [""], "locus": GENES}, "locus"),
        ({"genes": RNG.integers(1, 30, 400)}, None),
        ({"counts": [f"{i},{i + 1}" for i in range(400)], "site": GENES}, "site"),
        ({"ID": np.arange(400) * 7}, "ID"),
    ],
)
def test_names_are_filled_distinct_and_words_if_any_are(columns, identifier):
    assert taken("identifier", csv_of(**columns, p=P)) == identifier


@pytest.mark.parametrize(
    ("columns", "stack"),
    [
        ({"day": np.repeat([1, 3, 7, 14], 100), "analyte": GENES[:100] * 4}, "day"),
        ({"site": np.tile(list("abcdefgh"), 50), "taxon": np.repeat(GENES[:50], 8)}, "site"),
        ({"gene": np.repeat(GENES[:100], 4), "strand": RNG.choice(["+", "-"], 400)}, None),
        ({"gene": GENES, "chr": np.repeat(range(20), 20)}, None),
    ],
)
def test_a_stack_is_seen_whatever_its_column_is_called(columns, stack):
    notes = [note.seen for note in read_table(csv_of(**columns, p=P)).notes if note.code == "stacked"]
    assert [f"“{stack}”" in seen for seen in notes] == ([True] if stack else [])


@pytest.mark.parametrize(("p", "side"), [(stats.t.sf(Z, 9), "greater"), (stats.norm.cdf(Z), "less"), (P, None)])
def test_one_sided_tests_are_named_only_on_evidence(p, side):
    table = read_table(csv_of(t=Z, p=p))
    assert [side in note.advice for note in table.analyze().notes if "sided" in note.text] == ([True] if side else [])
    assert "one_sided" not in codes(table.analyze(Settings(alternative=side or "less")))


def test_only_a_name_or_the_user_makes_p_values_signed():
    assert_allclose(read_table(csv_of(signed_pvalue=P * np.sign(Z))).analyze().to_frame()["z"], Z)
    assert_allclose(read_table(csv_of(p=P * np.sign(Z)), scale="signed_p").analyze().to_frame()["z"], Z)
    with pytest.raises(TableError, match="for signed p signed_p"):
        read_table(csv_of(p=np.tanh(Z / 4)))
    with pytest.raises(TableError, match=r"holds “-1\.0”"):
        read_table(csv_of(pvalue=np.where(Z < -1, -1, P)))


def test_a_vcf_may_change_its_layout_and_hold_several_traits():
    header = "##fileformat=VCFv4.2\n#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT bmi height\n"
    rows = "1 5 rs1 A G . PASS . ES:SE:LP -1:2:3 1:1:1\n1 9 rs2 A G . PASS . ES:LP 2:0.5 .\n"
    data = (header + rows).replace(" ", "\t").encode()
    with pytest.raises(AmbiguousTableError, match="LP bmi"):
        read_table(data)
    assert read_table(data, column="LP bmi").values.tolist() == [3, 0.5]
    assert taken("effect", data, column="LP height") == "ES height"
    assert_array_equal(read_table(data, column="LP height").values, [1, np.nan])
