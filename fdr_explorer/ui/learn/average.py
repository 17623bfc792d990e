"""A lesson after Storey and Pirinen: error rates are averages over repeats of an experiment."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from fdr_core import Settings
from fdr_core.adjustment import METHODS
from fdr_core.simulation import UNCORRECTED, Outcomes, Scenario, repeat_experiment, simulate
from fdr_explorer.figures.lessons.procedures import proportion_spread_plot
from fdr_explorer.ui.controls.charts import chart
from fdr_explorer.ui.controls.widgets import IN_URL, menu, plain_table, progress, section
from fdr_explorer.ui.learn.stage import MARGIN, Shown, in_percent, pi0_control, steps, threshold_control

_LABELS = {**{method.key: method.label for method in METHODS if not method.uses_pi0}, UNCORRECTED: "No correction"}
_CORRELATION = "How closely the tests in one block move together, as the genes of a pathway do."
_WIDTH = "At 1, the p-values are right. Above 1, the nulls vary more than the test assumes, and get too small ones."
_RATES = {"FDR": "fdr", "pFDR": "pfdr", "mFDR": "mfdr", "FWER": "fwer", "Power": "power"}


@st.cache_resource(max_entries=64, show_spinner=False)
def _repeat(
    scenario: Scenario, methods: tuple[str, ...], threshold: float, seed: int, repeats: int
) -> dict[str, Outcomes]:
    """Run the simulation, cached for all users: students ask for the same one, and it holds no user's data."""
    with progress("Repeating the experiment") as report:
        return repeat_experiment(scenario, methods, threshold, seed, repeats, report)


def show(controls: DeltaGenerator, seed: int) -> Shown:
    cells = controls.columns([3.8, 2.3, 2.3, 2, 1.8], vertical_alignment="center")
    with cells[0]:
        method = menu("Method", _LABELS, key="average_method", bind=IN_URL)
    pi0 = pi0_control(cells[1], "average_pi0")
    correlation = cells[2].slider(
        "Correlation", 0.0, 0.9, 0.0, 0.1, key="average_correlation", help=_CORRELATION, bind=IN_URL
    )
    repeats = steps(cells[3], "Repeats", (200, 500, 1000, 2000, 5000), 1000, "average_repeats")
    more = cells[4].popover("More", width="stretch")
    scenario = Scenario(
        n_tests=steps(more, "Tests", (20, 100, 500, 1000, 2000), 500, "average_tests"),
        pi0=pi0,
        size=steps(more, "Size of a real effect (mean z)", (1, 2, 3, 4, 5), 3, "average_effect"),
        correlation=correlation,
        block_size=steps(more, "Tests in a block", (10, 50, 100, 500), 100, "average_block"),
        null_sd=steps(more, "Width of the null", (1, 1.1, 1.25, 1.5), 1, "average_width", _WIDTH),
    )
    threshold = threshold_control(more, "average_threshold")
    with st.container():
        outcomes = _repeat(scenario, tuple(_LABELS), threshold, seed, repeats)
    shown = outcomes[method]
    chart(proportion_spread_plot(shown, threshold), "proportion_spread", "The false share in each experiment")

    def detail() -> None:
        section("Every method, in percent")
        plain_table(
            [
                {"Method": _LABELS[key], **{name: in_percent(getattr(o, r), repeats) for name, r in _RATES.items()}}
                for key, o in outcomes.items()
            ]
        )
        st.caption(f"{MARGIN} The five rates are defined below.")
        _correlation_table(scenario, threshold, seed, repeats)

    takeaway = (
        f"Over {repeats:,} experiments the false share averages **{in_percent(shown.fdr, repeats)}%**, "
        f"against a threshold of {threshold:.0%}. "
        f"Yet **{shown.share_above(threshold):.0%}** of the single experiments exceed the threshold, "
        f"and in the worst one {shown.proportions.max():.0%} of the findings are false."
    )
    if not scenario.n_real:
        takeaway += " With no real effects, every finding is false, so the FDR is the chance of any finding."
    first = simulate(scenario, seed)
    settings = Settings(method=method if method in METHODS.keys else "bh", threshold=threshold)
    return Shown(takeaway, first.p[0], first.real[0], first.z[0], settings, detail)


def _correlation_table(scenario: Scenario, threshold: float, seed: int, repeats: int) -> None:
    section("What correlation does, in percent")
    rows = []
    for correlation in (0.0, scenario.correlation or 0.8):
        for key, found in _repeat(
            replace(scenario, correlation=correlation), ("bh", "by"), threshold, seed, repeats
        ).items():
            rows.append(
                {
                    "Method": _LABELS[key],
                    "Correlation": f"{correlation:g}",
                    "FDR": in_percent(found.fdr, repeats),
                    "Experiments over 4 × the threshold": f"{100 * found.share_above(4 * threshold):.1f}",
                    "Power": in_percent(found.power, repeats),
                }
            )
    plain_table(sorted(rows, key=lambda row: row["Method"]))
