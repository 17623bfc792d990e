"""Saved analyses open in the app with every choice. test_commands.py holds their numbers."""

import json
import zipfile

import pytest

import fdr_explorer as fdr
from tests.command import fdr_explorer
from tests.released import RELEASED, recorded
from tests.released.looks import looks_of
from tests.samples import DATA
from tests.ui.app import go_to, open_page, set_to

FIGURES = recorded("figures")
SAVED = {
    "groups": (
        {"method": "two_stage", "pi0": "fixed", "pi0_value": 0.8, "threshold": 0.1, "odds": 3, "ties": "average",
         "group": "brain"},
        {"statistic": "t", "fit_column": 5, "cutoff": "pct0", "pct0": 0.7, "local_threshold": 0.1, "design_df": 20},
        {"shortlist_rule": "identifiers", "shortlist_identifiers": "p251\np260, p499", "shortlist_confidence": 0.8},
    ),
    "code_page": (
        {"method": "holm", "pi0": "fixed_lambda", "lambda": 0.3, "n_tests": 2000, "ties": "last"},
        {"density": "kernel", "fit_column": 7},
        {"shortlist_rule": "top", "shortlist_top": 7, "shortlist_confidence": 0.99},
    ),
    "sheet": (
        {"method": "hommel", "pi0": "jiang", "bins": "sturges", "threshold": 0.2},
        {"statistic": "from_p", "density": "spline", "center": True},
        {"shortlist_rule": "effect", "shortlist_least_effect": 1.5},
    ),
    "z_values": (
        {"alternative": "less", "pi0": "pounds", "ties": "random", "seed": 9},
        {"statistic": "z", "cutoff": "locfdr"},
        {"shortlist_rule": "selected"},
    ),
}  # fmt: skip
SAVED_LATER = {
    "b29dbe9/sizes": {"weighted": True, "least_effect": 2**0.5, "intervals": True, "shrink": True, "threshold": 0.1},
    "b29dbe9/comparisons": {"weighted": True, "least_effect": 2, "family": "all", "group": "Drug", "method": "holm"},
    "b29dbe9/permutations": {"method": "q_value", "pi0": "lbe"},
    "8d6efa1/figures": {"least_effect": 2**0.5, "meaning": "filtered"},
    "8d6efa1/variants": {"weighted": True},
    "8d6efa1/genes": {"by_gene": True, "method": "holm", "threshold": 0.1},
    "8d6efa1/several": {"group": "other", "df": 4, "same_direction": True, "separate_samples": True},
}


@pytest.mark.parametrize("name", SAVED)
def test_a_version_1_analysis_restores_every_control(name):
    app = open_page(file=RELEASED / f"{name}.fdrx")
    for page, expected in zip(("explore", "local_fdr", "decide"), SAVED[name], strict=True):
        set_to(go_to(app, page), question="What do I follow up?")
        assert {key: app.session_state[key] for key in expected} == expected
        assert app.session_state["data_sets"]["Your upload"].refusal is None


@pytest.mark.parametrize("name", SAVED_LATER)
def test_an_analysis_of_version_3_or_4_restores_its_controls(name):
    app, expected = open_page(file=RELEASED / f"{name}.fdrx"), SAVED_LATER[name]
    assert {key: app.session_state[key] for key in expected} == pytest.approx(expected)
    assert not app.error


@pytest.mark.filterwarnings("ignore::fdr_explorer.UnreliableResultWarning")
@pytest.mark.parametrize("name", FIGURES)
def test_an_adjusted_figure_looks_as_it_did(name):
    """A saved file names series, lines and axes by the words on them, so those words are part of the format."""
    saved, figure = name.split()
    assert looks_of(fdr.run(RELEASED / "8d6efa1" / f"{saved}.fdrx").plot(figure)) == FIGURES[name]


def test_a_dragged_label_stays_where_it_was_put():
    label = fdr.run(RELEASED / "8d6efa1" / "figures.fdrx").plot("volcano").layout.annotations[0]
    assert (label.ax, label.ay) == (20, 15)


def contents(path):
    """Every value in a saved analysis, under its path in the manifest."""

    def leaves(value, *keys):
        if value and isinstance(value, dict | list):
            for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
                yield from leaves(inner, *keys, key)
        else:
            yield keys, value

    with zipfile.ZipFile(path) as archive:
        manifest = json.loads(archive.read("fdr-explorer.json"))
    return manifest.pop("format_version"), dict(leaves(manifest | {"saved_by": None}))


@pytest.mark.parametrize(
    ("path", "version"),
    [
        (DATA / "saved_v2.fdrx", 2),
        *((path, 3) for path in sorted(RELEASED.glob("b29dbe9/*.fdrx"))),
        *((path, 4) for path in sorted(RELEASED.glob("8d6efa1/*.fdrx"))),
    ],
)
def test_saving_an_older_analysis_again_keeps_every_file_and_choice(path, version, tmp_path):
    assert fdr_explorer("report", path, "-o", tmp_path / "again.fdrx").status == 0
    (old_version, old), (new_version, new) = contents(path), contents(tmp_path / "again.fdrx")
    assert old_version == version <= new_version
    assert {key: new[key] for key in old} == old
