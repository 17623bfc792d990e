"""What users read is in the words of their field: significant, controls the FDR, minimum effect, p-value cutoff."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PRIVATE = re.compile(
    r"\b((?<!can be )selected|selects|promises?|least (effect|fold)|(the|a|its own|p-value) cut\b(?!-)|bends?|bent"
    r"|on show|error budget)\b",
    re.IGNORECASE,
)
# Names in code, flags and output columns keep their spelling.
CODE = re.compile(r"```.*?```|``.*?``|`[^`]*`|\{[{%].*?[%}]\}|[$.]selected|^\s*selected$", re.DOTALL | re.MULTILINE)
EXCUSED = {
    "fdr_core/references.py": "for selected parameters",
    "fdr_explorer/export/tables.py": "Selected|p-value cut",
    "docs/development.md": r"\| Selected \||releases have promised",
}


def texts(path):
    source = path.read_text(encoding="utf-8")
    if path.suffix != ".py":
        return [source]
    strings = (node.value for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Constant))
    # A single word in lower case is a key, and no sentence.
    return [text for text in strings if isinstance(text, str) and not re.fullmatch("[a-z_]+", text)]


def private_words(path):
    excused = EXCUSED.get(path.relative_to(ROOT).as_posix(), "^$")
    for text in texts(path):
        prose = " ".join(re.sub(excused, "", CODE.sub("", text)).split())
        for found in PRIVATE.finditer(prose):
            yield f"{path.relative_to(ROOT)}: …{prose[max(0, found.start() - 30) : found.end() + 30]}…"


@pytest.mark.parametrize(
    "pattern",
    [
        "fdr_core/**/*.py",
        "fdr_explorer/**/*.py",
        "fdr_explorer/**/*.j2",
        "pages/*.py",
        "assets/**/*.md",
        "docs/*.md",
        "README.md",
    ],
)
def test_no_private_word_reaches_a_user(pattern):
    paths = sorted(ROOT.glob(pattern))
    assert paths
    assert [found for path in paths for found in private_words(path)] == []
