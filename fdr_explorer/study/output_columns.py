"""Declares each column that we add to the user's table. The grid, the report and the workbook all read this."""

from collections.abc import Collection
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from fdr_explorer.columns.reading import Reading
from fdr_explorer.study.decision import Decision


@dataclass(frozen=True)
class OutputColumn:
    label: str
    _: KW_ONLY
    meaning: str
    kind: Literal["probability", "effect", "number", "yes_or_no", "text"] = "probability"
    """A probability may be too small for a float. An effect is in the unit of the effects, with a ratio as its log2."""
    format: str = "%.3g"
    shown: Literal["in_brief", "always", "unless_repeated"] = "unless_repeated"
    """Whether it is in a brief listing too, in every whole table, or only where it equals no column before it."""
    decides: bool = False
    """Whether it decides or states what is significant."""
    of_gene: bool = False
    sheet_heading: str = ""
    """Its heading in the workbook's sheet of significant rows, if scripts know it by another than its label."""

    def unit(self, reading: Reading) -> str:
        """What follows its label beside this table's own effects, which may be ratios where ours are logarithms."""
        is_ratio = reading.effect_is_ratio or reading.effect_is_signed_ratio
        return " (log₂)" if self.kind == "effect" and is_ratio else ""


# They stand in the order in which people read them. In files, they keep the order that was released.
OUTPUT_COLUMNS = {
    "effect_low": OutputColumn("Interval from", kind="effect", shown="in_brief",
        meaning="The lower end of an interval that allows for selection bias; for a ratio, as its log2."),
    "effect_high": OutputColumn("Interval to", kind="effect", shown="in_brief",
        meaning="The upper end of that interval."),
    "shrunken_effect": OutputColumn("Shrunken effect", kind="effect", shown="in_brief",
        meaning="The effect to expect in a repeat; for a ratio, as its log2."),
    "raw_p": OutputColumn("Raw p", shown="in_brief", sheet_heading="p-value",
        meaning="The unadjusted p-value, as read from the input or computed from its statistics."),
    "tested_p": OutputColumn("p beyond the minimum", shown="in_brief",
        meaning="The p-value for an effect beyond the minimum. It was adjusted in place of the raw one."),
    "weight": OutputColumn("Weight", kind="number", shown="in_brief",
        meaning="What the p-value was divided by before the adjustment. The mean is 1."),
    "adjusted_p": OutputColumn("Adjusted p", shown="in_brief", decides=True, sheet_heading="Adjusted p-value",
        meaning="Decides: a test is significant only if this is at or under the threshold. Report this one."),
    "local_fdr": OutputColumn("Local FDR", shown="in_brief", decides=True,
        meaning="Decides: the probability that a test of exactly this strength is null."),
    "selected": OutputColumn("Significant", kind="yes_or_no", shown="in_brief", decides=True,
        meaning="Whether the test is significant."),
    "aggregate_adjusted_p": OutputColumn("Gene's adjusted p", shown="in_brief", decides=True, of_gene=True,
        sheet_heading="Gene's adjusted p-value",
        meaning="Decides for the gene: its p-value, adjusted over the genes. Report this one for a gene."),
    "aggregate_selected": OutputColumn("Gene is significant", kind="yes_or_no", shown="always", decides=True,
        of_gene=True,
        meaning="Whether the test's gene is significant. It is the same in all rows of a gene."),
    "fdr": OutputColumn("FDR estimate", shown="always",
        meaning="Does not decide. The estimated share of false findings among results at least this strong."),
    "fdr_lower_bound": OutputColumn("Lower bound (this test)", shown="always",
        meaning="Does not decide. The least chance that this one test is a false finding, at the prior odds. It can "
        "exceed the FDR, which is an average over the whole list, with its much stronger tests."),
    "z": OutputColumn("z", kind="number", format="%.2f",
        meaning="The normal score that the p-value implies, signed by the effect."),
    "rank": OutputColumn("Rank", kind="number", format="%.10g",
        meaning="The test's position, with 1 for the strongest."),
    "q_value": OutputColumn("q-value",
        meaning="π0 times the Benjamini-Hochberg adjusted p-value. It decides only with the method q-value."),
    "neg_log10_p": OutputColumn("−log10 p", kind="number", format="%.2f",
        meaning="−log10 of the p-value, which is right also where that is too small to be written."),
    "neg_log10_adjusted_p": OutputColumn("−log10 adjusted p", kind="number", format="%.2f",
        meaning="The same for the adjusted p-value."),
    "aggregate_p": OutputColumn("Gene's p", of_gene=True,
        meaning="The p-value of the test's gene: the Simes combination of the p-values of all its tests."),
    "neg_log10_aggregate_p": OutputColumn("−log10 gene's p", kind="number", of_gene=True,
        meaning="−log10 of the gene's p-value."),
    "neg_log10_aggregate_adjusted_p": OutputColumn("−log10 gene's adjusted p", kind="number", of_gene=True,
        meaning="−log10 of the gene's adjusted p-value."),
    "false_sign_rate": OutputColumn("False sign rate", kind="number",
        meaning="The probability that the true effect is zero or goes the other way."),
    "s_value": OutputColumn("s-value", kind="number",
        meaning="The mean false sign rate of all tests with one as small."),
    "recalibrated_p": OutputColumn("Recalibrated p", meaning="The p-value under the fitted null."),
    "tail_fdr": OutputColumn("Tail FDR", shown="in_brief",
        meaning="Does not decide. The share of nulls among all tests at least this strong."),
    "fndr": OutputColumn("Non-discovery rate", kind="number",
        meaning="The share of real effects among the weaker tests."),
    "conjunction_p": OutputColumn("Conjunction p",
        meaning="The p-value for being real in at least the chosen number of comparisons."),
    "conjunction_adjusted_p": OutputColumn("Adjusted conjunction p", decides=True,
        meaning="That p-value, adjusted over the features. It decides this list."),
    "conjunction_direction": OutputColumn("Direction", kind="text",
        meaning="The direction in which the feature is shown to be real in that many comparisons."),
    "conjunction_selected": OutputColumn("Real in several", kind="yes_or_no", decides=True,
        meaning="Whether the feature is shown to be real in that many comparisons."),
    "direction": OutputColumn("Direction", kind="text",
        meaning="How the feature goes in the comparisons in which it is significant: up, down or opposite."),
}  # fmt: skip


def in_order(keys: Collection[str]) -> dict[str, OutputColumn]:
    return {key: column for key, column in OUTPUT_COLUMNS.items() if key in keys}


def heading(key: str, decision: Decision | None = None) -> str:
    """A column's label for one list's tests, with any unit. It says so if that column alone decides significance."""
    column = OUTPUT_COLUMNS[key]
    decides_alone = column.decides and column.kind == "probability" and not (decision and decision.filters)
    if decides_alone and not column.of_gene:
        return f"{column.label} (decides)"
    return column.label + column.unit(decision.readings[0]) if decision else column.label
