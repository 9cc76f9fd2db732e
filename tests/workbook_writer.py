"""ODS and XLSX files from their XML, so that tests can write what a spreadsheet program would not."""

import io
import zipfile

import openpyxl

_NAMES = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("table", "office", "text"))


def zipped(parts):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 1)
    return buffer.getvalue()


def cell(value="", repeats=1):
    stored, text = ("", value) if isinstance(value, str) else (f'office:value="{value!r}"', "")
    start = f'<table:table-cell table:number-columns-repeated="{repeats}" {stored}>'
    return f"{start}<text:p>{text}</text:p></table:table-cell>"


def row(cells="", repeats=1):
    return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'


def content(*sheets, name="plot", prologue=""):
    tables = "".join(f'<table:table table:name="{name}">{rows}</table:table>' for rows in sheets)
    return f"{prologue}<office:document {_NAMES}>{tables}</office:document>"


def ods(*sheets, **options):
    return zipped({"content.xml": content(*sheets, **options)})


def xlsx(rows, shared="", prologue=""):
    openpyxl.Workbook().save(buffer := io.BytesIO())
    with zipfile.ZipFile(buffer) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    names = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(
        "<Override", f'<Override PartName="/xl/strings.xml" ContentType="{kind}"/><Override', 1
    )
    parts["xl/strings.xml"] = f"<sst {names}><si><t>{shared}</t></si></sst>"
    parts["xl/worksheets/sheet1.xml"] = f"{prologue}<worksheet {names}><sheetData>{rows}</sheetData></worksheet>"
    return zipped(parts)
