"""The rule that makes a test significant, and the error rate that it controls.

Every page and document takes its statement of these from here, so that none can claim more than another.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fdr_core import Analysis, Settings
from fdr_core.adjustment import METHODS, Method
from fdr_core.analysis import GroupResult
from fdr_core.notes import counted, quoted
from fdr_explorer.columns.effect_unit import effect_unit
from fdr_explorer.columns.groups import unit_named_by
from fdr_explorer.columns.reading import Reading
from fdr_explorer.files.errors import listed
from fdr_explorer.formatting import percent
from fdr_explorer.study.results import Comparison, Results

_RATES = {"FDR": "FDR", "FWER": "family-wise error rate"}
_CLAIMS = {"two-sided": "an effect", "greater": "an increase", "less": "a decrease"}
_MOST_COLUMNS = 4


def noun(results: Results) -> str:
    return "comparison" if results.study.compares else "group"


def gene_noun(readings: Sequence[Reading]) -> str:
    """Name what tests are combined into: "gene" or "protein" if the column's name says so, and otherwise "set"."""
    nouns = {unit_named_by(r.table, index) for r in readings if (index := r.columns["aggregate"]) is not None}
    return (nouns.pop() if len(nouns) == 1 else None) or "set"


def promise(method: Method, threshold: float, found: str = "the significant tests") -> str:
    """Return a clause that says in plain words what it means to control the method's error rate at this threshold."""
    if method.controls == "FDR":
        return f"on average, at most {percent(threshold)} of {found} are false findings"
    return f"the chance of even one false finding is at most {percent(threshold)}"


@dataclass(frozen=True, kw_only=True)
class Significance:
    """How significance was decided, for one comparison or for a whole study."""

    settings: Settings
    readings: Sequence[Reading]
    pi0_below_one: bool
    trusted: bool
    """Whether no critical note applies to any test that it covers."""
    partly_trusted: bool
    """Whether some comparisons have no critical note, and were adjusted separately from those that have one."""
    n_passing: int
    """The number of tests whose adjusted p-value is within the threshold, before any filter on the effects."""
    n_significant: int
    kind: str
    """The word for the study's lists of tests: "comparison" or "group"."""
    is_several: bool
    """Whether it covers more than one comparison or group."""
    is_pooled: bool
    """Whether the study's lists were adjusted as one family."""
    gene: str | None
    """The `gene_noun`, if the error rate is controlled over genes and not over tests."""

    @classmethod
    def of(cls, comparison: Comparison) -> "Significance":
        results, reading = comparison.results, comparison.reading
        own = cls._among([comparison.result], [reading] if reading.has_effect_sizes else results.readings)
        # When comparisons are adjusted as one family, a faulty one moves the p-value cutoff of all the others.
        return replace(own, kind=noun(results), trusted=results.trusted) if own.is_pooled else own

    @classmethod
    def of_study(cls, results: Results) -> "Significance":
        return cls._among(results.group_results, results.readings, noun(results))

    @classmethod
    def of_analysis(cls, reading: Reading, analysis: Analysis) -> "Significance":
        return cls._among(analysis.group_results, [reading])

    @classmethod
    def _among(cls, groups: Sequence[GroupResult], readings: Sequence[Reading], kind: str = "group") -> "Significance":
        return cls(
            settings=groups[0].settings,
            readings=readings,
            pi0_below_one=any(group.pi0.value < 1 for group in groups),
            trusted=all(group.trusted for group in groups),
            partly_trusted=any(group.trusted and not group.is_pooled for group in groups),
            n_passing=sum(group.n_passing for group in groups),
            n_significant=sum(group.n_selected for group in groups),
            kind=kind,
            is_several=len(groups) > 1,
            is_pooled=groups[0].is_pooled,
            gene=gene_noun(readings) if groups[0].aggregation else None,
        )

    def by_method(self, method: str) -> "Significance":
        """Return a copy that describes another method's guarantee. The counts stay those of the method in use."""
        return replace(self, settings=replace(self.settings, method=method))

    def at(self, threshold: float) -> "Significance":
        """Return a copy that describes another threshold. The counts stay those of the threshold in use."""
        return replace(self, settings=replace(self.settings, threshold=threshold))

    @property
    def method(self) -> Method:
        return METHODS[self.settings.method]

    @property
    def rate(self) -> str:
        return _RATES[self.method.controls]

    @property
    def is_approximate(self) -> bool:
        return self.method.uses_pi0 and self.pi0_below_one

    @property
    def holds_for_subsets(self) -> bool:
        """Whether the guarantee also holds for any subset of the significant tests. That is not so for an FDR."""
        return self.method.controls == "FWER"

    @property
    def scope(self) -> str:
        """The phrase after "controls the FDR at 5%" that says over which comparisons. It is empty for a single one."""
        if not self.is_pooled:
            return f" within each {self.kind}, and not for their total" * self.is_several
        within = "" if self.holds_for_subsets else f", and not within {'each' if self.is_several else 'this one'}"
        return f" over all {self.kind}s together{within}"

    @property
    def minimum(self) -> str:
        """The minimum effect with its unit, to follow "more than"."""
        return size_in_words(self.readings, self.settings.min_effect)

    @property
    def claim(self) -> str:
        """The claim that testing a minimum effect supports, such as "an effect of more than 2-fold"."""
        alternative = self.settings.alternative
        return self._ratio_beyond(alternative) or f"{_CLAIMS[alternative]} of more than {self.minimum}"

    def _ratio_beyond(self, alternative: str) -> str | None:
        """A phrase such as "an odds ratio above 2 or below 0.5", if all effects are such ratios or their logarithms."""
        units = [effect_unit(reading) for reading in self.readings if reading.has_effect_sizes]
        if len({unit.a_ratio for unit in units}) != 1 or not units[0].a_ratio:
            return None
        size = units[0].shown(self.settings.min_effect)
        sides = {"greater": f"above {size:.4g}", "less": f"below {1 / size:.4g}"}
        return f"{units[0].a_ratio} {sides.get(alternative) or ' or '.join(sides.values())}"

    @property
    def level(self) -> str:
        """The error rate with its threshold, such as "an FDR of 5%"."""
        article = "an" if self.method.controls == "FDR" else "a"
        return f"{article} {self.rate} of {'about ' * self.is_approximate}{percent(self.settings.threshold)}"

    @property
    def verdict(self) -> str:
        """What the tests that pass are, to follow "they are", such as "significant at an FDR of 5%"."""
        above = f"{'beyond' if self._ratio_beyond('two-sided') else 'above'} {self.minimum}"
        if self.settings.filtered_effect:
            return f"significant and estimated {above}"
        what = f"significantly {above}" if self.settings.tested_effect else "significant"
        where = f" over all {self.kind}s" if self.is_pooled else f" per {self.kind}" * self.is_several
        return f"{what} at {self.level}{where}"

    @property
    def criterion(self) -> str:
        """The criterion for significance as a paper states it, such as "an adjusted p-value of at most 0.05"."""
        criterion = f"an adjusted p-value of at most {self.settings.threshold:g}"
        if self.settings.tested_effect:
            return f"{criterion} for {self.claim}"
        estimate = self._ratio_beyond("two-sided") or f"an estimated effect of more than {self.minimum}"
        return criterion + f" and {estimate}" * bool(self.settings.min_effect)

    @property
    def in_columns(self) -> str:
        """The rule in terms of the table's columns, so that a reader can check the column `selected` against it."""
        rule = f"A test is significant if adjusted_p ≤ {self.settings.threshold:g}"
        if self.gene:
            return (
                f"A {self.gene} is significant if aggregate_adjusted_p ≤ {self.settings.threshold:g}. {rule}, which "
                f"allows for picking the {self.gene} first and the test within it second."
            )
        only_here = " This method's adjusted p-values hold only for this threshold." * bool(self.method.adapt)
        if not (size := self.settings.filtered_effect):
            return f"{rule}.{only_here}"
        by_limits: dict[str, dict[str, None]] = {}
        for reading in (reading for reading in self.readings if reading.has_effect_sizes):
            label = reading.table.labels[reading.effect or 0]
            by_limits.setdefault(_limits(reading, size), {})[label] = None
        effects = (f"its effect in {listed(list(names), _MOST_COLUMNS)} is {how}" for how, names in by_limits.items())
        return f"{rule} and {', or '.join(effects)}.{only_here}"

    @property
    def minimum_as_set(self) -> str:
        """The minimum effect and how it was applied, for a table of settings."""
        if self.settings.tested_effect:
            return f"{self.minimum}, tested: the adjusted p-values are for {self.claim}"
        filtered = f"{self.minimum}, as a filter on the estimates after the adjustment"
        return filtered if self.settings.min_effect else "none"

    @property
    def control(self) -> list[str]:
        """Sentences on what the rule guarantees, and what it does not."""
        label, level = self.method.label, percent(self.settings.threshold)
        if not (self.trusted or self.partly_trusted):
            return [f"{label} cannot be said to control the {self.rate} where a critical note applies."]
        controls = f"{label} controls the {self.rate} at {level}{self.scope}"
        if self.settings.filtered_effect:
            sentences = [
                f"Before the filter, {controls}.",
                f"Of the {counted(self.n_passing, 'test')} within that level, {self.n_significant:,} "
                f"{'is' if self.n_significant == 1 else 'are'} estimated at more than {self.minimum}.",
                self.after_filter,
            ]
        elif self.gene:
            sentences = [
                f"Each {self.gene}'s tests are combined into one p-value, and for the {self.gene}s {controls}: "
                f"{promise(self.method, self.settings.threshold, f'the significant {self.gene}s')}.",
                f"Averaged over those {self.gene}s, at most {level} of a {self.gene}'s significant tests are false.",
            ]
        else:
            sentences = [f"{controls}: {promise(self.method, self.settings.threshold)}."]
        if self.is_approximate:
            sentences.insert(1, "That holds only as far as π0 is right, so take it as approximate.")
        if not self.trusted:
            sentences.insert(1, f"That does not hold for a {self.kind} with a critical note.")
        return sentences + [f"A finding here claims {self.claim}."] * bool(self.settings.tested_effect)

    @property
    def after_filter(self) -> str:
        """A sentence on what is still guaranteed after the significant tests are filtered by estimated effect."""
        if self.holds_for_subsets:
            return (
                f"The {self.rate} still holds for the claim that their effects are not zero, but not for the claim "
                f"that they exceed {self.minimum}."
            )
        return "The FDR is not controlled for the tests that the filter keeps."

    @property
    def control_in_brief(self) -> str:
        """The guarantee in a few words, for a table of methods."""
        level, is_filtered = percent(self.settings.threshold), bool(self.settings.filtered_effect)
        if not self.trusted:
            return "None for this list"
        if self.gene:
            chance = f"At most a {level} chance of any false {self.gene}"
            return chance if self.holds_for_subsets else f"At most {level} false {self.gene}s on average"
        if self.holds_for_subsets:
            error = "that any true effect is zero" if is_filtered else "of any false finding"
            return f"At most a {level} chance {error}"
        brief = f"At most {level} false on average{', if π0 is right' * self.is_approximate}"
        return "None after the filter" if is_filtered else brief


def size_in_words(readings: Sequence[Reading], size: float) -> str:
    """Return an effect size in words: as "2-fold", as "an odds ratio of 2", or else with its column's name."""
    units = [effect_unit(reading) for reading in [r for r in readings if r.has_effect_sizes] or readings]
    folds = dict.fromkeys(
        f"{u.a_ratio} of {u.shown(size):.4g}" if u.a_ratio else f"{u.shown(size):.4g}-fold" for u in units if u.base
    )
    columns = list(dict.fromkeys(unit.column for unit in units if not unit.base))
    where = "each comparison's effect column" if columns[1:] else " ".join(quoted(column, 40) for column in columns)
    return " or ".join((*folds, *[f"{size:.4g} in {where}"] * bool(columns)))


def _limits(reading: Reading, size: float) -> str:
    """Return the values that pass the effect filter, as "above … or below …" on the scale of the user's column."""
    if reading.effect_is_ratio:
        return f"above {2**size:.6g} or below {2**-size:.6g}"
    limit = 2**size if reading.effect_is_signed_ratio else size
    return f"above {limit:.6g} or below −{limit:.6g}"
