"""Estimates how wide a text is drawn, so that a figure can be laid out without a browser."""

import html
import re
import unicodedata

# Arial's widths in hundredths of the font size. Helvetica and Liberation Sans have the same.
_BY_WIDTH = {
    22: "'ijl",
    28: " !,./:;I[\\]ft|",
    33: "()-`r{}",
    50: 'Jcksvxyz"*^',
    56: "#$0123456789?L_abdeghnopqu",
    61: "FTZ+<=>~−",
    67: "&ABEKPSVXY",
    72: "CDHNRUw",
    78: "GOQ",
    83: "Mm",
    100: "%W@…←→",
}
_WIDTHS = {letter: width / 100 for width, letters in _BY_WIDTH.items() for letter in letters}
_BOLD = 1.1
_SCRIPTS = {"sub": str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"), "sup": str.maketrans("0123456789−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")}


def text_width(markup: str, font: float) -> float:
    """Return the width in pixels of the longest line of a text in Plotly's markup."""
    lines = plain_text(markup, "\n").split("\n")
    return font * (_BOLD if "<b>" in markup else 1) * max(sum(map(_letter_width, line)) for line in lines)


def _letter_width(letter: str) -> float:
    return _WIDTHS.get(letter) or (1.0 if unicodedata.east_asian_width(letter) in "WF" else 0.62)


def plain_text(markup: str, line_break: str = " ") -> str:
    """Return a text without Plotly's markup, with Unicode digits for its subscripts and superscripts."""
    text = re.sub(r"<(sub|sup)>(.*?)</\1>", lambda match: match[2].translate(_SCRIPTS[match[1]]), markup)
    return html.unescape(re.sub(r"<[^>]*>", "", text.replace("<br>", line_break)))


def escaped(text: str) -> str:
    """Return a user's text so that Plotly reads neither its tags nor its %{templates}."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def as_markup(text: str) -> str:
    """Return a user's text safe from Plotly's markup, and with real subscripts, since not every font has ₂."""
    digits = {subscript: digit for digit, subscript in _SCRIPTS["sub"].items()}
    return re.sub("[₀-₉]+", lambda match: f"<sub>{match[0].translate(digits)}</sub>", escaped(text))


def wrapped(markup: str, font: float, width: float) -> str:
    """Break a text at its spaces into lines that fit a width."""
    lines: list[str] = []
    for word in markup.split(" "):
        if lines and text_width(f"{lines[-1]} {word}".rpartition("<br>")[2], font) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return "<br>".join(lines)
