"""One oddity in a file must cost no more than its share. These count the work; the benchmark `odd_files` times it."""

import gzip
import io
import struct
import tracemalloc

import openpyxl
import pytest

from fdr_explorer.files import workbook
from fdr_explorer.files.text import body, lists
from fdr_explorer.tables import TableError, read_table
from tests.containers import ROWS, P, ods, rewritten, saved, zipped
from tests.samples import codes


def spy(monkeypatch, module, name):
    calls, real = [], getattr(module, name)

    def recording(*arguments):
        calls.append((arguments, result := real(*arguments)))
        return result

    monkeypatch.setattr(module, name, recording)
    return calls


@pytest.mark.parametrize("header", [",".join(f"a_long_name_of_sample_{j}" for j in range(300)) + ",p\n", ""])
def test_a_wide_table_is_not_first_parsed_as_a_list(header, monkeypatch):
    calls = spy(monkeypatch, lists, "_split")
    assert read_table((header + ("12345678901234," * 300 + "0.5\n") * 50).encode(), column=301).values.size == 50
    assert len(calls) <= 2


@pytest.mark.parametrize("quote", ["", '"'])
def test_only_the_stretch_around_a_short_row_is_read_line_by_line(quote, monkeypatch):
    monkeypatch.setattr(body, "_LONG_STRETCH", 2**19)
    monkeypatch.setattr(body, "BLOCK", 2**16)
    calls, lines = spy(monkeypatch, body, "_line_by_line"), [f"{quote}g{i}{quote},0.5,1" for i in range(100_000)]
    lines[30_000], lines[70_000] = "short,0.25", "shorter"
    found = read_table("\n".join(["gene,p,n", *lines]).encode())
    assert found.reading.table.text(0).to_pylist() == [line.split(",")[0].strip('"') for line in lines]
    assert "2 rows have too few fields, the first on line 30,002." in [note.seen for note in found.notes]
    assert sum(arguments[0].n_lines for arguments, _ in calls) < 12_000


def test_a_cell_of_several_lines_survives_wherever_the_stretches_end(monkeypatch):
    cells = [f"one\ntwo,x\nthree {i}" if i % 7 == 0 else f"g{i}" for i in range(400)]
    data = "gene,n,p\n" + "".join(f'"{cell}",1,0.5\n' for cell in cells)
    for size in range(100, 130):
        monkeypatch.setattr(body, "_SHORT_STRETCH", size)
        assert read_table(data.encode()).reading.table.text(0).to_pylist() == cells


def with_stray(place, n_copies=1):
    book = openpyxl.Workbook()
    for row in ROWS[:1] + ROWS[1:] * n_copies:
        book.active.append(row)
    book.active[place] = "checked"
    return saved(book.save)


def test_a_cell_in_the_last_row_is_read_as_if_it_stood_near(monkeypatch):
    calls = spy(monkeypatch, workbook, "_rows")
    gap = b'<table:table-row table:number-rows-repeated="1048570"><table:table-cell/></table:table-row>'
    cell = b'<table:table-row><table:table-cell office:value-type="string"><text:p>checked</text:p></table:table-cell>'
    ending = gap + cell + b"</table:table-row></table:table>"
    near = read_table(with_stray("A9"))
    for data in (
        with_stray("A1048576"),
        rewritten(ods(), "content.xml", lambda x: x.replace(b"</table:table>", ending)),
    ):
        far = read_table(data)
        assert (far.values[:3].tolist(), far.values.size, codes(far)) == (P, near.values.size, codes(near))
    assert max(len(rows) for _, rows in calls) < 100


def test_a_cell_far_to_the_right_of_a_long_table_is_named():
    with pytest.raises(TableError, match="cell NTP301, but only 603 cells"):
        read_table(with_stray("NTP301", 100))


def test_an_xlsb_sheet_is_measured_before_it_is_opened():
    def number_at(row, column):
        return b"\x00\x04" + struct.pack("<I", row) + b"\x05\x10" + struct.pack("<IId", column, 0, 0.5)

    sheet = b"\x81\x01\x00\x91\x01\x00" + number_at(0, 0) + number_at(1_048_575, 29)
    with pytest.raises(TableError, match="cell AD1048576, but only 2 cells"):
        read_table(zipped(**{"xl/workbook.bin": b"", "xl/worksheets/sheet1.bin": sheet}))


def test_too_many_rows_in_a_gzip_are_refused_before_it_is_unpacked():
    data = io.BytesIO(gzip.compress(b"1\n" * 10**7, 1) * 25)
    tracemalloc.start()
    with pytest.raises(TableError, match="20,000,000 rows"):
        read_table(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200 * 2**20
