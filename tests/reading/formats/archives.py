"""Workbooks written as raw XML, for what no library will write."""

import zipfile

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def _archive(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def raw_xlsx(folder, *sheets, calculation=""):
    """Its sheets are named s0, s1 and so on."""
    numbers = range(len(sheets))
    listed = "".join(f'<sheet name="s{n}" sheetId="{n + 1}" r:id="r{n}"/>' for n in numbers)
    links = "".join(
        f'<Relationship Id="r{n}" Type="{_LINKS}/worksheet" Target="worksheets/{n}.xml"/>'
        for n in numbers
    )
    members = {
        "_rels/.rels": f'<Relationships><Relationship Id="r" Type="{_LINKS}/officeDocument" '
        'Target="xl/workbook.xml"/></Relationships>',
        "xl/workbook.xml": f'<workbook xmlns="{_MAIN}" xmlns:r="{_LINKS}">'
        f"<sheets>{listed}</sheets><calcPr {calculation}/></workbook>",
        "xl/_rels/workbook.xml.rels": f"<Relationships>{links}</Relationships>",
    }
    for number, rows in enumerate(sheets):
        members[f"xl/worksheets/{number}.xml"] = (
            f'<worksheet xmlns="{_MAIN}" xmlns:x="{_MAIN}">'
            f"<sheetData>{rows}</sheetData></worksheet>"
        )
    return _archive(folder / "raw.xlsx", members)


def raw_ods(folder, *sheets):
    tables = "".join(
        f'<table:table table:name="s{number}">{rows}</table:table>'
        for number, rows in enumerate(sheets)
    )
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest/>",
        "content.xml": f"<office:document-content>{tables}</office:document-content>",
    }
    return _archive(folder / "raw.ods", members)


def ods_row(cells, repeats=1):
    return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'
