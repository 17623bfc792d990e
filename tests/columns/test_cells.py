import numpy as np
import pytest
from numpy.testing import assert_allclose

from fdr_explorer.tables import TableError, read_table
from tests.samples import codes


def read(cell, header="p"):
    return read_table(f"gene\t{header}\na\t0.5\nb\t{cell}\nc\t0.25\n".encode())


@pytest.mark.parametrize(
    "cell",
    [
        *(".03", "0,03", "3E-02", "3,0E-02", "3×10-2", "3 x 10^-2", "3×10⁻²", "3.0D-02", "0.03*", "0.03 ***", "3%"),
        *("3e−2", " 0.03 ", "\u00a00.03", "+0.03", "p = 0.03", "'0.03", "0.03 (ns)", "3 %", "０．０３"),
    ],
)
def test_spellings_of_a_number(cell):
    found = read(cell)
    assert found.values.tolist() == [0.5, 0.03, 0.25]
    assert found.notes == ()


@pytest.mark.parametrize(
    "cell",
    ["", " ", "NA", "NaN", "nan", "N/A", "n/a", "#N/A", "#NA", "NULL", ".", "-", "–", "---", "#DIV/0!", "#WERT!"],
)
def test_missing_cells_keep_their_row(cell):
    found = read(cell)
    assert_allclose(found.values, [0.5, np.nan, 0.25])
    assert codes(found.analyze()) == ["missing"]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("<0.001", 0.001),
        ("< 1e-30", 1e-30),
        ("<.0001", 1e-4),
        ("p≤0,01", 0.01),
        (">0.9999", 1),
        (">0.05", 1),
        ("ns", 1),
    ],
)
def test_bounds_are_read_conservatively(cell, value):
    found = read(cell)
    assert (found.values[1], codes(found)) == (value, ["bounded"])


def test_bounds_on_a_logarithm_point_the_other_way():
    assert [read(cell, "-log10(p)").values[1] for cell in (">300", "<1.3", "Inf")] == [300, 0, np.inf]


@pytest.mark.parametrize(("cell", "value"), [("0", 0.005), (".000", 0.0005), ("0e0", 0.005), ("0,0000", 0.00005)])
def test_a_zero_among_rounded_values_is_half_of_its_last_digit(cell, value):
    assert (read(cell).values[1], codes(read(cell).analyze())) == (pytest.approx(value), ["rounded"])


@pytest.mark.parametrize("cell", ["1e-400", "1,0E-400", "0." + "0" * 399 + "1", "1×10-400", "<1e-400"])
def test_a_p_value_below_the_smallest_float_is_kept(cell):
    analysis = read(cell).analyze()
    assert analysis.to_frame().loc[1, ["neg_log10_p", "z"]].tolist() == pytest.approx([400, 42.826], abs=1e-3)
    assert "zeros" not in codes(analysis)


def test_a_hair_over_one_is_one():
    assert read("1.0000000001").analyze().to_frame()["raw_p"][1] == 1


@pytest.mark.parametrize(
    "cell", ["1.7", "-0.2", "-1e-400", "failed", "0.1.2", "Inf", "1e400", "0x1p-3", "03-Mar", "<5"]
)
def test_anything_else_is_refused_with_column_row_and_cell(cell):
    with pytest.raises(TableError) as refusal:
        read(cell)
    assert f"Column “p”, row 2 of the data, holds “{cell}”" in str(refusal.value)


def test_a_refusal_guesses_at_the_scale():
    with pytest.raises(TableError, match="−log10 scale"):
        read_table(b"p\n3.2\n0.4\n7.1\n")
    with pytest.raises(TableError, match="statistic"):
        read_table(b"p\n-3.2\n0.4\n7.1\n")
