"""Tables inside gzip, zip, xls and ods files, read within the limits of any other."""

import gzip
import io
import random
import tracemalloc

import pytest
import xlwt

from fairhaul.errors import InvalidInputError
from fairhaul.formats import read_topology
from tests.formats.support import CLEAN, HEADER, ROWS, delimited, read, refusal_of, topology_of, workbook, zipped

TABLE = [HEADER, *ROWS]
TEXT = delimited(TABLE).encode()


def xls(rows, change=lambda book, sheet: None):
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Links")
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            if cell != "":
                sheet.write(number, column, cell)
    change(book, sheet)
    book.save(file)
    return file.getvalue()


def ods_row(cells):
    def cell(value):
        kind = (
            'office:value-type="string"'
            if isinstance(value, str)
            else f'office:value-type="float" office:value="{value}"'
        )
        note = "<office:annotation><text:p>checked</text:p></office:annotation>"
        return (
            f"<table:table-cell {kind}>{note}<text:p>{str(value).replace(' ', '<text:s/>')}</text:p></table:table-cell>"
        )

    rest = '<table:table-cell table:number-columns-repeated="16000"/>'
    return f"<table:table-row>{''.join(map(cell, cells))}{rest}</table:table-row>"


def ods(rows, more=""):
    rest = '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>'
    hidden = '<style:style style:name="off"><style:table-properties table:display="false"/></style:style>'
    old = f'<table:table table:name="Old" table:style-name="off">{ods_row(HEADER)}{ods_row(ROWS[0])}</table:table>'
    links = f'<table:table table:name="Links">{"".join(map(ods_row, rows))}{more}{rest}</table:table>'
    content = f"<office:document-content>{hidden}{links}{old}</office:document-content>"
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})


def repeated(rows, columns, text="x"):
    cell = f'<table:table-cell table:number-columns-repeated="{columns}"><text:p>{text}</text:p></table:table-cell>'
    return f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'


PACKED = {
    "gzip": (gzip.compress(TEXT), "csv"),
    "zip": (zipped({"data/links.csv": TEXT, "README.txt": "Links", "__MACOSX/._links.csv": "x", "a.pdf": ""}), "csv"),
    "a workbook in a zip": (zipped({"links.xlsx": workbook(Links=TABLE)}), "xlsx"),
    "xls": (xls(TABLE), "xls"),
    "ods": (ods(TABLE), "ods"),
}


@pytest.mark.parametrize("kind", PACKED)
def test_a_packed_table_gives_the_clean_topology(kind):
    data, name = PACKED[kind]
    assert (topology_of(data), read(data).report.format) == (CLEAN, name)


def test_an_old_workbook_may_have_merged_cells_and_hidden_sheets():
    def change(book, sheet):
        sheet.write_merge(1, 2, 0, 0, "Hub")
        book.add_sheet("Old").visibility = 1

    places = {"Hub": [57.0, 12.0], "B": [57.1, 12.0], "7": [57.2, 12.0]}
    result = read(xls([["From", "To"], ["", "B"], ["", 7]], change), coordinates=places)
    assert [link.id for link in result.topology.links] == ["Hub-B", "Hub-7"]
    assert result.report.warnings == ["Hidden sheets were not read: 'Old'."]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (gzip.compress(TEXT)[:-12], "damaged or cut short"),
        (gzip.compress(gzip.compress(TEXT)), "archive inside an archive"),
        (zipped({"a.zip": zipped({"a.csv": TEXT})}), "archive inside an archive"),
        (zipped({"a.csv": TEXT, "b.csv": TEXT}), "holds 2: 'a.csv'; 'b.csv'"),
        (xls(TABLE)[:2000], "old Excel"),
        (xls(TABLE, lambda _, sheet: sheet.write(65_000, 255, 1)), "65,001 rows by 256 columns"),
        (ods(TABLE, repeated(10**9, 1)), "1,000,000,003 rows"),
        (ods(TABLE, repeated(1, 10**9)), "1,000,000,000 columns"),
        (ods(TABLE, repeated(1000, 1000, "x" * 1000)), "characters"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_ambiguous_or_oversized_container_is_refused_with_the_cause(data, words):
    assert words in str(refusal_of(data))


def test_a_gzip_file_beyond_the_limit_is_refused_without_being_held():
    data = gzip.compress(b" " * 30_000_000, 1)
    tracemalloc.start()
    with pytest.raises(InvalidInputError, match="the limit is 20,000,000"):
        read_topology(data, max_unpacked_bytes=20_000_000)
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak_bytes < 5_000_000


def test_a_damaged_old_workbook_is_read_or_refused_and_never_crashes():
    draw, refused = random.Random(0), 0
    for _ in range(150):
        data = bytearray(PACKED["xls"][0])
        for _ in range(4):
            data[draw.randrange(8, len(data))] = draw.randrange(256)
        try:
            read_topology(bytes(data))
        except InvalidInputError:
            refused += 1
    assert 0 < refused < 150
