"""The lessons of the Learn page. Their titles and their controls' keys appear in links, so they must not change."""

from collections.abc import Callable
from dataclasses import dataclass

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
    question: str
    answer: str
    text: str
    """The file in assets/lessons."""
    show: Callable[[int], Shown]
    """Draws the controls and the picture for a seed."""


LESSONS = {
    "1 Why correct at all?": Lesson(
        "Why not just take every p under 0.05?",
        "**Because chance alone gives one null in twenty such a p-value.** Among thousands of tests, those can "
        "make much of the list.",
        "why.md",
        why.show,
    ),
    "2 Step by step": Lesson(
        "How does a procedure decide where to cut?",
        "**It sorts the p-values, and holds each against a cut that depends on its rank.** So a test's fate "
        "depends on the others.",
        "steps.md",
        step_by_step.show,
    ),
    "3 Not an FDR": Lesson(
        "Is an adjusted p-value the chance that a finding is false?",
        "**No.** It is the least threshold at which the test joins the list. A selected test's own chance of being"
        " false can be far higher.",
        "not_an_fdr.md",
        not_an_fdr.show,
    ),
    "4 On average": Lesson(
        "Will my own list hold at most 5% false findings?",
        "**Not for certain.** The 5% is an average over repeats of the experiment, and a single list can be well "
        "above it.",
        "average.md",
        average.show,
    ),
    "5 Estimating π0": Lesson(
        "How well can the share of nulls be estimated?",
        "**Well from thousands of tests, and only roughly from hundreds.** Weak effects always pass for nulls.",
        "pi0.md",
        pi0.show,
    ),
    "6 Local and tail FDR": Lesson(
        "How risky is the last finding on the list?",
        "**Much riskier than the list as a whole.** The tail FDR averages it with all stronger findings; the local"
        " FDR is its own risk.",
        "local_and_tail.md",
        local_and_tail.show,
    ),
    "7 Reading a histogram": Lesson(
        "What should a histogram of p-values look like?",
        "**Flat, with a peak near 0 if there are real effects.** Any other shape is a sign to look at how the "
        "p-values were made.",
        "histograms.md",
        histograms.show,
    ),
    "8 Weights": Lesson(
        "Can I find more without more false findings?",
        "**Yes, if another column says which tests have power.** Those get a looser cut, and the hopeless ones pay"
        " for it.",
        "weights.md",
        weights.show,
    ),
    "9 The winner's curse": Lesson(
        "Will my effects be as large when I repeat the experiment?",
        "**Mostly not.** Luck helped to select them, and will not help again. Shrinkage tells you what to expect.",
        "winners_curse.md",
        winners_curse.show,
    ),
    "10 Which estimator?": Lesson(
        "Does it matter how the local FDR is estimated?",
        "**In short lists, yes.** No estimator is best for every shape, and a wrong null matters more than any of "
        "them.",
        "estimators.md",
        estimators.show,
    ),
}
