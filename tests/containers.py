"""A small table, and the archives and workbooks that can hold one."""

import io
import zipfile

import openpyxl
import pandas as pd

P = [0.01, 0.2, 0.75]
ROWS = [["gene", "p"], ["a", 0.01], ["b", 0.2], ["c", 0.75]]


def zipped(**members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


def saved(save):
    out = io.BytesIO()
    save(out)
    return out.getvalue()


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def ods():
    return saved(lambda out: pd.DataFrame(ROWS[1:], columns=ROWS[0]).to_excel(out, engine="odf", index=False))


def rewritten(data, member, change):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return zipped(**{n: change(archive.read(n)) if n == member else archive.read(n) for n in archive.namelist()})
