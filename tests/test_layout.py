"""The conventions of docs/development.md that a linter does not hold."""

import ast
from collections import Counter

from tests.samples import ROOT

SOURCES = [file for package in ("fdr_core", "fdr_explorer") for file in (ROOT / package).rglob("*.py")]


def test_no_two_classes_share_a_name():
    nodes = (node for file in SOURCES for node in ast.parse(file.read_text(encoding="utf-8")).body)
    names = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert names["Study"] == 1
    assert [name for name, count in names.items() if count > 1] == []
