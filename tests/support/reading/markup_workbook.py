"""Writes a workbook as HTML or Excel 2003 XML. LibreOffice's filters lose the parts of a text."""

from datetime import date
from html import escape
from xml.sax.saxutils import quoteattr

from openpyxl.cell.cell import MergedCell
from openpyxl.cell.rich_text import CellRichText

SPACE = "urn:schemas-microsoft-com:office:spreadsheet"


def marked_up(text, font):
    if font.color and font.color.rgb == "FFFFFFFF":
        return f'<Font Color="#FFFFFF">{text}</Font>'
    if font.name == "Wingdings":
        return f'<Font Face="Wingdings">{text}</Font>'
    tag = "S" if font.strike else {"superscript": "Sup", "subscript": "Sub"}.get(font.vertAlign)
    return f"<{tag}>{text}</{tag}>" if tag else text


def content(cell):
    if not isinstance(cell.value, CellRichText):
        return "" if cell.value is None else escape(str(cell.value))
    return "".join(p if isinstance(p, str) else marked_up(p.text, p.font) for p in cell.value)


def rows_of(sheet, written):
    """Each row's cells, `written` with how many more rows and columns they span."""
    spans = {
        merge.start_cell.coordinate: (merge.max_row - merge.min_row, merge.max_col - merge.min_col)
        for merge in sheet.merged_cells.ranges
    }
    for row in sheet.iter_rows():
        own = (cell for cell in row if not isinstance(cell, MergedCell))
        yield "".join(written(cell, *spans.get(cell.coordinate, (0, 0))) for cell in own)


def as_html(book):
    def written(cell, down, across):
        text = marked_up(content(cell).replace("\n", "<br>"), cell.font)
        return f"<td rowspan={down + 1} colspan={across + 1}>{text}"

    return "".join(f"<table><tr>{'<tr>'.join(rows_of(sheet, written))}</table>" for sheet in book)


def as_excel_xml(book):
    styles = {}

    def written(cell, down, across):
        font = (
            f'<Font ss:FontName="{cell.font.name}" ss:StrikeThrough="{cell.font.strike or 0:d}"/>'
        )
        style = f"{font}<NumberFormat ss:Format={quoteattr(cell.number_format)}/>"
        kind = {"n": "Number", "e": "Error"}.get(cell.data_type, "String")
        kind = "DateTime" if isinstance(cell.value, date) else kind
        data = "" if cell.value is None else f'<Data ss:Type="{kind}">{content(cell)}</Data>'
        return (
            f'<Cell ss:Index="{cell.column}" ss:StyleID="{styles.setdefault(style, len(styles))}" '
            f'ss:MergeDown="{down}" ss:MergeAcross="{across}">{data}</Cell>'
        )

    sheets = "".join(
        f'<Worksheet ss:Name="{sheet.title}"><Table>'
        f"<Row>{'</Row><Row>'.join(rows_of(sheet, written))}</Row></Table></Worksheet>"
        for sheet in book
    )
    listed = "".join(f'<Style ss:ID="{number}">{style}</Style>' for style, number in styles.items())
    return (
        f'<Workbook xmlns="{SPACE}" xmlns:ss="{SPACE}"><Styles>{listed}</Styles>{sheets}</Workbook>'
    )
