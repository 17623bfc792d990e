import pytest

from fdr_core import references
from fdr_core.adjustment.methods import METHODS
from fdr_core.pi0.estimators import ESTIMATORS
from fdr_explorer.wording.methods_text import methods_text
from tests.command import fdr_explorer
from tests.samples import TABLE_1, TABLES, reference_table, results_of


def test_the_paragraph_states_what_was_done():
    text = methods_text(results_of(reference_table("hedenfalk")["p"], pi0="smoother"))
    for words in ("3,170 tests", "Benjamini-Hochberg procedure", "at 0.05", "94 tests", "0.00147", "estimated as 0.67"):
        assert words in text.paragraph
    assert references.MURRAY_BLUME.short not in text.paragraph


def test_the_paragraph_names_estimates_and_bounds_only_on_request():
    plain, asked = (fdr_explorer("report", TABLES / "deseq2.csv", *flag).stdout for flag in ([], ["--estimates"]))
    assert [(words in plain, words in asked) for words in ("lower bound", "Murray", "π0")] == [(False, True)] * 3


def test_the_paragraph_owns_up_to_a_fallback_and_a_filtered_list():
    assert "could not be estimated and was set to 1" in methods_text(results_of(TABLE_1, pi0="storey")).paragraph
    assert fdr_explorer("report", TABLES / "filtered.csv").stdout.startswith("[Do not report this yet")


@pytest.mark.parametrize(
    "choice", [*({"method": key} for key in METHODS.keys), *({"pi0": key} for key in ESTIMATORS.keys)], ids=str
)
def test_every_citation_has_its_reference(choice):
    text = methods_text(results_of(reference_table("hedenfalk")["p"], **choice))
    entry = METHODS[choice["method"]] if "method" in choice else ESTIMATORS[choice["pi0"]]
    assert entry.citation in text.cited
    assert all(f"({reference.short})" in text.paragraph for reference in text.cited)
    assert text.bibtex.isascii()
    assert text.bibtex.count("@article{") == len(text.cited)
    assert text.bibtex.count("{") == text.bibtex.count("}")
