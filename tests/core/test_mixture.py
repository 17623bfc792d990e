import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from fdr_core import fit_mixture, qvalues
from fdr_core.mixture import DENSITIES
from fdr_core.mixture.densities.bum import fit_beta_uniform
from fdr_explorer.wording import fit_words
from fdr_explorer.wording.fit_words import about_the_null
from tests.samples import R_CASES, REFERENCE, codes, mixed, reference_table, two_sided

MODELS = [(density.key, statistic) for density in DENSITIES for statistic in density.statistics]
FIELDS = ("cutoff", "pi0", "pi0_se", "scale", "scale_se")


def sound(statistic):
    return np.array(R_CASES[{"p": "shifted_p", "z": "wide_z"}.get(statistic, statistic)]["x"])


def assert_parameters(fit, expected):
    for field, value in expected.items():
        assert getattr(fit, field) == pytest.approx(value, rel=1e-2 if field.endswith("_se") else 1e-3), field


@pytest.mark.parametrize(("case", "rule"), [(case, rule) for case in R_CASES for rule in R_CASES[case]["grenander"]])
def test_grenander_agrees_with_fdrtool(case, rule):
    answers = R_CASES[case]["grenander"][rule]
    fit = fit_mixture(R_CASES[case]["x"], statistic=R_CASES[case]["statistic"], cutoff=rule)
    assert_parameters(fit, dict(zip(FIELDS, answers["parameters"], strict=False)))
    for rate in answers.keys() - {"parameters"}:
        assert_allclose(getattr(fit, rate), answers[rate], atol=2e-3)


@pytest.mark.parametrize(
    ("name", "rule"), [(name, rule) for name in REFERENCE for rule in REFERENCE[name]["grenander"]]
)
def test_grenander_agrees_with_the_reference_lists(name, rule):
    fit = fit_mixture(reference_table(name).iloc[:, 0], statistic=REFERENCE[name]["statistic"], cutoff=rule)
    assert_parameters(fit, REFERENCE[name]["grenander"][rule])


@pytest.mark.parametrize("case", ["shifted_p", "beta_p"])
def test_kernel_agrees_with_qvalue(case):
    fit = fit_mixture(R_CASES[case]["x"], density="kernel")
    assert_allclose(fit.local_fdr, R_CASES[case]["kernel_local_fdr"], atol=1e-2)
    assert_allclose(fit.tail_fdr, qvalues(R_CASES[case]["x"]), rtol=1e-9)


@pytest.mark.parametrize(("a", "w"), [(0.2, 0.7), (0.5, 0.4)])
def test_bum_recovers_known_parameters(a, w):
    rng = np.random.default_rng(0)
    p = np.where(rng.random(50_000) < w, rng.random(50_000), rng.beta(a, 1, 50_000))
    found, fit = fit_beta_uniform(p), fit_mixture(p, density="bum")
    assert (found.a, found.w) == pytest.approx((a, w), abs=0.03)
    assert abs(fit.pi0 - (w + (1 - w) * a)) < 3 * fit.pi0_se < 0.02


def test_spline_recovers_a_shifted_wide_null_with_honest_errors():
    rng = np.random.default_rng(0)
    fits = [
        fit_mixture(np.append(rng.normal(0.4, 1.3, 4750), rng.normal(7, 1, 250)), statistic="z", density="spline")
        for _ in range(60)
    ]
    assert np.mean([(f.center, f.scale, f.pi0) for f in fits], axis=0) == pytest.approx([0.4, 1.3, 0.95], abs=0.02)
    assert np.std([f.scale for f in fits]) == pytest.approx(fits[0].scale_se, rel=0.3)
    assert np.std([f.pi0 for f in fits]) == pytest.approx(fits[0].pi0_se, rel=0.3)
    assert fits[0].count_below(0.2) == pytest.approx(250, abs=20)


def test_centring_undoes_a_shift():
    z = sound("z") - np.median(sound("z"))
    shifted = fit_mixture(z + 2, statistic="z", center=True)
    assert shifted.center == pytest.approx(2)
    assert_allclose(shifted.tail_fdr, fit_mixture(z, statistic="z").tail_fdr, atol=1e-6)
    assert "off_centre" in codes(fit_mixture(z + 2, statistic="z"))


@pytest.mark.parametrize(("density", "statistic"), MODELS)
def test_missing_values_and_row_order_change_nothing(density, statistic):
    x = sound(statistic)
    plain = fit_mixture(x, statistic=statistic, density=density)
    other = fit_mixture(np.append(x[::-1], np.nan), statistic=statistic, density=density)
    assert_allclose(other.to_frame()[:-1][::-1], plain.to_frame(), atol=1e-5)
    assert other.to_frame().iloc[-1].isna().all()


@pytest.mark.parametrize(("density", "statistic"), MODELS)
def test_the_curves_are_distributions(density, statistic):
    curves = fit_mixture(sound(statistic), statistic=statistic, density=density).curves
    assert (np.diff(curves.mixture_cdf) > -1e-9).all()
    assert curves.mixture_cdf[-1] == pytest.approx(1, abs=0.03)
    area = np.trapezoid(curves.mixture_density, curves.x)
    assert area == pytest.approx(curves.mixture_cdf[-1] - curves.mixture_cdf[0], abs=0.06)


def awkward_lists(statistic):
    rng = np.random.default_rng(2)
    top = 1 if statistic in "pr" else 1e6
    yield from ([0.3], np.zeros(300), np.full(300, 0.4), np.repeat([0, top], 150), rng.random(12))
    yield from (np.append(np.zeros(290), rng.random(10)), rng.random(300) * 1e-200, rng.random(300).round(1))
    yield np.append(rng.random(300), [top, 0, 1e-320, 5e-324])
    if statistic in "zt":
        yield from (np.append(rng.normal(size=300), np.inf), rng.normal(size=300) * 1e80, rng.standard_cauchy(300))


@pytest.mark.parametrize(("density", "statistic"), MODELS)
@pytest.mark.parametrize("rule", ["fndr", "pct0"])
def test_never_crashes_or_gives_nan(density, statistic, rule):
    for x in awkward_lists(statistic):
        fit = fit_mixture(x, statistic=statistic, density=density, cutoff=rule)
        assert fit.to_frame().stack().between(0, 1).all()
        assert 0 < fit.pi0 <= 1
        assert np.isfinite(fit.curves.local_fdr).all()


@pytest.mark.parametrize(
    ("x", "options", "code"),
    [
        (np.full(300, 0.4), {}, "no_fit"),
        (np.linspace(0, 1, 50), {}, "few_tests"),
        (np.linspace(0, 1, 1000) ** 30, {}, "mostly_non_null"),
        (np.linspace(0, 0.05, 1000), {}, "filtered"),
        (np.linspace(0, 1, 1000), {"statistic": "z"}, "looks_like_p"),
        (np.linspace(-0.5, 0.5, 1000), {"statistic": "t"}, "at_limit"),
        (np.append(np.linspace(-5, -4, 500), np.linspace(4, 5, 500)), {"statistic": "z"}, "mostly_non_null"),
        (np.append(sound("z"), 400), {"statistic": "z", "density": "spline"}, "poor_fit"),
    ],
)
def test_an_untrustworthy_fit_says_why(x, options, code):
    fit = fit_mixture(x, **options)
    assert code in codes(fit)
    assert not fit.trusted


@pytest.mark.parametrize(("density", "statistic"), MODELS)
def test_a_sound_fit_is_trusted(density, statistic):
    rng = np.random.default_rng(3)
    x = np.append(rng.standard_t(8, 3000), rng.uniform(12, 20, 30)) if statistic == "t" else sound(statistic)
    assert fit_mixture(x, statistic=statistic, density=density, design_df=8 if statistic == "t" else None).trusted


def test_tiny_p_values_have_no_floor():
    fit = fit_mixture(np.append(sound("z"), 30), statistic="z")
    assert 0 < fit.recalibrated_p[-1] < fit.tail_fdr[-1] < 1e-50


def test_the_input_is_not_changed():
    x = sound("z")
    fit_mixture(x, statistic="z", center=True)
    assert_array_equal(x, sound("z"))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"density": "spline"}, "does not work on p-values"),
        ({"cutoff": "locfdr"}, "does not work on p-values"),
        ({"center": True}, "cannot be centred"),
        ({"statistic": "r", "x": [0.1, 2]}, "position 1 holds 2"),
    ],
)
def test_impossible_choices_are_refused(options, words):
    with pytest.raises(ValueError, match=words):
        fit_mixture(**{"x": sound("p"), **options})


@pytest.mark.parametrize("n_hits", [1, 8])
def test_overwhelming_hits_are_never_lost(n_hits):
    rng, lowered = np.random.default_rng(0), 0
    for _ in range(20):
        fit = fit_mixture(two_sided(np.append(10 + np.arange(n_hits), 0.99 * rng.normal(size=5000))))
        assert fit.tail_fdr[:n_hits].max() < 1e-6
        assert fit.local_fdr[:n_hits].max() <= (0.2 if fit.trusted else 0.5)
        lowered += "pi0_lowered" in codes(fit)
    assert lowered > 5


@pytest.mark.parametrize("density", ["grenander", "spline"])
def test_a_null_that_weak_tests_have_narrowed_is_not_trusted(density):
    rng = np.random.default_rng(0)
    for _ in range(10):
        z, real = mixed(rng, 10_000, 0.04)
        z[(rng.random(z.size) < 0.4) & ~real] *= 0.5
        assert "narrow_null" in codes(fit_mixture(z, statistic="z", density=density))


@pytest.mark.parametrize("design_df", [None, 30])
def test_a_t_null_that_absorbs_the_effects_is_not_trusted_and_blames_nothing_else(design_df):
    rng = np.random.default_rng(0)
    for _ in range(5):
        fit = fit_mixture(
            mixed(rng, 5000)[0] / np.sqrt(rng.chisquare(30, 5000) / 30), statistic="t", design_df=design_df
        )
        assert codes(fit) == ["absorbed"]
        assert fit_words._WIDER not in about_the_null(fit, design_df)


def test_rules_that_disagree_widely_are_not_trusted():
    rng = np.random.default_rng(0)
    z = np.append(rng.normal(0, 2, 4000), rng.choice([-1, 1], 1000) * rng.uniform(4, 7, 1000))
    assert "rules_disagree" in codes(fit_mixture(z, statistic="z"))


def test_an_easy_empirical_null_is_trusted_but_not_from_a_spline_on_a_short_list():
    rng = np.random.default_rng(0)
    assert all(fit_mixture(1.3 * mixed(rng, 10_000, 0.03, 5)[0], statistic="z").trusted for _ in range(10))
    assert "few_tests" in codes(fit_mixture(rng.normal(size=500), statistic="z", density="spline"))
