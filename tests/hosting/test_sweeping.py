import tomllib
from unittest import mock

import pytest
from streamlit import runtime

from fdr_core.errors import RefusalError
from fdr_explorer.files import names
from fdr_explorer.tables import read_table
from fdr_explorer.ui.internals.sessions import check_streamlit, return_memory
from tests.command import fdr_explorer
from tests.samples import ROOT


def test_the_sweep_after_a_closed_tab_forgets_its_headers():
    read_table(b"patient,p\na,0.1\n")
    assert names.read_name.cache_info().currsize
    return_memory()
    assert (names.read_name.cache_info().currsize) == 0


def test_a_streamlit_that_cannot_be_swept_is_refused(monkeypatch):
    monkeypatch.setattr(runtime, "get_instance", object)
    with pytest.raises(RefusalError, match="cannot free users' data"):
        check_streamlit()


@pytest.mark.parametrize(
    ("flags", "is_brief"), [([], False), (["--base-path", "fdr"], True), (["--address", "0.0.0.0"], True)]
)
def test_only_a_shared_app_drops_an_absent_tab_within_minutes(flags, is_brief):
    with mock.patch("streamlit.web.cli.main") as streamlit:
        assert fdr_explorer("serve", *flags).status == 0
    assert ("--server.disconnectedSessionTTL=120" in streamlit.call_args.args[0]) == is_brief
    assert tomllib.loads((ROOT / ".streamlit/config.toml").read_text())["server"]["disconnectedSessionTTL"] >= 8 * 3600
