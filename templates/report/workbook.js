// Write a table as an xlsx file. In CSV an ENI would lose its first zero, and a name might run as a formula.

const SCHEMAS = "http://schemas.openxmlformats.org";
const EXCEL_DAY_OF_1970 = 25569;
const CRC_TABLE = Array.from({ length: 256 }, (_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = byte & 1 ? 0xedb88320 ^ (byte >>> 1) : byte >>> 1;
  return byte;
});
const crc32 = (bytes) =>
  ~bytes.reduce((crc, byte) => CRC_TABLE[(crc ^ byte) & 255] ^ (crc >>> 8), -1);
const uint32Bytes = (...values) => new Uint8Array(Uint32Array.from(values).buffer);
const uint16Bytes = (...values) => new Uint8Array(Uint16Array.from(values).buffer);
const byteCount = (pieces) => pieces.reduce((sum, piece) => sum + piece.length, 0);
// Excel counts UTF-16 units, as JavaScript does. Half of a surrogate pair must not be left over.
const withinLimit = (text) => text.slice(0, 32_767).replace(/[\ud800-\udbff]$/, "");
const xmlText = (text) =>
  text.replace(/[&<>"]|_(?=x[\da-f]{4}_)/gi, (found) =>
    found === "_" ? "_x005F_" : `&#${found.charCodeAt(0)};`,
  );

/** Return the byte arrays of an uncompressed zip archive. `files` has a text for each name. */
function zip(files) {
  const [members, directory] = [[], []];
  for (const file of Object.entries(files)) {
    const [name, data] = file.map((text) => new TextEncoder().encode(text));
    const header = [
      uint16Bytes(20, 0, 0, 0, 33),
      uint32Bytes(crc32(data), data.length, data.length),
      uint16Bytes(name.length, 0),
    ];
    directory.push(
      uint32Bytes(0x02014b50),
      uint16Bytes(20),
      ...header,
      uint16Bytes(0, 0, 0),
      uint32Bytes(0, byteCount(members)),
      name,
    );
    members.push(uint32Bytes(0x04034b50), ...header, name, data);
  }
  const count = Object.keys(files).length;
  const end = [
    uint32Bytes(0x06054b50),
    uint16Bytes(0, 0, count, count),
    uint32Bytes(byteCount(directory), byteCount(members)),
    uint16Bytes(0),
  ];
  return [...members, ...directory, ...end];
}

function cellXml(value, isHeader) {
  if (isUnknown(value)) return "<c/>";
  if (typeof value === "number") return `<c><v>${value}</v></c>`;
  if (value instanceof Date) return `<c s="2"><v>${value / MS_PER_DAY + EXCEL_DAY_OF_1970}</v></c>`;
  return `<c t="inlineStr" s="${Number(isHeader)}"><is><t xml:space="preserve">${xmlText(withinLimit(value))}</t></is></c>`;
}

/**
 * Return the byte arrays of an xlsx file. Each sheet is a pair of its title and its rows.
 * The first row is the header. A cell is text, a number, a Date or null.
 */
function workbook(...sheets) {
  const main = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
  const related = `${SCHEMAS}/officeDocument/2006/relationships`;
  const links = (...pairs) =>
    `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${pairs
      .map(
        ([type, target], index) =>
          `<Relationship Id="id${index}" Type="${related}/${type}" Target="${target}"/>`,
      )
      .join("")}</Relationships>`;
  const typed = (part, type) =>
    `<Override PartName="/xl/${part}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;
  const sheetXml = (rows) => {
    const lines = rows.map(
      (cells, index) => `<row>${cells.map((cell) => cellXml(cell, index === 0)).join("")}</row>`,
    );
    return `<worksheet ${main}><cols><col min="1" max="${rows[0].length}" width="24" customWidth="1"/></cols>
      <sheetData>${lines.join("")}</sheetData></worksheet>`;
  };
  const parts = sheets.map((_, index) => `sheet${index + 1}`);
  const entries = sheets.map(
    ([title], index) =>
      `<sheet name="${xmlText(title)}" sheetId="${index + 1}" r:id="id${index}"/>`,
  );
  return zip({
    "[Content_Types].xml": `<Types xmlns="${SCHEMAS}/package/2006/content-types">
      <Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
      ${typed("workbook", "sheet.main")}${parts.map((part) => typed(part, "worksheet")).join("")}${typed("styles", "styles")}</Types>`,
    "_rels/.rels": links(["officeDocument", "xl/workbook.xml"]),
    "xl/_rels/workbook.xml.rels": links(
      ...parts.map((part) => ["worksheet", `${part}.xml`]),
      ["styles", "styles.xml"],
    ),
    "xl/workbook.xml": `<workbook ${main} xmlns:r="${related}">
      <sheets>${entries.join("")}</sheets></workbook>`,
    "xl/styles.xml": `<styleSheet ${main}>
      <numFmts><numFmt numFmtId="164" formatCode="${xmlText(words["format.excel_date"])}"/></numFmts>
      <fonts><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
      <fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
      <borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs>
      <cellXfs><xf/><xf fontId="1" applyFont="1"/><xf numFmtId="164" applyNumberFormat="1"/></cellXfs>
      <cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`,
    ...Object.fromEntries(sheets.map(([, rows], at) => [`xl/${parts[at]}.xml`, sheetXml(rows)])),
  });
}
