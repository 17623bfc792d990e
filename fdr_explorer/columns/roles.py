"""The table of what a user can decide about a table's columns: the role of each, and how to read them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from fdr_core.declarations import Choice, Kind, Setting, Switch, Texts, declared, setting
from fdr_core.zvalues import SCALES
from fdr_explorer.files.options import ColumnRef

EFFECT_SCALES = {
    "log2": "log2 fold changes",
    "ln": "natural logarithms",
    "log10": "log10 fold changes",
    "ratio": "ratios",
    "plain": "differences or slopes",
}


@dataclass(frozen=True)
class Role(Setting):
    """A setting that names a column. The reader works it out if `reading.FINDERS` has a rule for it."""

    belongs_to_tests: bool = False
    """Whether the choice is dropped when the user takes another column of p-values."""
    serves: Literal["weights", "sizes", "genes", "plots"] | None = None
    """The only feature of the app that uses this column, if it does not define the tests. Comparisons may share it."""


def role(label: str, help: str, **more: Any) -> ColumnRef | None:
    return Role(Kind(), label, help, metavar="C", **more).with_default(None)


@dataclass(frozen=True, kw_only=True)
class ColumnChoices:
    """The columns that the user gave a role, and how to read them. What is left as None is worked out.

    A column is given by its name or by its position from 1, and 0 says that the table has none in that role.
    """

    column: ColumnRef | None = role("p-value column", "The column of raw, unadjusted p-values.", belongs_to_tests=True)
    scale: str | None = setting(None, Choice(SCALES), "Scale", "What the column of p-values holds.")
    identifier: ColumnRef | None = role("Names", "The column that names each test, for plots and searches.")
    effect: ColumnRef | None = role(
        "Effects", "A signed effect, which gives z its direction and the volcano plot its axis.", belongs_to_tests=True
    )
    effect_scale: str | None = setting(
        None,
        Choice(EFFECT_SCALES),
        "Scale of the effects",
        "What the column of effects holds. It decides which fold change a minimum effect stands for.",
    )
    group: ColumnRef | None = role("Groups", "Analyse each value of this column, such as a cluster, as its own family.")
    se: ColumnRef | None = role(
        "Standard errors",
        "The effects' standard errors, or their t-scores; for a minimum effect, intervals and shrinkage.",
        belongs_to_tests=True,
        serves="sizes",
    )
    covariate: ColumnRef | None = role(
        "Covariate",
        "Learn weights from this number or label, such as the mean count. Choose it before you see what it gains.",
        serves="weights",
    )
    blocks: ColumnRef | None = role(
        "Blocks",
        "A label that correlated tests share. With a covariate, its weights are learnt from other blocks only. "
        "The chromosome is used if the table has one.",
        serves="weights",
    )
    weights: ColumnRef | None = role(
        "Weights",
        "Weights of your own, fixed without these results. Twice the weight gives a test twice the p-value cutoff.",
        serves="weights",
    )
    aggregate: ColumnRef | None = role(
        "Parent genes",
        "Count by gene: the gene or protein that each transcript, exon, peptide or SNP belongs to. The error rate is "
        "then controlled over the genes, and the significant tests are picked within the significant genes.",
        serves="genes",
    )
    chromosome: ColumnRef | None = role(
        "Chromosomes", "The chromosome of each test, for the Manhattan plot.", serves="plots"
    )
    position: ColumnRef | None = role(
        "Positions",
        "Each test's position on its chromosome, or names such as 1:12345:A:G that give both; for the Manhattan plot.",
        serves="plots",
    )
    confirm_raw: bool = setting(
        False, Switch(), "They are raw", "Vouch that the p-values are raw, although they look adjusted."
    )
    match_file: bool = setting(
        False,
        Switch(),
        "Count as the file does",
        "Test the rows that the file's own adjusted column covers, out of the total that it implies.",
    )
    keep: Sequence[str] = setting(
        (),
        Texts(),
        "Test only the rows where",
        "Rules that a row must pass, such as baseMean>=10: a column, one of >= <= > < = !=, and a value. "
        "The other rows stay in the table, untested.",
        metavar="RULE",
    )

    def __post_init__(self) -> None:
        object.__setattr__(self, "keep", (self.keep,) if isinstance(self.keep, str) else tuple(map(str, self.keep)))

    def __getitem__(self, role: str) -> ColumnRef | None:
        return getattr(self, role)

    def changed(self, **changes: Any) -> "ColumnChoices":
        """A copy with other values for some fields. Another column of effects does not inherit the old one's scale."""
        if changes.get("effect", self.effect) != self.effect:
            changes.setdefault("effect_scale", None)
        return replace(self, **changes)


COLUMN_CHOICES = declared(ColumnChoices)
ROLES = tuple(one for one in COLUMN_CHOICES.values() if isinstance(one, Role))
TESTS = ROLES[0]
SIDE_ROLES = ROLES[1:]
"""The roles that a table may lack."""
WEIGHING_ROLES = tuple(COLUMN_CHOICES[name] for name in ("covariate", "weights"))
"""The two sources of weights, of which a table can use only one."""


def with_other_tests(choices: ColumnChoices, column: ColumnRef | None) -> ColumnChoices:
    """The choices for another column of p-values, without those that were about the old one."""
    kept: dict[str, Any] = {one.key: choices[one.key] for one in ROLES if not one.belongs_to_tests}
    return ColumnChoices(column=column, keep=choices.keep, **kept)
