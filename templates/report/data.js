// The run's data. pipeline/write/report/packed.py describes a block.

const embedded = (id) => JSON.parse(document.getElementById(id).textContent);
const fleet = embedded("fleet-data");
const common = embedded("common-data");
const unpacked = new Map();

async function unpack(number) {
  const text = atob(document.querySelectorAll("script.block")[number].textContent);
  const packed = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) packed[at] = text.charCodeAt(at);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const buffer = await new Response(stream).arrayBuffer();
  let offset = 0;
  const take = (Type, count) => new Type(buffer.slice(offset, (offset += count * Type.BYTES_PER_ELEMENT)));

  function codes(count, width) {
    const bytes = take(Uint8Array, count * width);
    const found = new Uint32Array(count);
    for (let at = 0, used = 0; at < count; at++) {
      for (let byte = 0; byte < width; byte++) found[at] += bytes[byte * count + at] * 256 ** byte;
      found[at] ||= ++used;
    }
    return found;
  }

  const index = JSON.parse(new TextDecoder().decode(take(Uint8Array, take(Uint32Array, 1)[0])));
  const values = { texts: index.texts, numbers: take(Float64Array, index.numbers) };
  const unread = { texts: codes(index.codes.texts, 4), numbers: codes(index.codes.numbers, 4) };

  function column({ rows, kind, distinct, width }) {
    const own = unread[kind].subarray(0, distinct);
    unread[kind] = unread[kind].subarray(distinct);
    const byRow = width ? codes(rows, width) : null;
    return (row) => {
      const value = values[kind][own[byRow ? byRow[row] - 1 : 0] - 1];
      return Number.isNaN(value) ? null : value;
    };
  }

  return Object.entries(index.tables).map(([name, table]) => ({
    name,
    counts: column(table.counts),
    columns: Object.entries(table.columns).map(([key, entry]) => [key, column(entry)]),
  }));
}

function rowsOf({ counts, columns }, vessel) {
  let first = 0;
  for (let before = 0; before < vessel; before++) first += counts(before);
  return Array.from({ length: counts(vessel) }, (_, at) => {
    const row = Object.fromEntries(columns.map(([key, values]) => [key, values(first + at)]));
    for (const key in row) if (key.endsWith("_high")) row[key] ??= row[key.slice(0, -5)];
    return row;
  });
}

/** All that the run knows of the vessel at this place: its rows of each table. */
async function dossierAt(place) {
  const number = Math.floor(place / common.block);
  if (!unpacked.has(number)) unpacked.set(number, unpack(number));
  const tables = await unpacked.get(number);
  const rows = Object.fromEntries(tables.map((table) => [table.name, rowsOf(table, place % common.block)]));
  const vessel = { ...rows.vessels[0], vessel_id: fleet.id[place], name: fleet.name[place] };
  return {
    ...rows,
    place,
    vessel,
    inputs: { ...vessel, ...rows.inputs[0] },
    hull: rows.hulls[0],
    edition: common.editions[vessel.edition],
    end: (position) => rows.ends.find((end) => end.position === position),
    finding: (code) => rows.findings.find((finding) => finding.code === code),
  };
}

/** The range that the columns `name` and `name_high` hold. */
const span = (row, name, scale = 1) => [row[name], row[`${name}_high`]].map((it) => (it === null ? null : it * scale));

/** The reference of the first of these provisions that the edition has. */
function cite(edition, ...names) {
  const rule = names.map((name) => edition[name]).find(Boolean);
  return rule ? rule.provision.replaceAll("{article}", edition.article) : edition.article;
}
