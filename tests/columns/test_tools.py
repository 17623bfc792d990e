"""Every entry of the file of known tools, on a table that is simulated from it."""

import numpy as np
import pytest

from fdr_core import Settings, adjust
from fdr_explorer.columns.evidence.tools import known_tools
from fdr_explorer.columns.roles import EFFECT_SCALES
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Study
from fdr_explorer.tables import AmbiguousTableError, read_table
from fdr_explorer.wording.answer import understood
from fdr_explorer.wording.methods_text import methods_text
from tests.samples import codes, csv_of, expression_table, mixed, two_sided

RNG = np.random.default_rng(3)
Z, ERROR = mixed(RNG, 120, 0.3)[0], RNG.uniform(0.2, 0.4, 120)
P = two_sided(Z)


def table_of(tool):
    rng = np.random.default_rng(1)
    values = {
        "not_p": rng.random(120),
        "p": {"p": P, "neg_log10": -np.log10(P), "ln": np.log(P)}[tool.p_scale],
        "adjusted": adjust(P),
        "effect": np.exp(Z * ERROR) if tool.effect_scale == "ratio" else Z * ERROR,
        "statistic": Z,
        "no_direction": Z**2 - 5,
        "se": ERROR,
        "identifier": [f"g{i}" for i in range(120)],
    }
    columns = {header: rng.uniform(2, 9, 120) for header in tool.headers}
    columns |= {header: values[role] for role in values for header in tool.roles[role]}
    return csv_of(**{header.replace("*", "KO"): cells for header, cells in columns.items()})


@pytest.mark.parametrize("tool", known_tools(), ids=lambda tool: tool.name)
def test_each_tool_is_read_as_its_entry_says(tool):
    roles = {role: [header.replace("*", "KO") for header in headers] for role, headers in tool.roles.items()}
    assert tool.source
    assert tool.effect_scale in (None, *EFFECT_SCALES)
    if not roles["p"]:
        with pytest.raises(AmbiguousTableError, match="No column"):
            read_table(table_of(tool))
        return
    table = read_table(table_of(tool))
    reading, labels = table.reading, table.reading.table.labels
    np.testing.assert_allclose(table.analyze().to_frame()["raw_p"], P)
    assert table.column_name in roles["p"]
    assert (reading.tool and reading.tool.name) == (tool.name if tool.certain else None)
    assert (None if reading.effect is None else labels[reading.effect]) == [
        *roles["effect"],
        *roles["statistic"],
        None,
    ][0]
    assert not tool.effect_scale or reading.effect_scale.key == tool.effect_scale
    assert not roles["identifier"] or labels[reading.identifier] == roles["identifier"][0]


def test_a_tool_is_named_only_if_all_its_headers_are_there():
    table = expression_table(200).assign(padj=lambda frame: adjust(frame["pvalue"]))
    for frame, is_named in ((table, True), (table.add_suffix("_KO"), True), (table.drop(columns="lfcSE"), False)):
        computed = ComputedStudy(Study.of_file("in.csv", frame.to_csv(index=False).encode()))
        assert ("DESeq2" in methods_text(computed).paragraph) == is_named
        assert ("DESeq2" in understood(computed.readings[0], Settings())) == is_named


@pytest.mark.parametrize(("last", "is_filtered"), [(0.008, True), (0.6, False)])
def test_a_short_list_from_a_tool_that_saves_its_hits_is_filtered(last, is_filtered):
    data = csv_of(p_val=[1e-9, 1e-4, last], avg_log2FC=[2, 1, 0.5], **{"pct.1": 0.5, "pct.2": 0.2})
    assert ("filtered" in codes(read_table(data).analyze())) == is_filtered
