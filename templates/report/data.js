// Read the run's data, which pipeline/write/report/ embeds in the page.
// A vessel's `place` is its index in each list of `fleet`.

const readJson = (id) => JSON.parse(document.getElementById(id).textContent);
const fleet = readJson("fleet-data");
const common = readJson("common-data");
const inflated = new Map();

/** Return the value in a script element that holds deflated JSON. Each is unpacked only once. */
function readDeflatedJson(id) {
  if (!inflated.has(id)) {
    const text = atob(document.getElementById(id).textContent);
    const bytes = Uint8Array.from(text, (character) => character.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    inflated.set(id, new Response(stream).json());
  }
  return inflated.get(id);
}

/** Return one vessel's rows of a table, each as an object. A table has a list for each column. */
function rowsOf(table, place) {
  const columns = Object.entries(table);
  const row = (index) => Object.fromEntries(columns.map(([name, values]) => [name, values[index]]));
  return table.vessel.flatMap((vessel, index) => (vessel === place ? [row(index)] : []));
}

/** Return all that the report holds of one vessel: its sentences, and its rows of each table. */
async function readDossier(place) {
  const block = await readDeflatedJson(`block-${Math.floor(place / common.vesselsInBlock)}`);
  const rows = Object.fromEntries(
    Object.entries(block.tables).map(([name, table]) => [name, rowsOf(table, place)]),
  );
  const vessel = { ...rows.vessels[0], vessel_id: fleet.id[place], name: fleet.name[place] };
  return {
    ...rows,
    sentences: block.sentences[place % common.vesselsInBlock],
    vessel,
    inputs: { ...vessel, ...rows.inputs[0] },
    hull: rows.hulls[0],
    cells: rows.cells[0],
    addresses: block.addresses,
  };
}
