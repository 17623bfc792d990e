"""The menus that list the recommended entries first, and the others on request."""

import pytest

from fdr_core.adjustment import METHODS
from tests.ui.app import checked, open_page, press


@pytest.mark.parametrize(
    ("page", "key", "listed", "label", "value"),
    [
        ("diagnose", "method", ["Benjamini-Hochberg", "q-value (Storey)", "Holm"], "Hommel", "hommel"),
        ("diagnose", "pi0", ["1 (cautious)", "Smooth (recommended)", "A value of my own"], "Pounds", "pounds"),
        ("local_fdr", "density", ["Smooth (recommended)", "Grenander (fdrtool)"], "Beta-uniform", "bum"),
    ],
)
def test_a_menu_lists_what_is_recommended_and_the_rest_on_request(page, key, listed, label, value):
    app = open_page(page)
    before = app.session_state[key]
    assert app.selectbox(key=f"{key}_menu").options == [*listed, "More…"]
    assert checked(app.selectbox(key=f"{key}_menu").set_value("more").run()).session_state[key] == before
    assert press(app, label).session_state[key] == app.selectbox(key=f"{key}_menu").value == value
    assert open_page(page, **{key: label}).selectbox(key=f"{key}_menu").value == value


def test_every_method_is_offered_with_its_advice():
    app = checked(open_page("diagnose").selectbox(key="method_menu").set_value("more").run())
    assert {method.label for method in METHODS} <= {button.label for button in app.button}
