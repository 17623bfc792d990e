"""Every declared setting reaches every place: flag, keyword, control, link, script and saved file."""

import ast
import inspect
import json
import shlex
from dataclasses import dataclass, fields, replace

import pytest

import fdr_core
import fdr_explorer as fdr
from fdr_core import Settings
from fdr_core.declarations import Choice, ChoiceOrNumber, Number, Switch, Whole, declared, keywords_of, setting
from fdr_explorer.cli import cli
from fdr_explorer.columns.roles import ROLES, ColumnChoices
from fdr_explorer.files.limits import Limits
from fdr_explorer.files.options import FileOptions
from fdr_explorer.report import scripts
from fdr_explorer.study.building import RunOptions
from fdr_explorer.study.choices import LocalFdrChoices
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Study
from fdr_explorer.study.saved import open_study, save_study
from fdr_explorer.ui.state import keys, links
from tests.command import fdr_explorer
from tests.samples import ROOT, expression_table
from tests.ui.app import go_to, open_page, press, set_to, text, upload

TABLE = expression_table(400).drop(columns="lfcSE")
FILE = ("genes.csv", TABLE.to_csv(index=False).encode())
STUDY = Study.of_file(*FILE)
GOLUB = "Leukaemia (Golub)"


def other_values(one):
    """Allowed values besides the default: one for each form that the setting can take."""
    match one.kind:
        case Switch():
            return [True]
        case Choice(labels):
            return [next(key for key in reversed(labels) if key != one.default)]
        case Number(low, high):
            return [0.375 if high <= 1 else low + 3.5]
        case Whole(_, high):
            return [min(high, 1000)]
        case ChoiceOrNumber(choice, number):
            return [*other_values(replace(one, kind=choice)), *other_values(number)]


def cases(*tables):
    pairs = [(one, value) for one in links.linked(*tables) for value in other_values(one)]
    return pytest.mark.parametrize(("one", "value"), pairs, ids=[f"{one.name}={value}" for one, value in pairs])


def study_with(one, value):
    if one.name in declared(Study):
        return replace(STUDY, **{one.name: value})
    return replace(STUDY, settings=Settings(**{one.name: value}))


@pytest.mark.parametrize(
    ("table", "undeclared"),
    [
        (Settings, set()),
        (ColumnChoices, set()),
        (FileOptions, set()),
        (LocalFdrChoices, {"reported"}),
        (Study, {"inputs", "settings", "local_fdr", "shortlist", "shown", "figures", "as_saved"}),
    ],
)
def test_every_field_is_declared_and_in_the_manual_of_the_saved_file(table, undeclared):
    assert {field.name for field in fields(table)} - declared(table).keys() == undeclared
    manual = (ROOT / "docs" / "saved-analysis.md").read_text(encoding="utf-8")
    names = ("counts" if field.name == "as_saved" else field.name for field in fields(table))
    assert [name for name in names if f"`{name}`" not in manual] == []


def test_only_the_scale_has_no_control_since_it_belongs_to_a_column():
    assert (declared(Settings) | declared(Study)).keys() - links.SHARED.keys() == {"scale"}
    in_address = list(links.keys_of([*links.SHARED.values(), *links.FITTING.values()]))
    others = [key for name, key in vars(keys).items() if name.isupper()]
    assert len({*in_address, *others}) == len(in_address) + len(others)


@pytest.mark.parametrize(
    ("command", "tables"),
    [
        ("run", [RunOptions]),
        ("report", [Settings, ColumnChoices, FileOptions, LocalFdrChoices, Study]),
        ("local-fdr", [FileOptions, LocalFdrChoices]),
    ],
)
def test_every_setting_is_a_flag(command, tables):
    flags = [flag for option in cli.commands[command].params for flag in option.opts]
    assert {one.flag for table in tables for one in declared(table).values()} <= set(flags)
    assert len(flags) == len(set(flags))


@pytest.mark.parametrize(
    ("function", "tables"),
    [(fdr.run, [RunOptions]), (fdr.read_table, [ColumnChoices, FileOptions]), (fdr_core.analyze, [Settings])],
)
def test_every_setting_is_a_keyword_that_editors_see_and_help_describes(function, tables):
    parameters = inspect.signature(function).parameters
    for name, one in (pair for table in tables for pair in declared(table).items()):
        assert parameters[name].default == one.default
        assert f"\n{name}\n    {one.help[:40]}" in function.__doc__


@cases(Settings)
def test_a_setting_arrives_by_keyword_by_flag_and_through_both_scripts(one, value, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / FILE[0]).write_bytes(FILE[1])
    wanted = Settings(**{one.name: value})
    assert fdr_core.analyze(TABLE.pvalue, effect=TABLE.log2FoldChange, **{one.name: value}).settings == wanted

    computed = ComputedStudy(study_with(one, value))
    call = next(
        node.value
        for node in ast.parse(scripts.python_script(computed)).body
        if isinstance(node, ast.Assign) and node.targets[0].id == "settings"
    )
    assert Settings(**{word.arg: ast.literal_eval(word.value) for word in call.keywords}) == wanted

    done = fdr_explorer(*shlex.split(scripts.shell_script(computed))[1:], "--summary", "summary.json")
    assert done.status == 0, done.stderr
    assert Settings(**json.loads((tmp_path / "summary.json").read_text(encoding="utf-8"))["settings"]) == wanted


@cases(Settings, Study)
def test_a_setting_is_saved_reopened_in_the_app_and_kept_in_a_link(one, value):
    study = study_with(one, value)
    reopened = open_study(saved := save_study(study), Limits())
    assert (reopened.settings, links.link_to(reopened)) == (study.settings, links.link_to(study))

    held = links.as_controls(one, value)
    assert links.link_to(study).keys() == held.keys()
    for app in (open_page(file=("saved.fdrx", saved)), open_page("decide", data=GOLUB, **links.link_to(study))):
        assert {key: app.session_state[key] for key in held} == held
        assert held.keys() <= {getattr(getattr(part, "proto", None), "query_param_key", "") for part in app._tree}


@cases(LocalFdrChoices)
def test_a_setting_of_the_fit_is_kept_in_a_link(one, value):
    value = "t" if one.name == "statistic" else "grenander" if one.name == "density" else value
    shown = one.kind.labels[value] if isinstance(one.kind, Choice) else str(value)
    app = open_page("local_fdr", **{"data": GOLUB, "statistic": "t-scores", one.key: shown})
    assert app.session_state[one.key] == value


def test_every_role_has_a_menu_and_is_saved():
    app = set_to(open_page(file=FILE), **{keys.READING_PANEL: True})
    assert {f"role_{role.key}" for role in ROLES} <= {menu.key for menu in app.selectbox}
    roles = ColumnChoices(**{role.key: position for position, role in enumerate(ROLES, 1)})
    study = replace(STUDY, inputs=(replace(STUDY.inputs[0], roles=roles),))
    assert open_study(save_study(study), Limits()).inputs[0].roles == roles


def test_a_links_minimum_effect_waits_for_the_upload_but_one_tried_on_an_example_does_not():
    reloaded = open_page(data="Your upload", min_effect="1")
    assert "no longer here" in text(reloaded)
    assert upload(reloaded, FILE).number_input(key="least_effect").value == 2

    tried = open_page(data=GOLUB)
    tried.toggle(key="intervals_on_page").set_value(True).run()
    assert not upload(tried, ("list.txt", b"0.01\n0.2\n")).error
    assert tried.selectbox(key=keys.DATA).set_value(GOLUB).run().toggle(key="intervals_on_page").value


def test_a_way_back_changes_the_setting_where_it_is_held():
    app = press(open_page(file=("list.txt", b"0.01\n0.2\n"), intervals="true"), "Go on without intervals")
    assert not go_to(app, "decide").error
    assert not app.session_state["intervals"]


def test_a_function_gets_only_the_keywords_that_were_given():
    @dataclass
    class Arguments:
        colour: str = setting("red", Choice({"red": "Red", "blue": "Blue"}), "Colour", "The colour.")

    @keywords_of(Arguments)
    def paint(**given):
        """Paint.

        Returns
        -------
        """
        return given

    assert (paint(), paint(colour="blue")) == ({}, {"colour": "blue"})
    assert "The colour. One of red, blue. The default is red." in paint.__doc__
    with pytest.raises(TypeError, match=r"paint\(\) got an unexpected keyword.*'color'\. Did you mean 'colour'"):
        paint(color="blue")
