"""The docs' examples run, and their links lead somewhere."""

import doctest
import inspect
import re
import shlex
import shutil

import pytest

import fdr_core
import fdr_explorer as fdr
from fdr_explorer import figures, library, tables
from tests.command import fdr_explorer
from tests.samples import ROOT

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
PUBLIC_FUNCTIONS = [
    public
    for module in (fdr_core, figures, tables)
    for name in module.__all__
    if inspect.isfunction(public := getattr(module, name))
] + [library.run, library.table_input, library.run_study]


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / path if path else page
        assert target.is_file()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_python_examples_run(monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    for code in re.findall(r"```python\n(.*?)```", text_of(ROOT / "docs/python.md"), re.DOTALL):
        exec(code, names)
    assert (names["result"].summary.n_selected, names["analysis"].summary.n_selected) == (4, 695)
    assert (names["found"].summary.n_selected, len(names["study"].selected["BCR/ABL"])) == (695, 216)


@pytest.fixture
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "assets", tmp_path / "assets")
    monkeypatch.chdir(tmp_path)


def test_the_readmes_python_runs_and_finds_what_it_says(beside_the_examples, tmp_path):
    (code,), names = re.findall(r"```python\n(.*?)```", text_of(ROOT / "README.md"), re.DOTALL), {}
    exec(code, names)
    assert f"# {len(names['result'].selected)} genes" in code
    assert (tmp_path / "results.xlsx").is_file()


@pytest.mark.parametrize(
    ("page", "words", "choices"),
    [
        ("walkthrough", "**{} of 8,732 tests", {}),
        ("walkthrough", " {} genes are significantly above", {"min_effect": 1}),
        ("walkthrough", " {} are significant and estimated", {"min_effect": 1, "effect_rule": "filtered"}),
        ("questions", "correlated tests | {} |", {}),
        ("questions", "π0 is right | {} |", {"method": "q_value", "pi0": "smooth"}),
        ("questions", "The FDR | {} |", {"method": "by"}),
        ("questions", "error rate) | {} |", {"method": "holm"}),
    ],
)
def test_a_count_for_the_opening_example_holds(page, words, choices):
    result = fdr.run(ROOT / "assets/examples/mll_leukaemia.csv.gz", **choices)
    assert words.format(result.summary.n_selected) in text_of(ROOT / f"docs/{page}.md")


def test_the_commands_on_the_examples_run(beside_the_examples):
    text = text_of(ROOT / "README.md") + text_of(ROOT / "docs/command-line.md")
    commands = re.findall(r"^fdr-explorer (.*assets/.*)$", text, re.MULTILINE)
    assert [fdr_explorer(*shlex.split(command)).status for command in commands] == [0, 0, 0, 0]


@pytest.mark.parametrize("function", PUBLIC_FUNCTIONS, ids=lambda function: function.__name__)
def test_a_public_function_is_documented_and_its_example_holds(function):
    assert all(
        f"    {part}\n    ---" in inspect.getsource(function) for part in ("Parameters", "Returns", "References")
    )
    (example,) = doctest.DocTestFinder().find(function)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted
    assert not failed
