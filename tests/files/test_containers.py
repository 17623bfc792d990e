import bz2
import contextlib
import gzip
import lzma
import tracemalloc

import pyarrow as pa
import pyarrow.parquet
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from fdr_explorer.export.tables import analysis_table
from fdr_explorer.export.writing import to_bytes
from fdr_explorer.tables import AmbiguousTableError, TableError, read_table
from tests.containers import ROWS, P, ods, rewritten, saved, xlsx, zipped
from tests.samples import TABLES, codes

CSV = b"gene,p\na,0.01\nb,0.2\nc,0.75\n"


def xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("results")
    for i, row in enumerate(ROWS):
        for j, cell in enumerate(row):
            sheet.write(i + 2, j + 1, cell)
    return saved(book.save)


def parquet(**columns):
    return saved(lambda out: pyarrow.parquet.write_table(pa.table(columns), out))


CONTAINERS = {
    "gzip": gzip.compress(CSV),
    "bgzip": gzip.compress(CSV[:9]) + gzip.compress(CSV[9:]) + gzip.compress(b""),
    "bzip2": bz2.compress(CSV),
    "xz": lzma.compress(CSV),
    "zip from a Mac": zipped(**{"results/t.csv": CSV, "__MACOSX/results/._t.csv": b"\0", "README.txt": b"hello"}),
    "xlsx": xlsx(Legend=[["Column", "Meaning"], ["p", "the p-value"]], Results=[["Title"], [], *ROWS, [], ["n = 3"]]),
    "zipped xlsx": zipped(t=xlsx(Results=ROWS)),
    "xls": xls(),
    "ods": ods(),
    "Parquet": parquet(gene=pa.array(list("abc")).dictionary_encode(), p=P, tags=[[1], [], None]),
    "Parquet, 32 bits": parquet(gene=list("abc"), p=pa.array(P, pa.float32())),
}


@pytest.mark.parametrize("name", CONTAINERS)
def test_every_container_gives_the_same_table(name):
    found = read_table(CONTAINERS[name])
    assert found.values.tolist() == P
    assert found.reading.table.text(0).to_pylist() == ["a", "b", "c"]
    assert to_bytes(analysis_table(found.reading, found.analyze()), "csv").splitlines()[1].startswith(b"a,0.01,")


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1252", "Größe µg"), ("cp1251", "Рецептор инсулина"), ("cp932", "インスリン受容体の遺伝子")],
)
def test_code_pages_are_guessed_with_a_note(encoding, name):
    found = read_table(f"gene,p\n{name},0.1\n{name},0.2\n".encode(encoding))
    assert (found.reading.table.columns[0][0].as_py(), codes(found)) == (name, ["encoding"])


def test_a_stray_byte_does_not_spoil_utf8():
    table = read_table("gene,p\nBéa Müller,0.1\n".encode() + "Noë,0.2\n".encode("cp1252")).reading.table
    assert table.columns[0].to_pylist() == ["Béa Müller", "Noë"]


def test_an_encoding_can_be_named():
    assert (
        read_table("gene,p\nŁódź,0.1\n".encode("cp1250"), encoding="cp1250").reading.table.columns[0][0].as_py()
        == "Łódź"
    )


def test_two_sheets_of_results_get_a_question():
    data = xlsx(Liver=ROWS, Brain=[ROWS[0], ["a", 0.5]])
    with pytest.raises(AmbiguousTableError, match="“Liver”, “Brain”"):
        read_table(data)
    assert [read_table(data, sheet=sheet).values.tolist() for sheet in ("brain", 1, "2")] == [[0.5], P, [0.5]]


def test_a_spreadsheet_error_is_missing():
    assert read_table(xlsx(S=[*ROWS, ["d", "#DIV/0!"]])).analyze().summary.n_tests == 3


OLE_LOCKED = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600) + "EncryptedPackage".encode("utf-16-le")


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "empty"),
        (gzip.compress(b""), "empty"),
        (b"%PDF-1.7\n", "a PDF"),
        (b"\x89PNG\r\n\x1a\n", "a picture"),
        (b"\xff\xd8\xff\xe0", "a picture"),
        (gzip.compress(b"X\n\0\0\0\x03"), "R data file"),
        (b"<html><table>", "web page"),
        (bytes(range(256)), "not text"),
        (gzip.compress(CSV * 50)[:-12], "gzip archive is cut off"),
        (zipped(t=CSV)[:-30], "cut off"),
        (xlsx(S=ROWS)[:2000], "cut off"),
        (parquet(p=P)[:-20], "Parquet file is cut off"),
        (OLE_LOCKED, "locked with a password"),
        (zipped(a=CSV, b=CSV), "must hold one table"),
        (zipped(**{"word/document.xml": b""}), "Word"),
        (xlsx(S=[]), "sheet is empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_cause_is_named(data, words):
    with pytest.raises(TableError, match=words):
        read_table(data)


@pytest.mark.parametrize(
    ("limit", "data"),
    [
        ("UPLOAD_MB", b"p\n" + b"0.5\n" * 300_000),
        ("UNPACKED_MB", gzip.compress(b"0.5\n" * 300_000)),
        ("UNPACKED_MB", zipped(t=b"0.5\n" * 300_000)),
        ("UNPACKED_MB", parquet(p=[0.5] * 2000, note=["x" * 2000] * 2000)),
        *(
            (limit, data)
            for limit in ("ROWS", "COLUMNS")
            for data in (CSV, xlsx(S=ROWS), xls(), ods(), CONTAINERS["Parquet"])
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_limits_can_be_set_and_are_named(monkeypatch, limit, data):
    assert read_table(data).values.size
    monkeypatch.setenv(f"FDR_EXPLORER_MAX_{limit}", "1")
    with pytest.raises(TableError, match=f"limit of 1 .*FDR_EXPLORER_MAX_{limit}"):
        read_table(data)


def test_an_archive_bomb_is_refused_before_the_memory_is_spent(monkeypatch):
    monkeypatch.setenv("FDR_EXPLORER_MAX_UNPACKED_MB", "400")
    bomb = gzip.compress(b"0" * 2**23) * 60
    tracemalloc.start()
    with pytest.raises(TableError, match="unpacks to more"):
        read_table(bomb)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200 * 2**20


@pytest.mark.parametrize(
    "data",
    [
        rewritten(xlsx(S=ROWS), "xl/worksheets/sheet1.xml", lambda xml: xml.replace(b'r="B4"', b'r="XFD4"')),
        rewritten(
            ods(),
            "content.xml",
            lambda xml: xml.replace(b"<table:table-row", b'<table:table-row table:number-rows-repeated="900000000"'),
        ),
    ],
    ids=["xlsx", "ods"],
)
def test_a_tiny_workbook_with_a_huge_sheet_is_refused(data):
    with pytest.raises(TableError, match="limit of"):
        read_table(data)


def table_or_refusal(data):
    with contextlib.suppress(TableError):
        found = read_table(data)
        assert found.values.size == found.reading.table.n_rows > 0
        assert to_bytes(analysis_table(found.reading, found.analyze()), "csv")


PIECES = [
    *b'p gene padj z LOG10P 0.5 1e-400 NA <0.1 -3 1 # " , ; | c( ) [ ] sep= \xff \xef\xbb\xbf'.split(),
    *(bytes([c]) for c in b"\n\n\r\t \0"),
]


@settings(max_examples=1000)
@given(st.binary(max_size=60) | st.lists(st.sampled_from(PIECES), max_size=25).map(b"".join))
def test_arbitrary_bytes_give_a_table_or_a_refusal(data):
    table_or_refusal(data)


@settings(max_examples=300)
@given(st.sampled_from([*CONTAINERS.values(), (TABLES / "spss.txt").read_bytes()]), st.data())
def test_damaged_files_give_a_table_or_a_refusal(data, draw):
    at = draw.draw(st.integers(0, len(data)))
    table_or_refusal(data[:at] + draw.draw(st.binary(max_size=4)) + data[at + draw.draw(st.integers(0, 4)) :])
