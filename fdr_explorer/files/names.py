"""Interprets a column's name, by the terms in vocabulary.toml.

A name has a *quantity*, such as a p-value or a fold change; *modifiers*, such as log10; and a *contrast*, which is the
remaining words and usually names the comparison. A *weak* term, such as T, is ambiguous among other words.
"""

import re
import tomllib
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise, takewhile
from pathlib import Path
from typing import NamedTuple

Words = tuple[str, ...]

P_VALUES = ("p", "probability")
EFFECTS = ("fold", "effect", "ratio")
STATISTICS = ("z", "t", "r", "statistic")
LOGARITHMS = ("log2", "log10", "ln", "log")


class _Entry(NamedTuple):
    meaning: str
    is_weak: bool
    rank: int
    """Its place in the vocabulary, from 1."""


def _entries(section: dict[str, dict[str, str]]) -> dict[str, _Entry]:
    terms = [(m, kind, term) for m, kinds in section.items() for kind in kinds for term in kinds[kind].split()]
    return {term: _Entry(meaning, kind == "weak", rank) for rank, (meaning, kind, term) in enumerate(terms, 1)}


_VOCABULARY = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text(encoding="utf-8"))
_QUANTITIES, _MODIFIERS = _entries(_VOCABULARY["quantities"]), _entries(_VOCABULARY["modifiers"])
LEVEL_TERMS = frozenset(_VOCABULARY["levels"].split())
_UNKNOWN = _Entry("", True, 0)
_TERMS = _QUANTITIES.keys() | _MODIFIERS.keys()
_LONGEST_TERM = 5
_IMPLIED_BASE = {"lp": "log10", "lfc": "log", "l2fc": "log2", "log2fold": "log2"}
_ABSORBED = {"adjusted": ("p", "ratio"), "p": ("ratio",), "error": EFFECTS, "fold": ("effect",)}
"""For each quantity, the others that only describe it when they stand beside it, as in "FDR p-value" or "beta SE"."""
_ABSORB_WEAK_TERMS = ("adjusted", "error", "identifier")
_GLUED_PART = "|".join(sorted(_VOCABULARY["glued"].split(), key=len, reverse=True))
_GLUED = re.compile(rf"(?![pq]{{2}}$)({_GLUED_PART}|[mn](?=log))({_GLUED_PART})({_GLUED_PART})?")
"""Words such as padj or mlogp, which are two or three terms."""
# Words end at punctuation, digits and camelCase capitals. A sign stays with CD4+, and a p with pDC or p53.
_WORD = re.compile(
    r"p(?:[A-Z]{2,}(?![a-z])|[0-9]{2,})|[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[0-9]+|[^\W\d_A-Za-z]+|(?<=[PprbB])\s*\(?>"
    r"|(?<=[A-Z0-9])[+-](?=$|[_.)])|(?<=[0-9])[+-](?= )"
)
_ALWAYS_STARTS_A_WORD = re.compile(r"log(?:2|10)?(?:fc|fold|ratio)|pval", re.IGNORECASE)
_NEGATED_LOG_FIRST = re.compile(r"(N: )?\W*([-−–]|neg|minus)\W*log", re.IGNORECASE)
_NOT_READ = re.compile(r"^[NCTEM]: |^column_\d+$")
"""The letter by which Perseus marks a column's type, and our own name for a column that has none."""


@dataclass(frozen=True)
class Name:
    """What a column's name says. "-log10 adj. P (KO)" is an adjusted p-value, as a log10, for the contrast KO."""

    quantity: str
    """A key of the vocabulary's quantities, or empty if the name has none of its terms."""
    modifiers: frozenset[str]
    contrast: Words
    """The words that say nothing about the quantity."""
    terms: Words
    is_plain: bool = False
    """Whether the name clearly states the quantity.

    It is False for an ambiguous term among other words, as in T_rep1.
    """
    rank: int = 0

    @property
    def logarithm(self) -> str | None:
        return next((base for base in LOGARITHMS if base in self.modifiers), None)

    @property
    def is_result(self) -> bool:
        """Whether it names a test's result: a p-value of any kind, an effect or a statistic."""
        results = ("adjusted", "local_fdr", "no_direction", *P_VALUES, *EFFECTS, *STATISTICS)
        is_clear = self.is_plain or self.quantity == "p"
        return self.quantity in results and is_clear and "other_test" not in self.modifiers


def _terms(name: str) -> list[tuple[str, int, int]]:
    """The name's terms, each with where it starts and stops. The longest run of words that is a term counts as one."""
    text = "".join(unicodedata.normalize("NFKD", c)[0] for c in _NOT_READ.sub(lambda m: " " * len(m[0]), name[:200]))
    edges = [0, *(match.start() for match in _ALWAYS_STARTS_A_WORD.finditer(text)), len(text)]
    words = [word for start, stop in pairwise(edges) for word in _WORD.finditer(text, start, stop)]
    spelled, found, at = [word[0].lower().strip(" (") for word in words], [], 0
    while at < len(words):
        sizes = range(min(_LONGEST_TERM, len(words) - at), 1, -1)
        size = next((n for n in sizes if _is_term(spelled[at : at + n], text[words[at + n - 1].start() - 1])), 1)
        term, span = "".join(spelled[at : at + size]), (words[at].start(), words[at + size - 1].end())
        glued = None if term in _TERMS else _GLUED.fullmatch(term)
        parts = list(filter(None, glued.groups())) if glued else [term]
        if glued and parts[-1] == "log" and spelled[at + 1 : at + 2] in (["10"], ["2"]):
            parts[-1], size = parts[-1] + spelled[at + 1], 2
        found += [(part, *span) for part in parts]
        at += size
    return found


def _is_term(words: list[str], before_last: str) -> bool:
    """Whether several words are one term. The letters of L_P or pvalue_S are more likely the names of groups."""
    term = "".join(words)
    return (
        term in _TERMS
        and (len(term) > 2 or term in ("bh", "r2") or (term == "by" and before_last in "&-"))
        and (words[-1] != "s" or before_last != "_")
    )


def _find(terms: Words, run: Words) -> range:
    starts = [i for i in range(len(terms)) if run and terms[i : i + len(run)] == run]
    return range(starts[-1], starts[-1] + len(run)) if starts else range(0)


@lru_cache(maxsize=2**15)
def read_name(name: str, contrast: Words = ()) -> Name:
    """Interpret a column's name. Words of a `contrast` that other columns have shown are not read as anything else."""
    terms = tuple(term for term, _, _ in _terms(name))
    compared = {i + side for i, term in enumerate(terms) if term in ("vs", "versus") for side in (-1, 1)}
    reserved = {i for i, term in enumerate(terms) if i in compared and _quantity(term).is_weak}
    reserved.update(_find(terms, contrast))
    negations = [i for i, term in enumerate(terms[:-1]) if _modifier(term).meaning == "negated"]
    negated = {j for i in negations if _adjusts(terms[i + 1]) for j in (i, i + 1)}
    free = [i for i in range(len(terms)) if i not in reserved | negated]
    heads = sorted((i for i in free if terms[i] in _QUANTITIES), key=lambda i: _quantity(terms[i])[1:])
    # Without a quantity, "BH" or "Adjusted" is an adjusted p-value, and "Log2" a fold change.
    heads = heads or [i for i in free if _adjusts(terms[i]) and (terms[i] != "by" or len(terms) == 1)]
    if terms == ("log2",):
        return Name("fold", frozenset(terms), (), terms, True)
    if not heads:
        return Name("", frozenset(), terms, terms)
    head = heads[0]
    quantity, is_weak, rank = _QUANTITIES.get(terms[head], ("adjusted", True, 0))
    attached = _attached(name, terms, head, quantity, free, negated)
    rest = tuple(term for i, term in enumerate(terms) if i not in (head, *attached, *negated))
    meanings = {_modifier(terms[i]).meaning for i in attached if i not in negated}
    modifiers = frozenset({*meanings, _IMPLIED_BASE.get(terms[head], "")} - {"", "filler"})
    if "adjusted" in modifiers:
        quantity, is_weak = "adjusted", False
    elif "error" in modifiers:
        quantity = "error"
    is_numbered = quantity == "p" and len(rest) == 1 and bool(re.fullmatch(r"\d\d?|[xy]", rest[0]))
    is_alone = all(map(_adjusts, rest)) if quantity != "p" else not rest and "test" not in modifiers
    return Name(quantity, modifiers, rest, terms, not is_weak or is_numbered or is_alone, rank)


def _attached(name: str, terms: Words, head: int, quantity: str, free: list[int], negated: set[int]) -> list[int]:
    """The positions of the terms that modify or repeat the quantity at `head`, and so are no part of the contrast."""

    def joins(i: int) -> bool:
        meaning, is_weak, _ = _quantity(terms[i])
        is_alike = meaning in (quantity, *_ABSORBED.get(quantity, ()))
        repeats = is_alike and (not is_weak or quantity in _ABSORB_WEAK_TERMS)
        return i in negated or (i in free and (repeats or _modifies(terms, i, head, quantity)))

    found = [*takewhile(joins, range(head - 1, -1, -1)), *takewhile(joins, range(head + 1, len(terms)))]
    found += [i for i in free if i != head and not _modifier(terms[i]).is_weak and _modifies(terms, i, head, quantity)]
    if quantity in ("p", "adjusted") and _NEGATED_LOG_FIRST.match(name):
        found += [i for i, term in enumerate(terms[:2]) if term in LOGARITHMS]
    if quantity in ("fold", "ratio"):
        found += [i for i in free if _modifier(terms[i]).meaning in ("log2", "log10")]
    # Only the nearest logarithm counts, so that the LN of LN_log2FC is a group.
    logarithms = [i for i in found if _modifier(terms[i]).meaning in LOGARITHMS]
    found = [i for i in found if i not in logarithms or i == logarithms[0]]
    if quantity == "p" and len({head, *found, *negated}) < len(terms):
        # Among other words, Old or Het names a group.
        return [i for i in found if _modifier(terms[i])[:2] != ("other_test", True)]
    return found


def _quantity(term: str) -> _Entry:
    return _QUANTITIES.get(term, _UNKNOWN)


def _modifier(term: str) -> _Entry:
    return _MODIFIERS.get(term, _UNKNOWN)


def _adjusts(term: str) -> bool:
    return "adjusted" in (_modifier(term).meaning, _quantity(term).meaning)


def _modifies(terms: Words, at: int, head: int, quantity: str) -> bool:
    """Whether a term can modify this quantity from where it stands."""
    meaning, is_weak, _ = _modifier(terms[at])
    if meaning in ("adjusted", "other_test"):
        return quantity in (*P_VALUES, "adjusted") and (terms[at] != "by" or at in (0, len(terms) - 1))
    if meaning in ("error", "absolute"):
        return quantity in (*EFFECTS, "error", "number", "spread") or (meaning == "absolute" and quantity in STATISTICS)
    if meaning == "filler" and is_weak:
        return at < head and (terms[at] == "of" or terms[at + 1] in LOGARITHMS)
    if meaning in ("ln", "log"):
        return at < head or terms[at:] == ("log",)
    return meaning not in ("", "negated")


def as_typed(name: str, contrast: Words) -> slice | None:
    """The slice of a name that holds this contrast, widened to complete its brackets; None if it is not there."""
    terms = _terms(name)
    if not (at := _find(tuple(term for term, _, _ in terms), contrast)):
        return None
    start, stop = terms[at[0]][1], terms[at[-1]][2]
    start -= bool(re.match(r"[^(]*\)", name[start:stop]) and name[:start].endswith("("))
    return slice(start, stop + (name[start:stop].count("(") > name[start:stop].count(")") and name[stop:][:1] == ")"))


def forget_names() -> None:
    """Empty the cache of names, which holds users' headers and outlives any one table."""
    read_name.cache_clear()


def without_repeat_number(name: str) -> str:
    """A name without the number that R or pandas adds to a repeated one."""
    return re.sub(r"\.+\d+$", "", name)


def names_a_test(name: str) -> bool:
    """Whether a cell could be the header of p-values or statistics, rather than part of a title."""
    read = read_name(name)
    # On its own, "adjusted" is as likely the lower half of a header.
    is_p = read.quantity in ("p", "adjusted", "local_fdr") and read.is_result and read.rank > 0
    return len(name) < 120 and (is_p or (read.quantity in ("probability", "z", "t", "r") and not read.contrast))


def names_numbers(name: str) -> bool:
    """Whether a name leaves no doubt that its column holds numbers. "Effect" does, but "Effect class" does not."""
    read = read_name(name)
    is_sure = read.quantity in ("p", "adjusted", "local_fdr", "error", "frequency", "proportion") or bool(
        read.logarithm
    )
    is_alone = read.quantity in (*EFFECTS, *STATISTICS, "probability", "mean", "number", "spread") and not read.contrast
    return is_alone or (is_sure and read.is_plain)


def names_identifiers(name: str) -> bool:
    return read_name(name).quantity == "identifier" and read_name(name).is_plain
