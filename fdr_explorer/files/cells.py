"""Parses one cell's text as a number, in the many ways that people and programs write numbers."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation

MISSING = frozenset(
    spelled
    for word in ("", "NA", "NaN", "-nan", "N/A", "N.A.", "#N/A", "#NA", "NULL", "None", "<NA>", ".", "-", "--", "---")
    for spelled in (word, word.lower(), word.upper())
)

_SPREADSHEET_ERROR = re.compile(r"#[^\d\s]\S{1,14}[!?]|#N/?[VDB]|#GETTING_DATA|Err:\d{3}", re.IGNORECASE)
_TYPOGRAPHY = str.maketrans(
    "−–—‐‑﹣－⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹≤≥＜＞０１２３４５６７８９．",
    "--------+0123456789<><>0123456789.",
    "\ufeff\u200b\u200e\u200f",
)
_NUMBER = re.compile(
    r"""
    (?:p\s*(?=[=<>]))? (?:=\s*)? (?:(?P<bound>[<>])=?\s*)?
    (?:
        (?P<digits>[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+))
        (?: \s*(?:[ed] | [×x*·]\s*10\s*(?:\^|\*\*|(?=[-+])))\s*(?P<exponent>[-+]?[0-9]{1,9}) )?
      | 10\s*(?:\^|\*\*)\s*(?P<power>[-+]?[0-9]{1,9})
      | (?P<infinity>[-+]?inf(?:inity)?)
    )
    \s*(?P<percent>%)?
    (?:\s*[*†‡ᵃᵇᶜᵈ]+ | \s+\. | \s*\(?n\.?s\.?\)?)?
    """,
    re.IGNORECASE | re.VERBOSE,
)
_LONGEST_NUMBER = 1100
_ORDINARY = re.compile(r"-?[0-9]{1,30}(\.[0-9]{1,30})?([eE][-+]?[0-9]{1,3})?")
"""Matches an ordinary number, which most cells are and which needs no clean-up."""


@dataclass(frozen=True)
class Cell:
    """A cell's number, exactly as written."""

    number: Decimal
    bound: str | None = None
    """It is "<" or ">" if the true value is only known to lie on that side, and "ns" for "not significant"."""

    @property
    def log10(self) -> float:
        """The logarithm, which is right also where the number is too small for a float."""
        if not self.number:
            return -math.inf
        digits = self.number.as_tuple().digits
        return self.number.adjusted() + math.log10(float(Decimal((0, digits, 1 - len(digits)))))


def _plain(text: str) -> str:
    if not text.isascii():
        text = re.sub(r"10(?=[⁻⁰¹²³⁴⁵⁶⁷⁸⁹])", "10^", text).translate(_TYPOGRAPHY)
    # A spreadsheet keeps a number as text with a leading ' or as ="0.03".
    return text.strip().removeprefix('="').strip("\"'").strip()


def is_missing(text: str) -> bool:
    plain = _plain(text)
    return plain in MISSING or plain.lower() in MISSING or bool(_SPREADSHEET_ERROR.fullmatch(plain))


def parse_cell(text: str) -> Cell | None:
    """The number in a cell; None for a missing one and for text that is no number."""
    if _ORDINARY.fullmatch(text):
        return Cell(Decimal(text))
    if len(text) > _LONGEST_NUMBER:
        return None
    plain = " ".join(_plain(text).split())
    if plain.lower() in ("ns", "n.s.", "n.s"):
        return Cell(Decimal(0), "ns")
    match = _NUMBER.fullmatch(plain)
    if not match:
        return None
    if match["infinity"]:
        return Cell(Decimal(match["infinity"]), match["bound"])
    exponent = int(match["exponent"] or match["power"] or 0) - (2 if match["percent"] else 0)
    try:
        return Cell(Decimal(f"{(match['digits'] or '1').replace(',', '.')}e{exponent}"), match["bound"])
    except InvalidOperation:
        return None


def is_number(text: str) -> bool:
    return bool(_ORDINARY.fullmatch(text) or parse_cell(text))


def is_word(text: str) -> bool:
    """Whether a cell is neither a number nor a missing value."""
    return not is_number(text) and not is_missing(text)
