"""Decides the role of each column in a table, from the user's choices and the evidence. The result is a `Reading`."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from fdr_core import Note
from fdr_core.analysis import Groups
from fdr_core.arrays import Bools, Floats, Ints, one_of
from fdr_core.caching import cached_property
from fdr_core.errors import RefusalError
from fdr_core.notes import by_urgency, quoted
from fdr_core.weights import spread_note, unused_blocks_note
from fdr_explorer.columns import table_notes
from fdr_explorer.columns.evidence.effect_scales import EffectScale, find_effect_scale, has_size
from fdr_explorer.columns.evidence.effects import doubt_chosen_effect, find_effect, one_tail
from fdr_explorer.columns.evidence.identifiers import find_identifier
from fdr_explorer.columns.evidence.independence import find_chromosome, is_dependent_spread, is_shared_by_neighbours
from fdr_explorer.columns.evidence.neighbours import Neighbours
from fdr_explorer.columns.evidence.positions import find_chromosome_to_plot, find_position
from fdr_explorer.columns.evidence.profiles import profile
from fdr_explorer.columns.evidence.standard_errors import find_standard_error
from fdr_explorer.columns.evidence.tools import Tool
from fdr_explorer.columns.evidence.weighing import Finding
from fdr_explorer.columns.groups import read_groups
from fdr_explorer.columns.keeping import Rule, left_out_by, parse_rule
from fdr_explorer.columns.numbers import read_numbers, refuse_if_empty
from fdr_explorer.columns.p_column import Tests, read_tests
from fdr_explorer.columns.permutations import PermutationNull, read_against_null
from fdr_explorer.columns.placeholders import without_rounded_zeros, without_untested
from fdr_explorer.columns.roles import EFFECT_SCALES, ROLES, SIDE_ROLES, TESTS, WEIGHING_ROLES, ColumnChoices
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.options import ColumnRef
from fdr_explorer.files.table import Table

_HARMLESS_TO_KEEP = 0.95
"""A rule that keeps this share of the tests raises an FDR of 5% to 5.3% at most, whatever it chooses them by."""

FINDERS: dict[str, Callable[[Table, Neighbours | None, Mapping[str, Finding]], Finding | None]] = {
    "identifier": lambda table, near, earlier: find_identifier(
        table, near.column if near else None, earlier.get("group"), earlier.get("aggregate")
    ),
    "effect": lambda table, near, earlier: find_effect(near) if near else None,
    "se": lambda table, near, earlier: find_standard_error(near, earlier["effect"].index) if near else None,
    "blocks": lambda table, near, earlier: (
        find_chromosome(near) if near and earlier["covariate"].index is not None else None
    ),
    "chromosome": lambda table, near, earlier: find_chromosome_to_plot(near) if near else None,
    "position": lambda table, near, earlier: find_position(near, earlier["chromosome"].index) if near else None,
}
"""For each role that can be found automatically, the function that finds its column, given the roles found so far.

Any other role has a column only if the user chooses one.
"""


@dataclass(frozen=True, eq=False, kw_only=True)
class Reading:
    """A table with the role of each column decided, and its p-values read.

    A table without p-values still has names and groups, for a local FDR fit.
    """

    table: Table
    choices: ColumnChoices
    findings: dict[str, Finding]
    """The column that has each role. It comes with a reason if the reader, and not the user, has chosen it."""
    tests_or_refusal: Tests | RefusalError
    effect_scale: EffectScale | None
    rules: tuple[Rule, ...] = ()
    left_out: Bools | None = None
    """The rows that fail a rule."""

    @cached_property
    def columns(self) -> dict[str, int | None]:
        """The index of the column that has each role."""
        return {role: finding.index for role, finding in self.findings.items()}

    @cached_property
    def near(self) -> Neighbours:
        return Neighbours(self.table, self.tests)

    @property
    def tool(self) -> Tool | None:
        """The tool that wrote the p-values, if the table's headers leave no doubt."""
        listing = self.near.listing_of(self.tests.column) if self.has_tests else None
        return listing.tool if listing and listing.is_certain else None

    @property
    def has_tests(self) -> bool:
        return isinstance(self.tests_or_refusal, Tests)

    @property
    def tests(self) -> Tests:
        """The column of tests. If the table has none that can be used, this refuses with the reason."""
        if isinstance(self.tests_or_refusal, RefusalError):
            raise self.tests_or_refusal.with_traceback(None)
        return self.tests_or_refusal

    @property
    def identifier(self) -> int | None:
        return self.columns["identifier"]

    @property
    def effect(self) -> int | None:
        return self.columns["effect"]

    @cached_property
    def groups(self) -> Groups | None:
        return read_groups(self.table, self.columns["group"])

    @property
    def settled(self) -> ColumnChoices:
        """Every choice spelled out, so that a later release reads the table the same way."""
        spelled: dict[str, ColumnRef | None] = {
            role: self.table.reference(index) for role, index in self.columns.items()
        }
        if self.columns["covariate"] is None:
            # The chromosome is looked for only with a covariate, which the user may yet choose.
            spelled["blocks"] = self.choices.blocks
        if self.has_tests:
            scale, of_effects = None if self.tests.n_null else self.tests.scale, self.effect_scale
            # An assumed scale is not saved as a choice, so that the user is still told that it is assumed.
            effect_scale = of_effects.key if of_effects and not of_effects.is_assumed else None
            return self.choices.changed(**spelled, scale=scale, effect_scale=effect_scale)
        return self.choices.changed(**{role.key: spelled[role.key] for role in SIDE_ROLES if not role.belongs_to_tests})

    def read_effects(self) -> Floats | None:
        """The signed effects; a ratio such as an odds ratio comes as its log2."""
        if self.effect is None:
            return None
        effects = read_numbers(self.table.columns[self.effect]).values
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.log2(effects) if self.effect_is_ratio else effects

    def read_sizes(self) -> Floats | None:
        """The effects as in `read_effects`, but with signed fold changes also as their log2, so that −2 is −1."""
        effects = self.read_effects()
        if effects is None or not self.effect_is_signed_ratio:
            return effects
        return np.sign(effects) * np.log2(np.maximum(np.abs(effects), 1))

    @property
    def effect_is_ratio(self) -> bool:
        return self._has_ratios and not self.effect_is_signed_ratio

    @property
    def effect_is_signed_ratio(self) -> bool:
        """Whether the effects are signed fold changes, which write a ratio of 1/2 as −2."""
        return self._has_ratios and self.effect is not None and profile(self.table, self.effect).has_negatives

    @property
    def _has_ratios(self) -> bool:
        return self.effect_scale is not None and self.effect_scale.key == "ratio"

    @property
    def has_effect_sizes(self) -> bool:
        """Whether its effects have a size. A test statistic in that role gives only a direction."""
        return self.effect is not None and has_size(self.table, self.effect)

    @property
    def negative_effects(self) -> Bools | None:
        return None if self.signs is None else self.signs < 0

    @property
    def signs(self) -> Ints | None:
        """Each effect's direction as 1 or -1; 0 for one that is missing or shows no change."""
        return self._signs[0]

    @cached_property
    def _signs(self) -> tuple[Ints | None, tuple[Note, ...]]:
        if self.effect is None:
            return None, ()
        effects = read_numbers(self.table.columns[self.effect])
        no_change = 1 if self.effect_is_ratio else 0
        signs = (effects.values > no_change).view(np.int8) - (effects.values < no_change).view(np.int8)
        return signs, tuple(table_notes.about_effects(self.table, self.effect, effects.unreadable))

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        table, tests = self.table, self.tests
        return by_urgency(
            (
                *table.notes,
                *tests.notes,
                *(note for finding in self.findings.values() for note in finding.notes),
                *([] if self.choices.confirm_raw else table_notes.about_adjusted(table, tests)),
                *table_notes.about_stacking(table, self.identifier, self.columns["group"], self.columns["aggregate"]),
                *table_notes.about_grid(table, tests.column),
                *table_notes.about_last_row(table, self.identifier, tests.numbers.values),
                *table_notes.about_dates(table, self.identifier),
                *table_notes.about_spelling(self.groups),
                *self._signs[1],
                *self._spread_notes(),
                *self._block_notes(),
            )
        )

    @cached_property
    def rules_on_spread(self) -> tuple[Rule, ...]:
        """The rules that choose tests by a measure of spread on which the null p-values depend."""
        tested = ~np.isnan(self.tests.numbers.values)
        on_spread = (rule for rule in self.rules if is_dependent_spread(self.near, rule.column))
        return tuple(rule for rule in on_spread if rule.passes(self.table)[tested].mean() < _HARMLESS_TO_KEEP)

    @cached_property
    def weighs_by_spread(self) -> int | None:
        """The covariate or column of weights, if it is a measure of spread on which the null p-values depend."""
        used = (self.columns[role.key] for role in WEIGHING_ROLES)
        return next((i for i in used if i is not None and is_dependent_spread(self.near, i)), None)

    def _block_notes(self) -> Iterator[Note]:
        covariate, blocks = self.columns["covariate"], self.columns["blocks"]
        if covariate is None and blocks is not None:
            yield unused_blocks_note()
        if covariate is None or blocks is not None:
            return
        chromosome = find_chromosome(self.near).index
        if chromosome is not None or is_shared_by_neighbours(self.near, covariate):
            seen = (
                "The weights are learnt without blocks. If linked tests are alike in "
                f"{quoted(self.table.labels[covariate])}, they raise each other's weights, and the FDR can double."
            )
            which = "the chromosome" if chromosome is None else quoted(self.table.labels[chromosome])
            yield Note.of("linked_tests", seen, f"Choose {which} as the blocks, or go on without weights.")

    def _spread_notes(self) -> Iterator[Note]:
        uses = [f"The rule {quoted(rule.text(self.table))} chooses tests by" for rule in self.rules_on_spread]
        if self.weighs_by_spread is not None:
            uses.append(f"The weights come from {quoted(self.table.labels[self.weighs_by_spread])}, which is")
        return map(spread_note, uses)

    @cached_property
    def one_tail(self) -> tuple[int, str] | None:
        """If the p-values are one-sided tests of a statistic in the table: its column, and "greater" or "less"."""
        return one_tail(self.near)

    def feature_names(self, rows: Ints) -> list[str]:
        return self.table.row_names(self.identifier, rows)


def interpret(
    table: Table, choices: ColumnChoices, first_row: int | None = None, null: PermutationNull | None = None
) -> Reading:
    """Decide the role of each column, and read the p-values.

    Give `first_row` if the table is one block of a longer one. Such a block may hold no p-value at all.
    """
    found: Tests | RefusalError
    try:
        found = read_against_null(table, choices, null) if null else read_tests(table, choices, first_row or 1)
        if first_row is None:
            refuse_if_empty(table, found.column, found.numbers)
    except RefusalError as refusal:
        found = refusal
    tests = found if isinstance(found, Tests) else None
    near = Neighbours(table, tests) if tests else None
    findings = {TESTS.key: Finding(tests.column, tests.reason) if tests else Finding(None, "")}
    for role in sorted(SIDE_ROLES, key=lambda role: choices[role.key] is None):
        findings[role.key] = _settle_role(role.key, table, choices[role.key], near, findings)
    effect = findings["effect"].index
    if near and effect is not None and choices["effect"] is not None:
        findings["effect"] = Finding(effect, "", doubt_chosen_effect(near, effect))
    if tests and near:

        def own_effect() -> int | None:
            # Which rows were tested is a fact of the file, whichever effect the user wants to see.
            return effect if choices["effect"] is None else find_effect(near).index

        found = tests = without_rounded_zeros(table, without_untested(table, tests, own_effect))
    rules = tuple(parse_rule(table, rule) for rule in choices.keep if rule.strip())
    return Reading(
        table=table,
        choices=choices,
        findings={role.key: findings[role.key] for role in ROLES},
        tests_or_refusal=found,
        effect_scale=_settle_effect_scale(near, effect, choices.effect_scale),
        rules=rules,
        left_out=left_out_by(table, rules, near, effect) if rules else None,
    )


def _settle_role(
    role: str, table: Table, chosen: ColumnRef | None, near: Neighbours | None, earlier: Mapping[str, Finding]
) -> Finding:
    if chosen is None:
        return (FINDERS[role](table, near, earlier) if role in FINDERS else None) or Finding(None, "")
    return Finding(None if set(str(chosen)) == {"0"} and chosen not in table.names else table.find(chosen), "")


def _settle_effect_scale(near: Neighbours | None, effect: int | None, chosen: str | None) -> EffectScale | None:
    chosen = None if chosen is None else one_of("effect_scale", chosen, tuple(EFFECT_SCALES))
    if near is None or effect is None:
        return None
    if chosen is None:
        return find_effect_scale(near, effect)
    numbers = profile(near.table, effect).numbers
    if chosen == "ratio" and ((numbers < 0) & (numbers > -1)).any():
        raise TableError(
            f"Column {quoted(near.table.labels[effect])} has values between −1 and 0, so it does not hold ratios. "
            "Is it their logarithm?"
        )
    return EffectScale(chosen, "")
