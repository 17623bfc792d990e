"""Finds the column that holds a comparison's signed effects, which say whether each feature goes up or down."""

from collections.abc import Iterator

import numpy as np

from fdr_core.caching import cached
from fdr_core.checks import rank_correlation, sign_agreement, tail_of, tracking, tracking_on_both_sides
from fdr_core.effects import reproduces
from fdr_core.notes import Note, Severity, quoted
from fdr_explorer.columns.evidence.effect_scales import centred, has_size
from fdr_explorer.columns.evidence.headers import nearest
from fdr_explorer.columns.evidence.neighbours import TRACKS, Neighbours
from fdr_explorer.columns.evidence.profiles import profile
from fdr_explorer.columns.evidence.weighing import KNOWN_TOOL, VETO, Case, Clue, Finding, leading, standing, weigh
from fdr_explorer.files.errors import listed
from fdr_explorer.files.names import EFFECTS, STATISTICS

# The points that a column's name earns, from that of a log ratio down to one that says nothing.
_LOG_RATIO, _EFFECT, _RATIO, _ABBREVIATED, _STATISTIC, _UNNAMED = 7.0, 6.0, 5.3, 4.6, 3.0, 1.0
_VAGUE = ("", "identifier", "group", "direction", "number", "adjusted", "probability")
"""What an unfamiliar name for an effect, such as SnpWeight or % change, can be mistaken for by `read_name`."""
_STEP = 0.7
_UNNAMED_EXAMINED = 20
_ONE_SIGN_BY_CHANCE = 6
_CHOOSE = "You can choose the column of effects yourself."


def find_effect(near: Neighbours) -> Finding:
    """Find the column of the comparison's signed effects.

    If several fit and disagree, none is taken and a note says why.
    """
    labels = near.table.labels
    cases = weigh(near.holding(*EFFECTS, *STATISTICS, roles=("effect", "statistic")), lambda i: _clues(near, i))
    if not standing(cases) or cases[0].points < _ABBREVIATED:
        unnamed = nearest(near.headers.holding(*_VAGUE), near.column, _UNNAMED_EXAMINED)
        more = weigh((i for i in unnamed if _may_be_unnamed_effect(near, i)), lambda i: _clues(near, i))
        cases = sorted(cases + more, key=lambda case: -case.points)
    # Of columns that are equivalent, such as B and Exp(B), take the first, from which the others are derived.
    best = sorted(leading(cases), key=lambda case: case.index)
    if any(sign_agreement(centred(near, best[0].index), centred(near, c.index), near.strength) < 0.9 for c in best[1:]):
        seen = (
            f"The columns {listed([labels[case.index] for case in best], 4)} fit the p-values equally well but differ "
            "in sign, so no test is said to go up or down. One test over several groups does that."
        )
        return Finding(None, "several columns fit equally well", (Note.of("effect_unused", seen, _CHOOSE),))
    notes = [*_doubts(near, best[0], standing(cases))] if best else []
    unused = next((case for case in cases if case.points == VETO and case.clues[0].points >= _RATIO), None)
    if unused and not (best and has_size(near.table, best[0].index)):
        instead = f" The directions come from {quoted(labels[best[0].index])}." if best else ""
        seen = f"Column {quoted(labels[unused.index])} was not taken for the effects: {unused.reason}.{instead}"
        notes.append(Note.of("effect_unused", seen, _CHOOSE))
    none = f"{quoted(labels[unused.index])} is unusable: {unused.reason}" if unused else "no column shows a direction"
    return Finding(best[0].index if best else None, best[0].reason if best else none, tuple(notes))


def _may_be_unnamed_effect(near: Neighbours, index: int) -> bool:
    is_free = near.may_own(index) and not near.headers.role(index) and not near.headers.names[index].is_result
    return is_free and profile(near.table, index).share_in_unit < 1


def _doubts(near: Neighbours, best: Case, cases: list[Case]) -> Iterator[Note]:
    """What the user should check about the column that was taken."""
    labels = near.table.labels
    label, signs = quoted(labels[best.index]), centred(near, best.index)
    named = (case.index for case in cases if case.points > _RATIO and _statistic(near) is None)
    opposed = next((i for i in named if sign_agreement(-signs, centred(near, i), near.strength) > 0.9), None)
    if best.is_doubtful:
        seen = f"No column is named like an effect, so {label} was taken: {best.reason}."
        severity: Severity = "info" if best.points > _ABBREVIATED else "warning"
        yield Note.of("effect_guessed", seen, "Check that its larger values mean up.", severity=severity)
    elif opposed is not None:
        seen = f"The effects in {label} were taken, but those in {quoted(labels[opposed])} point the other way."
        yield Note.of("effect_guessed", seen, "Check that its larger values mean up.")
    elif not (signs < 0).any() and near.n_tests > _ONE_SIGN_BY_CHANCE and not near.listing_of(best.index):
        seen = f"All effects in {label} point up. That is right for a list of the features that increase."
        yield Note.of("effect_guessed", seen, "If they are absolute values, set the effects to none.")


def doubt_chosen_effect(near: Neighbours, index: int) -> tuple[Note, ...]:
    """Return a note if the chosen column of effects has negative values but only measures significance, as limma's B
    does.
    """
    if not (profile(near.table, index).has_negatives and _rises_with_significance(near, index)):
        return ()
    seen = (
        f"Column {quoted(near.table.labels[index])} rises with significance, as limma's B does, so it has no direction."
    )
    return (Note.of("no_direction", seen, "Choose another column of effects, or none."),)


def _name_points(near: Neighbours, index: int) -> Clue:
    name, listing = near.headers.names[index], near.listing_of(index)
    if listing and listing.role in ("effect", "statistic"):
        points = _LOG_RATIO + KNOWN_TOOL if listing.role == "effect" else _STATISTIC + _STEP
        return Clue(points - _STEP * min(listing.rank, 2), f"{listing.writer} has its {listing.role}s there")
    if name.quantity in STATISTICS and name.is_plain:
        return Clue(_STATISTIC, "its name says a test statistic")
    if name.quantity not in EFFECTS or not name.is_plain:
        return Clue(_UNNAMED, is_doubtful=True)
    points = _LOG_RATIO if name.logarithm else _EFFECT if name.quantity == "effect" else _RATIO
    # Abbreviations earn less: B can be limma's log-odds, and Exp(B) only repeats B.
    is_abbreviated = name.terms[-1] in ("b", "es", "expb") and not name.logarithm and len(name.terms) == 1
    return Clue(_ABBREVIATED if is_abbreviated else points, "its name says an effect")


def _clues(near: Neighbours, index: int) -> Iterator[Clue]:
    role, named = near.headers.role(index), _name_points(near, index)
    if not profile(near.table, index).numbers.size or role not in (None, "effect", "statistic"):
        return
    yield named
    if named.is_doubtful and profile(near.table, index).has_negatives and _is_numerator(near, index):
        yield Clue(_EFFECT - _UNNAMED, "divided by its standard error it gives the test statistic")
        return
    yield from _clues_of_signs(near, index, named)
    follows = _fit(near, index)
    if near.owns(index):
        yield Clue(2.0 if near.key else 0.5, "it is named after the same comparison" if near.key else "")
    elif not near.listing_of(index) and not _belongs_by_values(near, index, follows):
        yield Clue(VETO, "its size does not follow these p-values")
    yield Clue(follows / 2, "its size rises with significance" if follows > TRACKS else "")


def _clues_of_signs(near: Neighbours, index: int, named: Clue) -> Iterator[Clue]:
    """Yield clues on whether a column's signs show the effects' directions. A clearer name needs less evidence."""
    name, signed, is_sure = near.headers.names[index], centred(near, index), named.points >= _RATIO
    is_up, is_down = bool((signed > 0).any()), bool((signed < 0).any())
    if (
        name.quantity == "ratio"
        and not name.logarithm
        and not (is_up and is_down)
        and (name.contrast or name.terms == ("ratio",))
    ):
        yield Clue(VETO, "its values all lie on one side of 1, as those of a proportion do")
    if not is_down and (words := profile(near.table, index).words)[1:] and not near.is_short:
        yield Clue(VETO, f"no number in it points down, and cells such as {quoted(words[0])} are no numbers")
    if not is_down and not _may_all_go_up(near, index, named):
        yield Clue(VETO, "none of its values points down, so they may be absolute values")
    if not is_sure and name.quantity not in ("z", "t") and is_up and _rises_with_significance(near, index):
        yield Clue(VETO, "it rises with significance, so it has no direction")
    statistic = None if name.quantity in STATISTICS else _statistic(near)
    if statistic is not None:
        # Some tools give their statistic the opposite sign throughout.
        ways, signs = (signed, -signed) if is_sure else (signed,), centred(near, statistic)
        theirs = quoted(near.table.labels[statistic])
        if max(sign_agreement(way, signs, near.strength) for way in ways) < (0.8 if is_sure else 0.97):
            yield Clue(VETO, f"its signs do not match those of {theirs}")
        if named.is_doubtful:
            yield Clue(_ABBREVIATED - _UNNAMED, f"its signs agree with those of {theirs}")
    elif named.is_doubtful and near.holds_only_hits:
        yield Clue(VETO, "a list of hits cannot show that it is an effect")
    is_vague = named.is_doubtful or (name.quantity == "statistic" and not near.listing_of(index) and not near.is_short)
    if is_vague and not tail_of(near.p, signed):
        both_sides = tracking_on_both_sides(signed, near.strength, near_zero=not near.holds_only_hits)
        yield Clue(0) if both_sides > TRACKS else Clue(VETO, "its size does not rise with significance on both sides")


def _may_all_go_up(near: Neighbours, index: int, named: Clue) -> bool:
    name, signed = near.headers.names[index], centred(near, index)
    if "absolute" in name.modifiers or any(word.startswith("down") for word in name.contrast) or near.says_down:
        return False
    if named.points < _ABBREVIATED:
        return name.quantity in ("z", "t", "r") and near.n_tests <= _ONE_SIGN_BY_CHANCE
    # Absolute values reach down to 0, but a list that was filtered by fold change does not.
    is_cut = named.points >= _LOG_RATIO and np.nanmin(signed) > 0.2 * np.nanmedian(signed)
    return bool(near.holds_only_hits or is_cut or near.listing_of(index))


def _rises_with_significance(near: Neighbours, index: int) -> bool:
    """Whether a column is large for a strong test in either direction, as limma's B, F and χ² are."""
    signed = centred(near, index)
    return (rank_correlation(signed, near.strength) or 0) > 0.97 and not tail_of(near.p, signed)


@np.errstate(all="ignore")
def _is_numerator(near: Neighbours, index: int) -> bool:
    """Whether a column, divided by a standard error, equals a nearby z- or t-score or reproduces the p-values."""
    errors, scores = ([profile(near.table, i).values for i in near.holding(*kind)] for kind in (["error"], ["z", "t"]))
    values = profile(near.table, index).values
    agrees = (np.isclose(score * error, values, rtol=0.02, atol=0) for score in scores for error in errors)
    is_score = any(close.sum() >= max(3, 0.9 * profile(near.table, index).numbers.size) for close in agrees)
    return is_score or any(reproduces(near.p, values, error) for error in errors)


def _belongs_by_values(near: Neighbours, index: int, follows: float) -> bool:
    """Whether a column of effects belongs to these p-values by its values, though its name does not say so."""
    if not near.rivals and not (near.key and near.headers.keys[index]):
        return follows > TRACKS / 2 or near.holds_only_hits or near.strength.size < 30 or bool(near.tests.n_null)
    # With a shared control, one comparison's effects follow another's p-values too.
    sizes = np.abs(centred(near, index))
    return follows > TRACKS and all(tracking(sizes, strength) < follows + 0.1 for strength in near.rival_strengths)


def _fit(near: Neighbours, index: int) -> float:
    """How closely a column's absolute values rise with significance; or its signed ones, as for one-sided tests."""
    signed = centred(near, index)
    one_sided = max(tracking(signed, near.strength), tracking(-signed, near.strength)) * (
        near.headers.names[index].quantity != ""
    )
    return max(tracking(np.abs(signed), near.strength), one_sided, 0.0)


@cached
def _statistic(near: Neighbours) -> int | None:
    """The column of the signed statistic from which these p-values were computed, if there is one."""
    named = near.holding("z", "t", "statistic", roles=("statistic",))
    # A likelihood ratio can come out just under 0, but only beside a p-value of 1.
    signed = (i for i in named if (profile(near.table, i).values[near.p < 1] < 0).any())
    return next((i for i in signed if tracking(np.abs(profile(near.table, i).values), near.strength) > 0.9), None)


def one_tail(near: Neighbours) -> tuple[int, str] | None:
    """If the p-values are one-sided tests of a statistic in the table, return its column and "greater" or "less"."""
    tails = ((i, tail_of(near.p, profile(near.table, i).values)) for i in near.holding(*STATISTICS))
    return None if near.tests.scale == "z" else next(((i, tail) for i, tail in tails if tail), None)
