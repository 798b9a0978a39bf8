"""Writes a workbook as xlsb, which no free program does."""

import struct
from datetime import date

from openpyxl.cell.rich_text import CellRichText

from support.reading.containers import zipped

KINDS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
SHIFTS = {"superscript": 1, "subscript": 2}


def record(kind, body=b""):
    def number(value):
        return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + number(value >> 7)

    return number(kind) + number(len(body)) + body


def text(words):
    return struct.pack("<I", len(words)) + words.encode("utf-16-le")


def listed(start, records):
    count = struct.pack("<I", len(records))
    return record(start, count * (2 if start == 159 else 1)) + b"".join(records) + record(start + 1)


def relations(links):
    each = (f'<Relationship Id="{id}" Type="{KINDS}/{k}" Target="{to}"/>' for id, k, to in links)
    space = "http://schemas.openxmlformats.org/package/2006/relationships"
    return f'<Relationships xmlns="{space}">{"".join(each)}</Relationships>'


class Tables:
    """The fonts, formats, styles and texts, each numbered as it is first used."""

    def __init__(self):
        self.fonts, self.formats, self.styles, self.texts = {}, {}, {}, {}

    def font(self, font):
        colour = b"\xff" * 3 if font.color and font.color.rgb == "FFFFFFFF" else bytes(3)
        shift, name = SHIFTS.get(font.vertAlign, 0), font.name if isinstance(font.name, str) else ""
        body = struct.pack("<4H4x", 220, 8 * bool(font.strike), 400, shift)
        body += b"\x05\xff\0\0" + colour + b"\xff\0" + text(name)
        return self.fonts.setdefault(record(43, body), len(self.fonts))

    def style(self, cell):
        code = cell.number_format
        number = 0 if code == "General" else self.formats.setdefault(code, 164 + len(self.formats))
        body = struct.pack("<3H10x", 0, number, self.font(cell.font))
        return self.styles.setdefault(record(47, body), len(self.styles))

    def text(self, cell):
        body = b"\0" + text(str(cell.value))
        if isinstance(cell.value, CellRichText):
            body, at = b"\1" + body[1:] + struct.pack("<I", len(cell.value)), 0
            for part in cell.value:
                body += struct.pack("<HH", at, self.font(getattr(part, "font", cell.font)))
                at += len(str(part))
        return self.texts.setdefault(record(19, body), len(self.texts))

    def cell(self, cell):
        start, value = struct.pack("<II", cell.column - 1, self.style(cell)), cell.value
        if cell.data_type == "e":
            return record(3, start + b"\x2a")
        if isinstance(value, date):
            value = value.toordinal() - date(1899, 12, 30).toordinal()
        if isinstance(value, int | float):
            return record(5, start + struct.pack("<d", value))
        return record(7, start + struct.pack("<I", self.text(cell)))

    def sheet(self, sheet):
        span = struct.pack("<4I", 0, sheet.max_row - 1, 0, sheet.max_column - 1)
        body = record(129) + record(148, span) + record(145)
        for at, row in enumerate(sheet.iter_rows()):
            body += record(0, struct.pack("<IIH3xI", at, 0, 300, 0))
            body += b"".join(self.cell(cell) for cell in row if cell.value is not None)
        merges = [
            record(
                176, struct.pack("<4I", m.min_row - 1, m.max_row - 1, m.min_col - 1, m.max_col - 1)
            )
            for m in sheet.merged_cells.ranges
        ]
        return body + record(146) + listed(177, merges) + record(130)


def as_xlsb(book):
    tables = Tables()
    links = [
        (f"s{at}", "worksheet", f"worksheets/sheet{at}.bin") for at in range(len(book.worksheets))
    ]
    parts = {f"xl/{to}": tables.sheet(sheet) for (*_, to), sheet in zip(links, book, strict=True)}
    names = b"".join(
        record(156, struct.pack("<II", 0, at + 1) + text(f"s{at}") + text(sheet.title))
        for at, sheet in enumerate(book)
    )
    formats = [record(44, struct.pack("<H", n) + text(code)) for code, n in tables.formats.items()]
    styles = listed(615, formats) + listed(611, [*tables.fonts]) + listed(617, [*tables.styles])
    links += [(kind, kind, f"{kind}.bin") for kind in ("styles", "sharedStrings")]
    return zipped(
        parts
        | {
            "[Content_Types].xml": '<Types xmlns="http://schemas.openxmlformats.org/package/2006/'
            'content-types"><Default Extension="bin" ContentType="application/vnd.ms-excel.sheet.'
            'binary.macroEnabled.main"/></Types>',
            "_rels/.rels": relations([("book", "officeDocument", "xl/workbook.bin")]),
            "xl/_rels/workbook.bin.rels": relations(links),
            "xl/workbook.bin": record(131) + record(143) + names + record(144)
            + record(157, bytes(26)) + record(132),
            "xl/styles.bin": record(278) + styles + record(279),
            "xl/sharedStrings.bin": listed(159, [*tables.texts]),
        }
    )  # fmt: skip
