"""The note `inflated` goes with each result that takes an excess of small p-values for real effects, and no other."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import fdr_explorer as fdr
from fdr_core import adjust, analyze, fit_mixture, shrink_effects
from fdr_core.checks.inflation import inflation_factor, shown_factor
from fdr_core.pi0.sample import SortedSample
from fdr_explorer.study.choices import ShortlistChoices
from fdr_explorer.study.shortlist import shortlist_of
from tests.command import fdr_explorer
from tests.samples import codes, csv_of, two_sided
from tests.ui.app import checked, go_to, open_page, set_to, text, upload

EVEN = stats.norm.ppf((np.random.default_rng(0).permutation(4000) + 0.5) / 4000)
Z = np.append(1.5 * EVEN, [12, -14])
P = two_sided(Z)
TABLE = pd.DataFrame({"gene": [f"g{i}" for i in range(Z.size)], "beta": Z / 4, "se": 0.25, "pvalue": P})
FILE = ("wide.csv", csv_of(**TABLE))
NOTE = "The p-values are smaller than chance throughout the list"


def inflated(result):
    (note,) = (note for note in result.notes if note.code == "inflated")
    return note


def counts_in(note):
    usual, widened = re.search(
        r"is (\d+), (?:but (\d+)|as it is) under", re.sub(r"(?<=\d),(?=\d)", "", note.seen)
    ).groups()
    return int(usual), int(widened or usual)


@pytest.mark.parametrize("threshold", [0.05, 0.2, 5e-8])
def test_the_note_counts_the_significant_tests_under_both_nulls(threshold):
    factor = np.median(Z**2) / stats.chi2.median(1)
    expected = tuple(np.count_nonzero(adjust(p) <= threshold) for p in (P, stats.chi2.sf(Z**2 / factor, 1)))
    assert counts_in(inflated(analyze(P, threshold=threshold))) == expected


def test_equal_counts_are_not_set_against_each_other():
    assert "is 0, as it is under an empirical null" in inflated(analyze(two_sided(1.1 * EVEN))).seen


def test_it_is_a_warning_only_if_a_result_rests_on_it():
    settings = ({}, {"pi0": "smooth"}, {"shrink": True, "effect": Z})
    assert [inflated(analyze(P, **given)).severity for given in settings] == ["info", "warning", "warning"]


@pytest.mark.parametrize(
    ("values", "statistic", "density"), [(P, "p", "grenander"), (P, "p", "bum"), (Z, "z", "smooth")]
)
def test_a_fit_under_the_null_from_theory_gives_both_counts(values, statistic, density):
    fit = fit_mixture(values, statistic=statistic, density=density)
    usual, widened = counts_in(inflated(fit))
    assert usual == fit.count_below(0.2) > 100
    assert 2 <= widened == fit.empirical_null.count_below(0.2) <= 4
    assert fit.trusted


def test_a_fitted_null_and_a_filtered_list_get_no_such_note():
    for fit in fit_mixture(Z, statistic="z"), fit_mixture(P[P < 0.05]):
        assert ("inflated" in codes(fit), fit.empirical_null) == (False, None)


@pytest.mark.parametrize("df", [None, 30])
def test_shrinkage_gives_both_counts(df):
    shrunken = shrink_effects(Z, np.ones(Z.size), df=df)
    usual, widened = counts_in(inflated(shrunken))
    assert usual == np.count_nonzero(shrunken.s_value < 0.05) > 50
    assert widened <= 3
    assert "inflated" not in codes(shrink_effects(EVEN, np.ones(EVEN.size), df=df))


@pytest.mark.parametrize("scale", [3, 8, 25])
def test_a_large_factor_is_not_capped(scale):
    assert inflation_factor(SortedSample(np.sort(two_sided(scale * EVEN)))) == pytest.approx(scale**2, rel=0.005)


def test_a_factor_that_cannot_be_measured_says_so():
    assert shown_factor(inflation_factor(SortedSample(np.zeros(200)))) == "over 3,000"


def test_the_terminal_names_it_only_beside_a_result_that_rests_on_it(tmp_path):
    TABLE.to_csv(file := tmp_path / "wide.csv", index=False)
    assert NOTE not in fdr_explorer("run", file, "--summary", summary := tmp_path / "summary.json").stderr
    assert "inflated" in [note["code"] for note in json.loads(summary.read_text(encoding="utf-8"))["notes"]]
    assert NOTE in fdr_explorer("run", file, "--pi0", "storey").stderr
    assert "under an empirical null, that number is 2." in fdr_explorer("run", file, "--shrink").stderr
    assert re.search(r"under 0.2. With an empirical null, \d do", fdr_explorer("local-fdr", file).stderr)


@pytest.mark.parametrize("threshold", ["0.05", "5e-8"])
def test_a_stream_gives_the_same_note_however_few_rows_it_keeps(threshold, tmp_path):
    pd.DataFrame({"p": two_sided(np.append(1.5 * EVEN, [12, 13, 14]))}).to_csv(file := tmp_path / "p.csv", index=False)
    runs = (
        fdr_explorer("run", file, "--pi0", "storey", "--threshold", threshold, *flag) for flag in (["--stream"], [])
    )
    streamed, whole = (re.findall(r"note\[inflated\].*", done.stderr) for done in runs)
    assert streamed == whole != []


def test_the_methods_paragraph_qualifies_each_such_result():
    assert "inflation" not in fdr.run(TABLE).methods()
    paragraph = fdr.run(TABLE, pi0="smooth", shrink=True).methods()
    for words in (
        "The estimate of π0 attributes all inflation of the p-values (inflation factor 2.25)",
        "found 2 tests significant at 0.05",
        "2 tests had an s-value of at most 0.05",
    ):
        assert words in paragraph


def test_each_page_shows_it_where_it_affects_the_page():
    app = open_page(file=FILE)
    assert "inflat" not in text(app).lower()
    assert "adjusted p-values too small as well" in text(go_to(app, "diagnose"))
    assert NOTE in go_to(app, "local_fdr").warning[0].value
    assert "inflated as a whole, as Diagnose shows" in text(
        set_to(go_to(app, "decide"), question="What do I follow up?")
    )
    (comparison,) = fdr.run(FILE[1])._computed.comparisons
    assert shortlist_of(comparison, ShortlistChoices()).assessment.expected_false is None
    assert "inflation" not in text(go_to(app, "report"))
    assert "The fit attributes all inflation" in text(checked(app.toggle(key="fit_reported").set_value(True).run()))
    assert NOTE in set_to(go_to(app, "explore"), pi0="smooth").warning[0].value


def test_q_values_are_not_offered_if_they_would_find_nothing():
    def offers(file):
        return [b.label for b in set_to(open_page(file=file), pi0="smooth").main.button if "Use q-values" in b.label]

    assert offers(FILE)
    assert not offers(("weak.csv", csv_of(pvalue=two_sided(1.1 * EVEN))))


def test_the_overview_of_comparisons_leaves_it_out_too():
    app = upload(open_page(), FILE, ("other.csv", FILE[1]))
    assert "Inflated" not in app.dataframe[0].value.to_string()
    assert "Inflated" in set_to(app, pi0="smooth").dataframe[0].value.to_string()


def test_dates_among_the_names_and_doubtful_effects_do_not_spoil_a_fit_to_p_values(tmp_path):
    names, z = ["1-Mar", *TABLE.gene[1:4000]], np.where(np.arange(4000) < 200, EVEN + 5, EVEN)
    pd.DataFrame({"gene": names, "weight": z, "pvalue": two_sided(z)}).to_csv(file := tmp_path / "a.csv", index=False)
    assert "effect_guessed" in fdr_explorer("run", file).stderr
    done = fdr_explorer("local-fdr", file, "--strict")
    assert (done.status, re.findall(r"note\[(\w+)", done.stderr)) == (0, ["dates_as_names"])
