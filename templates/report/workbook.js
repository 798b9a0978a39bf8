// A table as a workbook. In CSV an ENI would lose its first zero, and a name might run as a formula.

const OFFICE = "http://schemas.openxmlformats.org";
const CRC_TABLE = Array.from({ length: 256 }, (_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = byte & 1 ? 0xedb88320 ^ (byte >>> 1) : byte >>> 1;
  return byte;
});
const crc32 = (bytes) => ~bytes.reduce((crc, byte) => CRC_TABLE[(crc ^ byte) & 255] ^ (crc >>> 8), -1);
const words32 = (...values) => new Uint8Array(Uint32Array.from(values).buffer);
const words16 = (...values) => new Uint8Array(Uint16Array.from(values).buffer);
const byteCount = (pieces) => pieces.reduce((sum, piece) => sum + piece.length, 0);
const xmlText = (text) => text.replace(/[&<>"]|_(?=x[\da-f]{4}_)/gi, (it) => (it === "_" ? "_x005F_" : `&#${it.charCodeAt(0)};`));

/** The pieces of a zip archive, stored without compression. */
function zip(files) {
  const [members, directory] = [[], []];
  for (const file of Object.entries(files)) {
    const [name, data] = file.map((text) => new TextEncoder().encode(text));
    const facts = [words16(20, 0, 0, 0, 33), words32(crc32(data), data.length, data.length), words16(name.length, 0)];
    directory.push(words32(0x02014b50), words16(20), ...facts, words16(0, 0, 0), words32(0, byteCount(members)), name);
    members.push(words32(0x04034b50), ...facts, name, data);
  }
  const count = Object.keys(files).length;
  const end = [words32(0x06054b50), words16(0, 0, count, count), words32(byteCount(directory), byteCount(members)), words16(0)];
  return [...members, ...directory, ...end];
}

function cellXml(value, isHead) {
  if (isUnknown(value)) return "<c/>";
  if (typeof value === "number") return `<c><v>${value}</v></c>`;
  if (value instanceof Date) return `<c s="2"><v>${value / DAY + 25569}</v></c>`;
  return `<c t="inlineStr" s="${Number(isHead)}"><is><t xml:space="preserve">${xmlText(value)}</t></is></c>`;
}

/** The pieces of an xlsx file. The first row is the header; a cell is text, a number, a Date or null. */
function workbook(title, rows) {
  const main = `xmlns="${OFFICE}/spreadsheetml/2006/main"`;
  const related = `${OFFICE}/officeDocument/2006/relationships`;
  const links = (...pairs) => `<Relationships xmlns="${OFFICE}/package/2006/relationships">${pairs.map(([type, target]) =>
    `<Relationship Id="${type}" Type="${related}/${type}" Target="${target}"/>`).join("")}</Relationships>`;
  const typed = (part, type) =>
    `<Override PartName="/xl/${part}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;
  const lines = rows.map((cells, at) => `<row>${cells.map((cell) => cellXml(cell, at === 0)).join("")}</row>`);
  return zip({
    "[Content_Types].xml": `<Types xmlns="${OFFICE}/package/2006/content-types">
      <Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
      ${typed("workbook", "sheet.main")}${typed("sheet", "worksheet")}${typed("styles", "styles")}</Types>`,
    "_rels/.rels": links(["officeDocument", "xl/workbook.xml"]),
    "xl/_rels/workbook.xml.rels": links(["worksheet", "sheet.xml"], ["styles", "styles.xml"]),
    "xl/workbook.xml": `<workbook ${main} xmlns:r="${related}">
      <sheets><sheet name="${xmlText(title)}" sheetId="1" r:id="worksheet"/></sheets></workbook>`,
    "xl/styles.xml": `<styleSheet ${main}>
      <numFmts><numFmt numFmtId="164" formatCode="${xmlText(words["format.excel_date"])}"/></numFmts>
      <fonts><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
      <fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
      <borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs>
      <cellXfs><xf/><xf fontId="1" applyFont="1"/><xf numFmtId="164" applyNumberFormat="1"/></cellXfs>
      <cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`,
    "xl/sheet.xml": `<worksheet ${main}><cols><col min="1" max="${rows[0].length}" width="20" customWidth="1"/></cols>
      <sheetData>${lines.join("")}</sheetData></worksheet>`,
  });
}
