"""Quotes the words of a suggested command, so that the Command Prompt, PowerShell and POSIX shells read them alike."""

import re
import shlex

LONGEST_LINE = 8_000
"""The Command Prompt takes 8,191 characters."""

_BARE = re.compile(r"[\w./][\w./:+=-]*|--?[a-z][a-z0-9-]*|-[0-9.]+", re.ASCII)
# Characters that some shell interprets even between double quotes. PowerShell treats curly quotes as straight ones, and
# on Windows click expands a leading ~.
_ACTIVE = re.compile(r'["“”„$`%]|!(?!=)|\\(?=\\|$)|^~')


def suits_every_shell(word: str) -> bool:
    """Whether one spelling of this word means the same in every shell."""
    return bool(word) and word.isprintable() and not _ACTIVE.search(word)


def shell_word(word: str) -> str:
    """Quote a word for a command line, if needed. If no quoting suits every shell, it is quoted for a POSIX shell."""
    if not suits_every_shell(word):
        return shlex.quote(word)
    return word if _BARE.fullmatch(word) else f'"{word}"'
