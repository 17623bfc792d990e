"""The docs' examples run, and their links lead somewhere."""

import doctest
import inspect
import re
import shlex
import shutil

import pytest

import fdr_core
from fdr_explorer import figures, library, tables
from tests.command import fdr_explorer
from tests.samples import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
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
    for path, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", text_of(page)):
        target = page.parent / path
        assert target.is_file()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_python_examples_run(monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    for code in re.findall(r"```python\n(.*?)```", text_of(ROOT / "docs/python.md"), re.DOTALL):
        exec(code, names)
    assert (names["result"].summary.n_selected, names["analysis"].summary.n_selected) == (4, 695)
    assert (names["found"].summary.n_selected, len(names["study"].selected["BCR/ABL"])) == (695, 216)


def test_the_commands_on_the_examples_run(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "assets", tmp_path / "assets")
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"^fdr-explorer (.*assets/.*)$", text_of(ROOT / "docs/command-line.md"), re.MULTILINE)
    assert [fdr_explorer(*shlex.split(command)).status for command in commands] == [0, 0, 0]


@pytest.mark.parametrize("function", PUBLIC_FUNCTIONS, ids=lambda function: function.__name__)
def test_a_public_function_is_documented_and_its_example_holds(function):
    assert all(
        f"    {part}\n    ---" in inspect.getsource(function) for part in ("Parameters", "Returns", "References")
    )
    (example,) = doctest.DocTestFinder().find(function)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted
    assert not failed
