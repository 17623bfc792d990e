"""The example that a bare address opens."""

import json

import pytest

from tests.samples import HEDENFALK, OPENING_EXAMPLE
from tests.ui.app import charts, checked, go_to, open_page


def test_it_has_gene_symbols_effects_weights_on_offer_and_no_note():
    app = open_page(data=None)
    assert app.header[0].value == "301 of 8,732 tests are significant at an FDR of 5%: 164 up, 137 down."
    assert app.dataframe[0].value.iloc[:3, 0].tolist() == ["MEIS1", "KIAA0992", "DPYSL3"]
    assert any("MEIS1" in str(json.loads(plot["figure"])["layout"].get("annotations")) for plot in charts(app).values())
    assert "AveExpr" in app.toggle(key="weighted").label
    for page in ("explore", "local_fdr", "diagnose"):
        assert not [*go_to(app, page).warning, *app.info, *app.error]
    assert app.header[0].value == "These p-values look sound."


@pytest.mark.parametrize(
    ("page", "link", "title"),
    [
        ("diagnose", {}, HEDENFALK),
        ("explore", {"threshold": "0.1"}, HEDENFALK),
        ("local_fdr", {"local_threshold": "0.1"}, HEDENFALK),
        ("explore", {"data": OPENING_EXAMPLE, "threshold": "0.1"}, OPENING_EXAMPLE),
    ],
)
def test_only_a_bare_address_or_its_name_opens_it(page, link, title):
    assert open_page(page, **{"data": None} | link).selectbox(key="data").value == title


def test_emptying_the_menu_keeps_the_data():
    app = checked(open_page().selectbox(key="data").set_value(None).run())
    assert app.selectbox(key="data").value == HEDENFALK
