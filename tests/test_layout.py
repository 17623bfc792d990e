"""The conventions of docs/development.md that a linter does not hold."""

import ast
import re
import tomllib
from collections import Counter

import pytest

import fdr_explorer as fdr
from tests.samples import ROOT


def parsed(*folders):
    files = (file for folder in folders for file in sorted((ROOT / folder).rglob("*.py")))
    return {file.relative_to(ROOT).as_posix(): ast.parse(file.read_text(encoding="utf-8")) for file in files}


@pytest.fixture(scope="module")
def sources():
    return parsed("fdr_core", "fdr_explorer", "pages")


@pytest.fixture(scope="module")
def tests():
    return parsed("tests")


def places(trees, is_wrong):
    return [f"{name}:{node.lineno}" for name, tree in trees.items() for node in ast.walk(tree) if is_wrong(node)]


def is_text(node):
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def test_no_two_classes_share_a_name(sources):
    names = Counter(node.name for tree in sources.values() for node in tree.body if isinstance(node, ast.ClassDef))
    assert names["Study"] == 1
    assert [name for name, count in names.items() if count > 1] == []


def test_a_branch_is_not_written_as_a_product(sources):
    def is_wrong(node):
        if not (isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult)):
            return False
        is_wording = isinstance(node.left, ast.JoinedStr) or (is_text(node.left) and len(node.left.value) > 1)
        is_condition = isinstance(node.right, ast.Compare | ast.BoolOp) or ast.unparse(node.right).startswith("bool(")
        return is_wording or (isinstance(node.left, ast.List) and is_condition)

    assert len(places({"": ast.parse('"an " * is_one, [x] * (n > 1), " " * n')}, is_wrong)) == 2
    assert places(sources, is_wrong) == []


def test_no_test_imports_from_another(tests):
    assert places(tests, lambda node: isinstance(node, ast.ImportFrom) and ".test_" in (node.module or "")) == []


def test_no_test_draws_from_a_generator_that_others_share(tests):
    """A module's RNG makes its constants. A test takes the fixture `rng`, or seeds one of its own."""

    def is_wrong(node):
        body = node.body if isinstance(node, ast.FunctionDef) else []
        return any(getattr(part, "id", "") == "RNG" for statement in body for part in ast.walk(statement))

    assert places(tests, is_wrong) == []


def test_a_phrase_that_must_be_absent_is_also_required_somewhere(tests):
    """Otherwise the assertion would hold after any rewording."""
    for name, tree in tests.items():
        comparisons = (node for node in ast.walk(tree) if isinstance(node, ast.Compare))
        absent = [one.left for one in comparisons if isinstance(one.ops[0], ast.NotIn) and is_text(one.left)]
        others = " ".join(node.value for node in ast.walk(tree) if is_text(node) and node not in absent)
        assert [one.value for one in absent if " " in one.value and one.value not in others] == [], name


def test_the_changelog_and_the_citation_are_of_this_version():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]
    newest = re.search("^## (.*)", (ROOT / "CHANGELOG.md").read_text(encoding="utf-8"), re.MULTILINE)[1]
    cited = re.search("^version: (.*)", (ROOT / "CITATION.cff").read_text(encoding="utf-8"), re.MULTILINE)[1]
    assert version == newest == cited == fdr.__version__
