"""A lesson after Pirinen: the uncorrected, Bonferroni and BH cutoffs in a list whose truth is known."""

from streamlit.delta_generator import DeltaGenerator

from fdr_core import Settings
from fdr_core.simulation import (
    UNCORRECTED,
    Ranked,
    Scenario,
    SelectionCounts,
    count_selected,
    shift_for_study,
    simulate,
)
from fdr_explorer.figures.lessons.procedures import CUT_LOOKS, false_proportion_plot, truth_by_rank_plot
from fdr_explorer.ui.controls.charts import chart
from fdr_explorer.ui.controls.widgets import plain_table
from fdr_explorer.ui.learn.stage import Shown, pi0_control, steps, threshold_control


def show(controls: DeltaGenerator, seed: int) -> Shown:
    cells = controls.columns(5)
    n_tests = steps(cells[0], "Tests", (100, 300, 1000, 3000, 10_000, 20_000), 1000, "why_tests")
    pi0 = pi0_control(cells[1], "why_pi0")
    samples = steps(cells[2], "Sample size", (100, 200, 500, 1000, 2000, 5000), 1000, "why_samples")
    help = "The size of each real effect: the percentage of the variation between samples that it explains."
    explained = steps(cells[3], "Effect size", (0.2, 0.5, 1, 2, 5), 1, "why_effect", help)
    threshold = threshold_control(cells[4], "why_threshold")

    draws = simulate(Scenario(n_tests=n_tests, pi0=pi0, size=shift_for_study(samples, explained / 100)), seed)
    ranked = Ranked.of(draws.p[0], draws.real[0])
    counts = {key: count_selected(ranked.p, key, threshold) for key in CUT_LOOKS}
    tallies = {key: ranked.counts(count) for key, count in counts.items()}
    stop = min(n_tests, max(20, round(1.35 * counts[UNCORRECTED])))
    chart(
        truth_by_rank_plot(ranked, counts, stop),
        "truth_by_rank",
        "Real effects and nulls by rank, with three p-value cutoffs",
    )

    def detail() -> None:
        plain_table([_row(CUT_LOOKS[key].label, tally) for key, tally in tallies.items()])
        chart(false_proportion_plot(ranked, counts, stop, threshold), "false_proportion", "The false share by rank")

    raw, strict, bh = tallies[UNCORRECTED], tallies["bonferroni"], tallies["bh"]
    takeaway = (
        f"Without correction, **{raw.false:,} of {raw.selected:,}** findings are false ({raw.false_proportion:.0%}). "
    )
    if n_real := raw.true + raw.missed:
        takeaway += (
            f"Bonferroni has {strict.false:,} false of {strict.selected:,}, "
            f"but misses {strict.missed:,} of the {n_real:,} real effects. "
            f"Benjamini-Hochberg has **{bh.false:,} false of {bh.selected:,}** ({bh.false_proportion:.0%}), "
            f"and misses {bh.missed:,}."
        )
    else:
        takeaway += f"Bonferroni reports {strict.selected:,}, and Benjamini-Hochberg {bh.selected:,}."
    return Shown(takeaway, draws.p[0], draws.real[0], draws.z[0], Settings(threshold=threshold), detail)


def _row(method: str, tally: SelectionCounts) -> dict[str, str]:
    counts = {"True findings": tally.true, "False findings": tally.false, "Real effects missed": tally.missed}
    return {
        "Method": method,
        **{name: f"{n:,}" for name, n in counts.items()},
        "Share false": f"{tally.false_proportion:.0%}",
    }
