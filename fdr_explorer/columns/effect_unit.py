"""Converts a minimum effect between the scale of a table's effects and the fold change that the user types."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from fdr_explorer.columns.evidence.headers import headers
from fdr_explorer.columns.evidence.positions import tests_variants
from fdr_explorer.columns.reading import Reading
from fdr_explorer.files.errors import TableError, listed

# A ratio is analysed as its log2.
_BASES = {"log2": 2.0, "ratio": 2.0, "ln": math.e, "log10": 10.0}
_LOGARITHMS = {"log2": "log₂", "ratio": "log₂", "ln": "ln", "log10": "log₁₀"}
_RATIO_TERMS = {
    "odds ratio": {"or", "aor", "oddsratio"},
    "hazard ratio": {"hr", "ahr", "hazardratio"},
    "risk ratio": {"rr", "riskratio", "relativerisk"},
    "rate ratio": {"irr"},
    "ratio": {"expcoef", "expb", "expbeta"},
}
FOLD_CHANGE = "fold change"


@dataclass(frozen=True)
class EffectUnit:
    column: str
    base: float | None
    """The base, if the effects are logarithms of ratios."""
    ratio: str = FOLD_CHANGE
    """What such a ratio is called, such as "fold change" or "odds ratio"."""

    def shown(self, size: float) -> float:
        """An effect size for display: as a fold change if the effects are log ratios, and otherwise unchanged."""
        return size if self.base is None else float(f"{self.base ** min(size, 300):.10g}")

    @property
    def a_ratio(self) -> str | None:
        """Its ratio with an article, as in "an odds ratio"; None for fold changes and for plain effects."""
        if self.base is None or self.ratio == FOLD_CHANGE:
            return None
        return f"{'an' if self.ratio[0] in 'aeiou' else 'a'} {self.ratio}"

    def size(self, shown: float) -> float:
        return shown if self.base is None else math.log2(shown) / math.log2(self.base)


def effect_unit(reading: Reading) -> EffectUnit:
    if reading.effect is None or reading.effect_scale is None:
        return EffectUnit("effect", None)
    label, scale = reading.table.labels[reading.effect], reading.effect_scale.key
    return EffectUnit(
        f"log2 of {label}" if scale == "ratio" else label, _BASES.get(scale), _ratio_name(reading, reading.effect)
    )


def _ratio_name(reading: Reading, effect: int) -> str:
    name, listing = headers(reading.table).names[effect], headers(reading.table).listings.get(effect)
    if listing and listing.tool.ratio:
        return listing.tool.ratio
    named = (ratio for ratio, terms in _RATIO_TERMS.items() if name.quantity == "ratio" and terms & set(name.terms))
    # A variant's BETA may be the logarithm of an odds ratio or of a hazard ratio.
    return next(named, "ratio" if name.quantity != "fold" and _places_variants(reading) else FOLD_CHANGE)


def _places_variants(reading: Reading) -> bool:
    return reading.columns["position"] is not None and reading.has_tests and tests_variants(reading.near)


def effect_title(reading: Reading) -> str:
    """Name the values of `Reading.read_effects` for an axis: "log₂ fold change", say, or else as the column does."""
    unit, scale = effect_unit(reading), reading.effect_scale
    if scale is None or unit.base is None:
        return unit.column
    if reading.effect_is_signed_ratio:
        return unit.ratio.capitalize()
    return f"{'log' if scale.is_assumed else _LOGARITHMS[scale.key]} {unit.ratio}"


def check_one_unit(readings: Sequence[Reading]) -> None:
    """Refuse one minimum effect for logarithms to different bases, where it would mean different things."""
    by_base = {unit.base: unit.column for unit in map(effect_unit, readings) if unit.base}
    if len(by_base) > 1:
        raise TableError(f"One minimum effect cannot apply to {listed(list(by_base.values()))}: their bases differ.")
