import numpy as np
import pytest
from scipy import stats

from fdr_core import adjust, analyze
from fdr_core.checks.inflation import inflation_factor
from fdr_core.simulation import Scenario, simulate
from fdr_core.simulation.faults import SHAPES
from tests.samples import codes, mixed, reference_table, two_sided


@pytest.mark.parametrize("n_tests", [5, 20, 100, 1000])
@pytest.mark.parametrize("pi0", [0.3, 0.8, 1])
def test_sound_lists_rarely_get_a_warning(n_tests, pi0):
    lists = simulate(Scenario(n_tests=n_tests, pi0=pi0), seed=1, repeats=400).p
    assert np.mean([any(note.severity != "info" for note in analyze(p).notes) for p in lists]) < 0.02


@pytest.mark.parametrize("shape", [shape for shape in SHAPES.values() if shape.note], ids=lambda shape: shape.note)
def test_each_fault_is_named(shape):
    found = [codes(analyze(shape.draw(Scenario(n_tests=2000, pi0=0.8), seed)[0])) for seed in range(20)]
    assert found.count([shape.note]) >= 19


def test_real_and_rounded_lists_pass():
    p = reference_table("hedenfalk")["p"]
    assert codes(analyze(p)) == ["inflated"]
    assert [(note.code, note.severity) for note in analyze(p.round(3)).notes] == [("zeros", "warning")]


def test_exact_tests_on_counts_are_discrete_not_adjusted():
    rng = np.random.default_rng(0)
    n = rng.poisson(rng.gamma(1, 12, 200)) + 1
    k = rng.binomial(n, 0.5)
    assert codes(analyze(np.minimum(1, 2 * stats.binom.cdf(np.minimum(k, n - k), n, 0.5)))) == ["discrete"]


def test_a_total_cures_a_filtered_list():
    p = np.random.default_rng(0).random(300) * 0.05
    naive, cured = analyze(p), analyze(p, n_tests=6000)
    assert (naive.summary.n_selected, naive.summary.trusted) == (300, False)
    assert (cured.notes, cured.summary.trusted) == ((), True)
    assert cured.summary.n_selected < 300


def test_a_stray_one_does_not_hide_a_cut_but_many_do_fill_it():
    p = np.linspace(0.001, 0.05, 200)
    assert codes(analyze(np.append(p, 1))) == ["filtered"]
    assert codes(analyze(np.append(p, np.ones(2000)))) == ["discrete"]


def test_a_note_names_its_group():
    p = np.append(np.linspace(0, 1, 100), np.linspace(0.001, 0.05, 100))
    (note,) = [n for n in analyze(p, groups=["whole"] * 100 + ["cut"] * 100).notes if n.code == "filtered"]
    assert note.group == "cut"
    assert "“cut”" in str(note)


def share(code, draw, repeats=30):
    rng = np.random.default_rng(1)
    return np.mean([code in codes(analyze(draw(rng))) for _ in range(repeats)])


def rank_tests(rng):
    first, second = rng.normal(size=(2, 600, rng.integers(8, 40)))
    first[:60] += 0.8
    return stats.mannwhitneyu(first, second, axis=1, method="asymptotic").pvalue


def with_atoms(rng):
    """Genes with a handful of reads share a few p-values."""
    return np.append(two_sided(mixed(rng, 3000, 0.3)[0]), rng.choice(rng.uniform(0.4, 0.99, 30), 600))


@pytest.mark.parametrize("draw", [rank_tests, with_atoms, lambda rng: rng.random(500).repeat(rng.integers(1, 4, 500))])
def test_raw_p_values_that_tie_are_not_called_adjusted(draw):
    assert share("already_adjusted", draw) == 0


@pytest.mark.parametrize("real", [0, 0.1, 0.2])
def test_adjusted_lists_are_caught(real):
    assert share("already_adjusted", lambda rng: adjust(two_sided(mixed(rng, 500, real)[0]))) >= 0.95


@pytest.mark.parametrize("cut", [0.01, 0.05, 0.0137, 0.2])
def test_a_few_other_rows_do_not_hide_a_cut(cut):
    assert share("filtered", lambda rng: np.append(cut * rng.random(400) ** 1.5, rng.random(10))) >= 0.95


def test_inflation_is_told_from_real_effects():
    assert share("inflated", lambda rng: two_sided(1.3**0.5 * rng.normal(size=10_000)), 10) == 1
    assert share("inflated", lambda rng: two_sided(mixed(rng, 5000)[0])) == 0
    wide = analyze(two_sided(1.5 * stats.norm.ppf(np.linspace(0, 1, 9999)[1:-1])))
    assert inflation_factor(wide.result_of().raw.sample) == pytest.approx(2.25, abs=0.005)
