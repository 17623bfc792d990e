"""The lessons of the Learn page. Links hold their titles and their controls' keys, so only their order may change."""

from collections.abc import Callable
from dataclasses import dataclass

from streamlit.delta_generator import DeltaGenerator

from fdr_explorer.ui.learn import (
    average,
    estimators,
    histograms,
    local_and_tail,
    not_an_fdr,
    pi0,
    step_by_step,
    weights,
    why,
    winners_curse,
)
from fdr_explorer.ui.learn.stage import Shown


@dataclass(frozen=True)
class Lesson:
    title: str
    question: str
    answer: str
    text: str
    """The file in assets/lessons."""
    show: Callable[[DeltaGenerator, int], Shown]
    """Draws the controls into a container, and then the picture for a seed."""
    is_advanced: bool = False


_IN_ORDER = (
    Lesson(
        "Why correct at all?",
        "Why not just take every p under 0.05?",
        "**Because a gene that does not change at all still gets such a p-value one time in twenty.** Among "
        "thousands of tests, these false findings can make up much of the list.",
        "why.md",
        why.show,
    ),
    Lesson(
        "Reading a histogram",
        "What should a histogram of p-values look like?",
        "**Flat, with a peak near 0 if there are real effects.** Any other shape is a sign to look at how the "
        "p-values were made.",
        "histograms.md",
        histograms.show,
    ),
    Lesson(
        "Step by step",
        "How does a method decide what is significant?",
        "**It sorts the p-values, and compares each with a cutoff that depends on its rank.** So whether a test is "
        "significant also depends on the other tests.",
        "steps.md",
        step_by_step.show,
    ),
    Lesson(
        "On average",
        "Will at most 5% of my own findings be false?",
        "**Not for certain.** The 5% is an average over repeats of the experiment, and a single list can be well "
        "above it.",
        "average.md",
        average.show,
    ),
    Lesson(
        "Not an FDR",
        "Is an adjusted p the chance that a finding is false?",
        "**No.** It is the lowest threshold at which the test is significant. The chance that this one finding is "
        "false can be far higher.",
        "not_an_fdr.md",
        not_an_fdr.show,
    ),
    Lesson(
        "Local and tail FDR",
        "How risky is the last finding on the list?",
        "**Much riskier than the list as a whole.** The false share of the whole list is called the tail FDR. The "
        "chance that one finding is false is its local FDR.",
        "local_and_tail.md",
        local_and_tail.show,
    ),
    Lesson(
        "Weights",
        "Can I find more at the same error rate?",
        "**Yes, if another column, such as the mean count, says where real effects can be found.** With such a "
        "covariate, promising tests get a looser p-value cutoff, and the others a stricter one.",
        "weights.md",
        weights.show,
    ),
    Lesson(
        "The winner's curse",
        "Will my effects be as large in a repeat?",
        "**Mostly not.** Luck helped to make them significant, and will not help again. Shrinkage pulls each "
        "estimate towards zero, to what a repeat can be expected to find.",
        "winners_curse.md",
        winners_curse.show,
    ),
    Lesson(
        "Estimating π0",
        "Can we tell how many tests have no real effect?",
        "**Well from thousands of tests, and only roughly from hundreds.** Weak effects are easily mistaken for "
        "none, so the estimate tends to be too high.",
        "pi0.md",
        pi0.show,
        is_advanced=True,
    ),
    Lesson(
        "Which estimator?",
        "Does it matter how the local FDR is estimated?",
        "**In short lists, yes.** The local FDR is the chance that one finding is false. No estimator of it is best "
        "for all data.",
        "estimators.md",
        estimators.show,
        is_advanced=True,
    ),
)

_ADVANCED = " (advanced)"
LESSONS = {f"{n} {one.title}{_ADVANCED if one.is_advanced else ''}": one for n, one in enumerate(_IN_ORDER, 1)}
"""The lessons, by their labels in the menu and in links."""


def current_label(linked: str) -> str | None:
    """Return today's label of the lesson that a link names. Its title decides, since lessons get renumbered."""
    title = linked.partition(" ")[2].removesuffix(_ADVANCED)
    return next((label for label, lesson in LESSONS.items() if lesson.title == title), None)
