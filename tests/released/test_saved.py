"""Saved analyses open in the app with every choice. test_commands.py holds their numbers."""

import pytest

from tests.released import RELEASED
from tests.ui.app import go_to, open_page, set_to, text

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


@pytest.mark.parametrize("name", SAVED)
def test_a_version_1_analysis_restores_every_control(name):
    app = open_page(file=RELEASED / f"{name}.fdrx")
    for page, expected in zip(("explore", "local_fdr", "decide"), SAVED[name], strict=True):
        set_to(go_to(app, page), question="What do I follow up?")
        assert {key: app.session_state[key] for key in expected} == expected
        assert "damaged" not in text(app)
