"""Effect sizes from few samples, by simulation: shrinkage of t-tests, right and wrong degrees of freedom."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measuring import print_table
from benchmarks.simulated.t_tests import TTestsDraw, wrong_signs
from fdr_core import analyze

_REPEATS = 50
_DESIGNS: dict[str, dict[str, Any]] = {
    **{f"{a} against {b}": {"group_sizes": (a, b)} for a, b in ((2, 2), (3, 3), (5, 5), (20, 20), (2, 6))},
    "Equal variances": {"prior_df": np.inf},
    "Correlated": {"correlation": 0.6},
    "2% real": {"pi0": 0.98},
    "2% real, correlated": {"pi0": 0.98, "correlation": 0.6},
}


def small_samples(folder: Path) -> None:
    for table in (_shrinkage, _degrees_of_freedom, _shrunk_already):
        table()
        print()


def _shrinkage() -> None:
    rows = []
    for name, design in _DESIGNS.items():
        plain = [TTestsDraw.of(seed, **design) for seed in range(_REPEATS)]
        for test, draws in (("Student", plain), ("limma", [draw.moderated() for draw in plain])):
            found = [(draw, draw.columns(se=draw.error, shrink=True), draw.columns(shrink=True)) for draw in draws]
            raw, true, by_t, by_normal = np.hstack(
                [
                    np.array([d.effect, d.true, t["shrunken_effect"], z["shrunken_effect"]])[:, t["selected"]]
                    for d, t, z in found
                ]
            )
            sure = [(draw, columns["s_value"] <= 0.05) for draw, columns, _ in found]
            wrong = np.mean([wrong_signs(draw, among) for draw, among in sure])
            power = np.mean([np.mean((among & (d.true * d.effect > 0))[d.true != 0]) for d, among in sure])
            errors = (f"{np.sqrt(np.mean((estimate - true) ** 2)):.2f}" for estimate in (raw, by_t, by_normal))
            shares = (f"{np.median(estimate / raw):.0%}" for estimate in (true, by_t))
            rows.append((name, test, *errors, *shares, f"{100 * wrong:.1f} ({100 * power:.0f})"))
    header = ("", "Test", "Raw", "Shrunken", "Under a normal", "True share", "Share to expect", "s-value ≤ 0.05")
    print_table(header, rows)


def _claims(draws: list[TTestsDraw], p: list[Any], errors: bool = False, df: float | None = None) -> str:
    """The FDR and power of a minimum effect of 1, and the share of the intervals that miss, in percent."""
    rates = []
    for draw, values in zip(draws, p, strict=True):
        given: dict[str, Any] = {"effect": draw.effect, "se": draw.error if errors else None, "df": df}
        beyond, is_large = analyze(values, min_effect=1, **given).to_frame()["selected"], np.abs(draw.true) > 1
        table = analyze(values, intervals=True, **given).to_frame()
        missed = (draw.true < table["effect_low"]) | (draw.true > table["effect_high"])
        fdr, coverage = (
            (beyond & ~is_large).sum() / max(1, beyond.sum()),
            missed.sum() / max(1, table["selected"].sum()),
        )
        rates.append((fdr, beyond[is_large].mean(), coverage))
    return "{:.1f} ({:.0f}); {:.1f}".format(*100 * np.mean(rates, axis=0))


def _as_wald(seed: int, **design: Any) -> TTestsDraw:
    """Tests whose standard errors, from 0.1 to 0.5, are known exactly."""
    draw = TTestsDraw.of(seed, prior_df=np.inf, **design)
    errors = np.random.default_rng([seed, 1]).uniform(0.1, 0.5, draw.true.size)
    return TTestsDraw(
        draw.true, draw.true + errors * (draw.effect - draw.true) / (0.3 * np.sqrt(2 / 3)), errors, np.inf
    )


def _degrees_of_freedom() -> None:
    kinds: dict[str, Callable[[int], TTestsDraw]] = {
        "Student": TTestsDraw.of,
        "Student, correlated": lambda seed: TTestsDraw.of(seed, correlation=0.6),
        "Student, 2 against 2": lambda seed: TTestsDraw.of(seed, (2, 2)),
        "Student, 5 against 5": lambda seed: TTestsDraw.of(seed, (5, 5)),
        "limma": lambda seed: TTestsDraw.of(seed).moderated(),
        "limma, 2% real": lambda seed: TTestsDraw.of(seed, pi0=0.98).moderated(),
        "Wald": _as_wald,
        "Wald, 2% real": lambda seed: _as_wald(seed, pi0=0.98),
    }
    rows = []
    for name, make in kinds.items():
        draws = [make(seed) for seed in range(2 * _REPEATS)]
        p = [draw.p for draw in draws]
        notes = [analyze(draw.p, effect=draw.effect, df=4, intervals=True).notes for draw in draws]
        warned = np.mean([any(n.code.startswith("df_") and n.severity == "warning" for n in one) for one in notes])
        rows.append((name, _claims(draws, p, True), _claims(draws, p), _claims(draws, p, df=4), f"{warned:.0%}"))
    print_table(("", "With errors", "With neither", "With `--df 4`", "Warned"), rows)


def _shrunk_already() -> None:
    rows = []
    for correlation in (0.0, 0.6):
        raw = [_as_wald(seed, correlation=correlation) for seed in range(2 * _REPEATS)]
        kept = [np.var(draw.true) / (np.var(draw.true) + draw.error**2) for draw in raw]
        shrunk = [replace(d, effect=d.effect * k, error=d.error * k**0.5) for d, k in zip(raw, kept, strict=True)]
        rows.append((correlation, *(_claims(draws, [draw.p for draw in raw], True) for draws in (raw, shrunk))))
    print_table(("Correlation", "Raw effects", "Shrunk already"), rows)
