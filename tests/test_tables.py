import io
import zipfile
from contextlib import suppress

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from weedpop import InputError, limits, read

MATRIX = [[0, 2.5], [0.5, 0.1]]
NAMED = ",seed,adult\nseed,0,2.5\nadult,0.5,0.1\n"
LONG = "from,to,value\nseed,adult,0.5\nadult,seed,2.5\nadult,adult,0.1\n"


@pytest.mark.parametrize(
    "text",
    [
        NAMED,
        LONG,
        *(NAMED.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        NAMED.replace("\n", "\r\n"),
        NAMED.replace("\n", "\r"),
        pytest.param("\n" * 60_000 + NAMED, id="far down"),
        NAMED.replace("\n", "\n\n"),
        NAMED.replace("\n", ",,\n"),
        NAMED.replace(",", "\t"),
        NAMED.replace(",", ";").replace(".", ","),
        LONG.replace(",", ";").replace(".", ","),
        "sep=;\n" + NAMED.replace(",", ";"),
        "My weed, north plot\n\n" + NAMED + "\nSource: field notes\n",
        "Year,2020\n" + NAMED,
        "2020\n" + NAMED,
        "My weed\n\n" + LONG.replace("from,to,value", "FROM, To ,Value"),
        '"","seed","adult"\n"seed",0,2.5\n"adult",0.5,0.1\n',
        '"seed" "adult"\n"seed" 0 2.5\n"adult" 0.5 0.1\n',
        '"from" "to" "value"\n"1" "seed" "adult" 0.5\n"2" "adult" "seed" 2.5\n"3" "adult" "adult" 0.1\n',
        ",from,to,value\n0,seed,adult,0.5\n1,adult,seed,2.5\n2,adult,adult,0.1\n",
        ",seed,adult\n0,0,2.5\n1,0.5,0.1\n",
        ",0,1\nseed,0,2.5\nadult,0.5,0.1\n",
        "to/from,seed,adult\nADULT,0.5,0.1\nSeed,0,2.5\n",
        "seed,adult\n0,2.5\n0.5,0.1\n",
        "seed,0,2.5\nadult,0.5,0.1\n",
        "seed,adult,\n0,2.5,seed\n0.5,0.1,adult\n",
        ",,seed,adult\n,seed,0,2.5\n,adult,0.5,0.1\n",
        ',seed,adult\nseed,–,"2,5"\nadult,50%,1E−1\n',
    ],
)
def test_named_spellings_give_one_result(write, text):
    (one,) = read(write(text))
    assert one.stages == ("seed", "adult")
    assert_array_equal(one.matrix, MATRIX)


@pytest.mark.parametrize(
    "text",
    [
        "0,2.5\n0.5,0.1",
        ",2.5\n0.5,0.1",
        "  0    2.5\n0.5    0.1\n",
        "0 2,5\n0,5 0,1\n",
        "0;2,5\n0,5;0,1\n",
        "[0 2.5; 0.5 0.1]",
        "% rates\nA = [0, 2.5 % adults\n  0.5, 0.1];\n",
        ",0,1\n0,0,2.5\n1,0.5,0.1\n",
        "0,1\n0,2.5\n0.5,0.1\n",
        '"","V1","V2"\n"1",0,2.5\n"2",0.5,0.1\n',
        "     [,1] [,2]\n[1,]  0.0  2.5\n[2,]  0.5  0.1\n",
        ",1,2\n2,0.5,0.1\n1,0,2.5\n",
        "Table 1 site 2\n\n0\t2.5\n0.5\t0.1",
        "Weed, north, dry, old\n\n0,2.5\n0.5,0.1",
    ],
)
def test_unnamed_spellings_give_one_result(write, text):
    (one,) = read(write(text))
    assert_array_equal(one.matrix, MATRIX)


def test_numbers_as_names_of_stages_are_kept(write):
    assert read(write("size,10,20\n10,0,2.5\n20,0.5,0.1\n"))[0].stages == ("10", "20")


def test_code_pages(write):
    (one,) = read(write(NAMED.replace("seed", "Sämling").encode("cp1252")))
    assert one.stages[0] == "Sämling"
    assert "Windows-1252" in one.notes[0]
    assert read(write(NAMED.replace("seed", "семя").encode("cp1251")), encoding="cp1251")[0].stages[0] == "семя"


def test_blanks_are_zeros_and_are_named_but_na_is_missing(write):
    (one,) = read(write(",a,b,c\na,,NA,2\nb,−0.5,-,1\nc,,,\n"))
    assert_array_equal(one.matrix, [[0, np.nan, 2], [-0.5, 0, 1], [0, 0, 0]])
    assert "B2, C3, B4, C4 and D4" in one.notes[0]
    assert np.isnan(read(write("from,to,value\na,a,\n"))[0].matrix).all()


@pytest.mark.parametrize(
    ("text", "entry"),
    [
        ('0,"1,200"\n0.5,0', 1200),
        ("0;1,200\n0,5;0", 1.2),
        ("0;1.200,5\n0,5;0", 1200.5),
        ("0,1.200\n1,0", 1.2),
        ("0;1 200\n0,5;0", 1200),
    ],
)
def test_other_cells_settle_a_thousands_mark(write, text, entry):
    assert read(write(text))[0].matrix[0, 1] == entry


@pytest.mark.parametrize("gap", ["", "\n", ",,\n"])
def test_several_tables_under_titles(write, gap):
    found = read(write(f"North\n{NAMED}{gap}South\n{NAMED.replace('2.5', '7')}{gap}North\n1,2\n3,4\n"))
    assert [(one.name, one.matrix[0, 1]) for one in found] == [("North", 2.5), ("South", 7), ("North (2)", 2)]


@pytest.mark.parametrize("gap", ["", "\n"])
def test_years_as_titles(write, gap):
    found = read(write(f"2019\n{NAMED}{gap}2020\n{NAMED}{gap}2021\n1,2\n3,4\n"))
    assert [one.name for one in found] == ["2019", "2020", "2021"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no numbers"),
        ("1,2,3\n4,5,6\n", "2 rows and 3 columns"),
        ("1,2\n3,4\n5,6\n", "3 rows and 2 columns"),
        ("0,1,2\n0.5,0\n0,1,0\n", "row 2: it has 2 cells"),
        ("0,2\n0.5,O.1\n", "cell B2: 'O.1' is not a number"),
        (",a,b\na,0,2\nb,x,y\n", "cell B3: 'x' is not a number"),
        ("0,2,1\nx,y,z\n0.5,0,1\n0,1,1\n", "row"),
        ("0,1e999\n0.5,0\n", "cell B1.*too large"),
        ('0,"1,200"\n1,0\n', "cell B1.*ambiguous"),
        (NAMED.replace("\nadult", "\nadlut"), "Did you mean 'adult'"),
        (",a,a\na,0,1\na,1,0\n", "two stages are named 'a'"),
        (LONG.replace("value", "valeu"), "valeu"),
        ("populaton," + LONG, "Did you mean 'population'"),
        (LONG + "seed,adult,0.2\n", "row 5.*also in row 2"),
        (LONG + "seed,seed,0,2\n", "row 5.*more cells"),
        (LONG + "seed,,0.2\n", "cell B5"),
        ("from,to,value,kind\na,a,1,fecundty\n", "cell D2.*Did you mean 'fecundity'"),
        ('0,"2\n1,0\n', "quotation"),
        ("é,é,é\n".encode() + b"\xff,1,2\n", "line 2"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\x89PNG\0\x01\x02\x03\x04\x05\x06", "not text"),
    ],
)
def test_errors_name_the_file_and_the_place(write, text, message):
    with pytest.raises(InputError, match=rf"plants\.csv: .*{message}"):
        read(write(text))


def test_long_tables_match_stages_by_name(write):
    a, b, c = read(write("population,from,to,value\nA,x,y,0.5\nA,y,z,0.2\nB,y,x,3\nC,p,p,1\n"))
    assert a.stages == b.stages == ("x", "y", "z")
    assert b.matrix[0, 1] == 3
    assert "'z'" in b.notes[0]
    assert c.stages == ("p",)


def test_seasons_act_in_order_and_keep_their_kinds(write):
    rows = "spring,s,s,0.6,survival\nspring,s,p,0.1,survival\nautumn,s,s,0.5,survival\nautumn,p,s,20,fecundity\n"
    (one,) = read(write("step,from,to,value,kind\n" + rows))
    assert_allclose(one.matrix, [[2.3, 0], [0, 0]])
    assert_allclose([one.survival[0, 0], one.fecundity[0, 0]], [0.3, 2])


def test_options(write):
    path = write(NAMED)
    assert_array_equal(read(path, transpose=True)[0].matrix.T, MATRIX)
    assert read(path)[0].survival is None
    for option in ("first-row", "last-column", "Adult->seed"):
        assert_array_equal(read(path, fecundity=option)[0].fecundity, [[0, 2.5], [0, 0]])
    plots = write("population,from,to,value\n" + "".join(f"plot {k},a,a,1\n" for k in (1, 10, 2)))
    assert [len(read(plots, select=text)) for text in ("PLOT 1", "lot 1", ["2", "10"])] == [1, 2, 2]


@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls"])
def test_workbooks(tmp_path, kind):
    path, rows = tmp_path / f"plants.{kind}", [["", "old seed", "adult"], ["old seed", 0, 1.234], ["adult", 0.5, 0.5]]
    if kind == "xls":
        book = pytest.importorskip("xlwt").Workbook()
        for name in ("North", "South"):
            sheet = book.add_sheet(name)
            for i, j in np.ndindex(3, 3):
                sheet.write(i, j, rows[i][j])
        book.save(path)
    else:
        pytest.importorskip("odf" if kind == "ods" else "openpyxl")
        with pd.ExcelWriter(path) as writer:
            for name in ("North", "South"):
                pd.DataFrame(rows).to_excel(writer, sheet_name=name, header=False, index=False, startrow=1)
    found = read(path)
    assert [(one.name, one.stages) for one in found] == [(name, ("old seed", "adult")) for name in ("North", "South")]
    assert_array_equal(found[1].matrix, [[0, 1.234], [0.5, 0.5]])


@pytest.mark.parametrize("cell", ["#DIV/0!", "=1+1", True])
def test_a_broken_workbook_cell_is_never_a_zero(tmp_path, cell):
    book = openpyxl.Workbook()
    book.active.append([0, 2])
    book.active.append([0.5, cell])
    book.save(tmp_path / "plants.xlsx")
    with pytest.raises(InputError, match="cell B2"):
        read(tmp_path / "plants.xlsx")


def test_repeated_cells_of_an_ods_file(write):
    def book(repeats):
        names = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("table", "office"))
        row = '<table:table-row table:number-rows-repeated="{}">'
        row += '<table:table-cell table:number-columns-repeated="{}" {}/></table:table-row>'
        rows = row.format(repeats, repeats, 'office:value="0.5"') + row.format(1_000_000, 16_000, "")
        with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
            archive.writestr("content.xml", f"<a {names}><table:table>{rows}</table:table></a>")
        return write(buffer.getvalue(), "plants.ods")

    assert_array_equal(read(book(2))[0].matrix, np.full((2, 2), 0.5))
    with pytest.raises(InputError, match="limit"):
        read(book(100_000))


@pytest.mark.parametrize(
    ("limit", "text"),
    [
        ("FILE_BYTES", NAMED),
        ("STAGES", LONG),
        ("STAGES", NAMED),
        ("MATRICES", f"A\n{NAMED}B\n{NAMED}"),
        ("TABLE_CELLS", NAMED),
        ("MATRIX_ENTRIES", LONG),
    ],
)
def test_limits(write, monkeypatch, limit, text):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match="above the limit of 1"):
        read(write(text))


def test_unpacked_size_is_limited(tmp_path, monkeypatch):
    openpyxl.Workbook().save(tmp_path / "plants.xlsx")
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100)
    with pytest.raises(InputError, match="unpacked"):
        read(tmp_path / "plants.xlsx")


ENTRY = st.one_of(st.just(0.0), st.floats(1e-9, 1e6).map(lambda x: float(f"{x:.7g}")))


@given(
    data=st.data(),
    size=st.integers(1, 5),
    delimiter=st.sampled_from(",;\t"),
    edges=st.tuples(st.booleans(), st.booleans()),
)
def test_any_matrix_survives_a_round_trip(tmp_path, data, size, delimiter, edges):
    assume(size > 1 or edges[1])  # Alone on its row, '1,5' may be one number or two.
    matrix = np.reshape(data.draw(st.lists(ENTRY, min_size=size**2, max_size=size**2)), (size, size))
    names = [f"size {k} cm" for k in range(size)]
    frame = pd.DataFrame(matrix, names, names)
    frame.to_csv(
        tmp_path / "a.csv",
        sep=delimiter,
        decimal="," if delimiter == ";" else ".",
        header=edges[0],
        index=edges[1],
        float_format="%.6e",
    )
    (one,) = read(tmp_path / "a.csv", read_as=None if all(edges) else "matrix")  # Any numbers, however unlikely.
    assert_allclose(one.matrix, matrix)


PIECES = [
    "0",
    "1",
    "0.5",
    "1,5",
    "2019",
    "-",
    "NA",
    "a",
    "b",
    "from",
    "to",
    "value",
    "kind",
    '"',
    "[",
    "]",
    "# ",
    "%",
    "e9",
    "é",
    " ",
    *",,,;\t\n\n\n",
]


@given(st.one_of(st.lists(st.sampled_from(PIECES), max_size=40).map("".join).map(str.encode), st.binary(max_size=60)))
def test_any_bytes_give_square_matrices_or_an_input_error(write, content):
    with suppress(InputError):
        for one in read(write(content)):
            assert one.matrix.shape == (len(one.stages),) * 2
