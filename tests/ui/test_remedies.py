"""Every remedy ends the note or refusal that it stands beside, and takes nothing else away."""

import ast
from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np
import pytest

from fdr_core import Settings, adjust
from fdr_core.simulation.faults import SHAPES
from fdr_core.simulation.scenario import Scenario
from fdr_explorer.study.ways_back import EXTRAS
from fdr_explorer.ui.parts import note_display
from fdr_explorer.ui.parts.remedies import REMEDIES
from tests.samples import CASES, ROOT, TABLES, csv_of, expression_table, mixed, two_sided
from tests.ui.app import charts, checked, open_page, press, set_to, text, upload

RNG = np.random.default_rng(0)
GENES = expression_table()
Z = mixed(RNG, 4000)[0]
MEAN = 10 ** RNG.uniform(-1.5, 4, Z.size)
WEAK_P = two_sided(np.where(MEAN < 1, 0.25 * RNG.normal(size=Z.size), Z))


def table(name="a.csv", **columns):
    return name, csv_of(**columns)


def shaped(kind):
    return table(pvalue=SHAPES[kind].draw(Scenario(n_tests=3000, pi0=0.7), 1)[0])


EXPRESSION = table(**GENES)
LOW_COUNTS = table(baseMean=MEAN, pvalue=WEAK_P, padj=adjust(np.where(MEAN < 1, np.nan, WEAK_P)))
LOGARITHMS = table(logp=np.log(GENES["pvalue"]))
UNNAMED_EFFECTS = table(weight=GENES["log2FoldChange"], pvalue=GENES["pvalue"])
UNNAMED = table(gene=GENES["gene"], result=GENES["pvalue"])
ESTIMATED = {"pi0": "smooth"}
SIDE_BY_SIDE = table(
    Young_logFC=Z, Young_pvalue=two_sided(Z), Old_logFC=Z[::-1], Old_pvalue=two_sided(Z[::-1]), gene=range(Z.size)
)
SPREAD = table(**GENES, variance=GENES["lfcSE"] ** 2)
LINKED = table(CHR=np.arange(Z.size) % 5, MAF=RNG.uniform(0, 0.5, Z.size), P=two_sided(Z))
KEPT = {"threshold": 0.1, "odds": 3.0}


def use(app, control, value=None):
    """Press the button with this label, or give a value to the control with this key."""
    if value is None:
        return press(app, control)
    controls = (*app.toggle, *app.number_input, *app.selectbox, *app.multiselect)
    return checked(next(one for one in controls if one.key == control).set_value(value).run())


def labels(app):
    return [button.label.replace("` ", "").replace(" `", "") for button in app.main.button]


@dataclass
class Case:
    drawn_by: str
    """The function that draws the remedy."""
    ends: str
    """The code of a note, or words of a refusal."""
    files: object
    control: str
    value: object = None
    settings: dict = field(default_factory=dict)
    page: str = "explore"
    roles: dict = field(default_factory=dict)

    def opened(self):
        app = upload(open_page(self.page), *(self.files if isinstance(self.files, list) else [self.files]))
        return set_to(assign(app, **self.roles) if self.roles else app, **KEPT, **self.settings)

    def __str__(self):
        return f"{self.ends}: {self.control}"


BESIDE_NOTES = [
    Case("offer_match", "filtered", CASES / "top_rows.csv", "Count as the file does"),
    Case("_give_total", "filtered", TABLES / "filtered.csv", "total_remedy", 20_000),
    Case("_give_total", "all_small", table(p=np.linspace(0.0001, 0.04, 6) ** 2 * 25), "total_remedy", 6),
    Case("_settle_column", "already_adjusted", shaped("already_adjusted"), "These are raw p-values"),
    Case("_settle_column", "column_guessed", UNNAMED, "These are raw p-values"),
    Case("_confirm_effects", "effect_guessed", UNNAMED_EFFECTS, "These are the effects"),
    Case("_take_all_columns", "passed_over", SIDE_BY_SIDE, "Take them all"),
    Case("_split_stack", "stacked", CASES / "blocks.xlsx", "Analyse each block apart"),
    Case("_split_stack", "stacked", CASES / "stacked.csv", "Analyse each `"),
    Case("_leave_out_weak_rows", "low_information", LOW_COUNTS, "Test only", page="diagnose"),
    Case("_leave_out_weak_rows", "low_information", LOW_COUNTS, "Test only", page="local_fdr"),
    Case("_estimate_pi0", "pi0_unused", EXPRESSION, "Estimate π0", settings={"method": "q_value"}),
    Case("_use_bh", "shaky_pi0", shaped("u_shaped"), "Use Benjamini", None, {"method": "q_value", "pi0": "fndr"}),
    Case("_drop_spread", "dependent_spread", SPREAD, "Go on without it", roles={"covariate": "variance"}),
    Case("_drop_spread", "dependent_spread", SPREAD, "Go on without it", roles={"keep": ("variance>0.1",)}),
    Case("_block_by_chromosome", "linked_tests", LINKED, "Use `", roles={"covariate": "MAF", "blocks": 0}),
    Case("_set_sidedness", "one_sided", CASES / "one_sided.txt", "Set to one-sided"),
    Case(
        "use_pi0_of_one",
        "inflated",
        table(p=two_sided(1.4 * np.random.default_rng(0).normal(size=3000))),
        "Use π0 = 1",
        settings=ESTIMATED,
    ),
    Case("use_pi0_of_one", "few_tests", table(p=GENES["pvalue"][:15]), "Use π0 = 1", settings=ESTIMATED),
]
# No setting straightens a histogram. These notes say not to estimate π0 from it, and their button sees to that.
BESIDE_DISTORTIONS = [
    Case("use_pi0_of_one", code, file, "Use π0 = 1", settings=ESTIMATED)
    for code, file in {
        "low_information": LOW_COUNTS,
        **{k: shaped(k) for k in ("u_shaped", "conservative", "discrete")},
    }.items()
]
OTHER_COLUMN = Case(
    "_settle_column", "already_adjusted", table(pvalue=adjust(two_sided(Z)), x=two_sided(Z)), "Choose another"
)
BESIDE_REFUSALS = [
    Case("offer", "Several columns", CASES / "side_by_side.csv", "All of them"),
    Case("offer", "sheets", CASES / "sheet_each.xlsx", "All of them"),
    Case("offer", "Several columns", CASES / "side_by_side.csv", "answer", 5),
    Case("offer", "sheets", CASES / "sheet_each.xlsx", "answer", "KO_vs_WT"),
    Case("offer", "To which base", LOGARITHMS, "answer", "ln"),
    Case("offer", "To which base", LOGARITHMS, "answer", "ln", page="local_fdr"),
    Case("offer", "Which kind", table(x=Z), "answer", "z", page="local_fdr"),
    Case("offer", "Several columns", CASES / "side_by_side.csv", "answer", 5, page="local_fdr"),
    Case("_ask", "question", table(x=two_sided(Z)), "They are p-values", None, {"statistic": "z"}, "local_fdr"),
    Case("_ask", "question", table(x=two_sided(Z)), "They are statistics", None, {"statistic": "z"}, "local_fdr"),
    Case("remove_button", "cannot be analysed", [EXPRESSION, ("b.csv", b"p\n0.1\n7\n")], "Remove"),
    Case("_offer_ways_back", "cannot be analysed", EXPRESSION, "total_remedy", 2000, {"n_tests": 5}),
]  # fmt: skip


@pytest.fixture
def noted(monkeypatch):
    """Gives the codes of the notes that a page shows."""
    shown, show = [], note_display._show
    monkeypatch.setattr(note_display, "_show", lambda note: (shown.append(note.code), show(note)))

    def codes(app):
        shown.clear()
        checked(app.run())
        return set(shown)

    return codes


def assert_answered(app):
    assert charts(app)
    assert {key: app.session_state[key] for key in KEPT} == KEPT


@pytest.mark.parametrize("case", BESIDE_NOTES, ids=str)
def test_a_remedy_ends_its_note(case, noted):
    app = case.opened()
    assert case.ends in noted(app)
    assert case.ends not in noted(use(app, case.control, case.value))
    assert_answered(app)


@pytest.mark.parametrize("case", BESIDE_DISTORTIONS, ids=str)
def test_a_distorted_histogram_offers_to_stop_estimating_from_it(case, noted):
    app = case.opened()
    assert case.ends in noted(app)
    assert use(app, case.control).session_state["pi0"] == "one"
    assert case.control not in labels(app)
    assert_answered(app)


@pytest.mark.parametrize(
    ("file", "is_offered"),
    [
        (EXPRESSION, True),
        (LOW_COUNTS, False),
        (table(p=two_sided(1.1 * np.random.default_rng(1).normal(size=3000))), False),
    ],
    ids=["sound", "distorted", "nothing significant"],
)
def test_q_values_are_suggested_only_where_pi0_can_be_trusted(file, is_offered):
    app = set_to(open_page(file=file), **ESTIMATED)
    assert ("Use q-values" in labels(app)) == is_offered
    assert ("Estimate π0" in labels(set_to(app, pi0="one", method="q_value"))) == is_offered


def test_choosing_another_column_ends_the_doubt_about_this_one(noted):
    app = OTHER_COLUMN.opened()
    assert OTHER_COLUMN.ends in noted(app)
    assert OTHER_COLUMN.ends not in noted(use(use(app, OTHER_COLUMN.control), "role_column", 2))


@pytest.mark.parametrize(
    "cause", [lambda app: assign(app, keep="baseMean>=100"), lambda app: set_to(app, n_tests=9000)]
)
def test_counting_as_the_file_does_is_not_offered_where_the_counts_would_still_differ(cause):
    app = open_page(file=LOW_COUNTS)
    assert "match_file" in {toggle.key for toggle in app.toggle}
    assert ", because it counts " in text(cause(app))
    assert "match_file" not in {toggle.key for toggle in app.toggle}


@pytest.mark.parametrize("case", BESIDE_REFUSALS, ids=str)
def test_a_remedy_ends_its_refusal(case):
    app = case.opened()
    assert case.ends in text(app)
    assert_answered(use(app, case.control, case.value))


def test_an_example_is_shown_in_place_of_lost_data():
    app = open_page(data="Your upload", threshold="0.1", odds="3")
    assert "no longer here" in text(app)
    assert "of 8,732 tests" in text(press(app, "Show an example instead"))
    assert_answered(app)


SWITCHES = {
    "weights": ("weighted", True),
    "the minimum effect": ("least_effect", 2.0),
    "intervals": ("intervals_on_page", True),
    "shrinkage": ("shrink_on_page", True),
}


def with_every_extra(*files):
    app = set_to(upload(open_page(), *files), **KEPT)
    for switch in SWITCHES.values():
        use(app, *switch)
    return app


def extras_in_use(app):
    held = {name: app.session_state[name] for name in ("min_effect", "intervals", "shrink")}
    study = replace(app.session_state["data_sets"]["Your upload"].study, settings=Settings(**held))
    return {name for name, undo in EXTRAS.items() if undo(study, study.inputs) != study}


def assign(app, **roles):
    data_set = app.session_state["data_sets"]["Your upload"]
    data_set.assign(data_set.study.inputs[-1], **roles)
    return checked(app.run())


@pytest.mark.parametrize(
    ("cause", "presses", "kept"),
    [
        (lambda app: set_to(app, method="q_value"), ["weights"], {"the minimum effect", "intervals", "shrinkage"}),
        (lambda app: set_to(app, n_tests=5000), ["weights", "shrinkage"], {"the minimum effect", "intervals"}),
        (lambda app: assign(app, effect=0), ["the minimum effect, intervals or shrinkage"], {"weights"}),
        (lambda app: assign(app, covariate="pvalue"), ["weights"], {"the minimum effect", "intervals", "shrinkage"}),
    ],
)
def test_only_what_causes_a_refusal_is_offered_and_taken_away(cause, presses, kept):
    app = cause(with_every_extra(EXPRESSION))
    for extras in presses:
        refusal = app.error[0].value
        assert labels(app) == [f"Go on without {extras}"]
        assert refusal not in [error.value for error in press(app, "Go on without").error]
    assert_answered(app)
    assert extras_in_use(app) == kept


def test_among_several_files_only_the_one_at_fault_loses_its_weights_or_is_offered_for_removal():
    app = with_every_extra(EXPRESSION, table("b.csv", **GENES))
    assert labels(set_to(app, method="q_value")) == ["Go on without weights"]
    assign(set_to(app, method="bh"), covariate="pvalue")
    assert labels(app) == ["Go on without weights in b", "Remove b"]
    assert_answered(press(app, "Go on without"))
    inputs = app.session_state["data_sets"]["Your upload"].study.inputs
    assert [source.roles["covariate"] for source in inputs] == ["baseMean", None]


def test_the_total_is_asked_for_only_where_it_is_a_cause():
    app = set_to(use(open_page(file=EXPRESSION), "weighted", True), n_tests=2000, method="hommel")
    assert app.error
    assert "total_remedy" not in {field.key for field in app.number_input}


def calls(function, *names):
    found = (node.func for node in ast.walk(function) if isinstance(node, ast.Call))
    return sum(isinstance(callee, ast.Attribute) and callee.attr in names for callee in found)


def buttons_beside_messages():
    """How many buttons each function draws, of those that draw remedies or have an error or warning of their own."""
    ui, found = ROOT / "fdr_explorer" / "ui", Counter()
    # The server's one button only runs the page again.
    for path in set(ui.rglob("*.py")) - set(ui.glob("server/*.py")):
        for function in ast.parse(path.read_text(encoding="utf-8")).body:
            is_for_remedies = path.stem in ("remedies", "absence", "reading_panel")
            if isinstance(function, ast.FunctionDef) and (is_for_remedies or calls(function, "error", "warning")):
                found[function.name] += calls(function, "button")
    return +found


def test_every_remedy_has_a_case():
    note_cases = [*BESIDE_NOTES, *BESIDE_DISTORTIONS, OTHER_COLUMN]
    offered = {(code, remedy.__name__) for code, remedies in REMEDIES.items() for remedy in remedies}
    assert offered == {(case.ends, case.drawn_by) for case in note_cases}
    # Counting by gene goes with few of the others, and is taken back in test_genes.py.
    assert set(EXTRAS) == {*SWITCHES, "counting by gene"}
    pressed = {(case.drawn_by, case.control) for case in (*note_cases, *BESIDE_REFUSALS) if case.value is None}
    with_tests_of_their_own = Counter(["_offer_ways_back", "show_lost_data", *["_ask_in_dialog"] * 3])
    # These remove a permutation null, and take a lesson's next step.
    no_remedies = Counter(["_null_control", "show"])
    assert not buttons_beside_messages() - Counter(name for name, _ in pressed) - with_tests_of_their_own - no_remedies
