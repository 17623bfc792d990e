"""Turns the titles of a workbook's sheets into names that Excel accepts."""

import itertools
import re
from collections import Counter
from collections.abc import Iterable

_LONGEST = 31
_FORBIDDEN = r"[\[\]:*?/\\'\x00-\x1f\ufffe\uffff]"
# A run of letters or digits with the marks that follow it. A capital starts a new word, as in camelCase.
_WORD = r"(?:[A-Z]?[^\W\dA-Z_]{1,12}|[A-Z]{1,12}(?![a-z])|\d{1,12}|.)[\W_]{0,3}"

Word = tuple[str, int]
"""A word, and how often it has already occurred in its title."""


def excel_length(text: str) -> int:
    """The length as Excel counts it, in which a character such as an emoji takes two."""
    return len(text.encode("utf-16-le", "replace")) // 2


def sheet_names(titles: Iterable[str]) -> list[str]:
    """A name for each title: short, without Excel's special characters, and distinct whatever its case."""
    worded = [_words(re.sub(_FORBIDDEN, "_", title).strip() or "_") for title in titles]
    uses = Counter(word for words in worded for word in words)
    names, taken = [], {"history"}
    for words in worded:
        for number in itertools.count(1):
            suffix = f" ({number})" if number > 1 else ""
            name = _shortened(words, uses, _LONGEST - len(suffix)) + suffix
            if name.casefold() not in taken:
                break
        taken.add(name.casefold())
        names.append(name)
    return names


def _words(title: str) -> list[Word]:
    words, seen = [], Counter[str]()
    for word in re.findall(_WORD, title):
        words.append((word, seen[word]))
        seen[word] += 1
    return words


def _shortened(words: list[Word], uses: Counter[Word], length: int) -> str:
    """Shorten a title to `length`, with … for the words that are dropped.

    The words that the fewest other titles share are kept first, and then those next to them or to the start.
    """

    def joined(kept: set[int]) -> str:
        runs = itertools.groupby(range(len(words)), kept.__contains__)
        return "".join("".join(words[i][0] for i in run) if is_kept else "…" for is_kept, run in runs)

    if excel_length(whole := "".join(word for word, _ in words)) <= length:
        return whole
    rarest = sorted(range(len(words)), key=lambda i: uses[words[i]])
    telling = [i for i in rarest[:length] if uses[words[i]] < uses[words[rarest[-1]]]]
    near = sorted(range(len(words)), key=lambda i: min(abs(i - j) for j in (-1, *telling)))
    kept = set[int]()
    for i in (*telling, *near[:length]):
        if excel_length(joined(kept | {i})) <= length and (i in telling or i == 0 or kept & {i - 1, i + 1}):
            kept.add(i)
    return joined(kept).strip()
