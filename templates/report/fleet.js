// The table of the fleet: search, filters, sorting and export. Only one page of rows is in the DOM.

const ROWS_PER_PAGE = 25;
const FILTERS = ["status", "type", "office"];
const headers = [...document.querySelectorAll("#vessels th")];
const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
/** Drop accents and capitals, so that "Möwe" matches "mowe". */
const normalised = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const searchable = fleet.id.map((id, place) => normalised(`${id} ${fleet.name[place]}`));
const vesselLink = (place) => `#${encodeURIComponent(fleet.id[place])}`;
// The places of all vessels in the current order, and of those that pass the filters.
const order = [...fleet.order];
let matching = [];
let firstShown = 0;

/** Return a vessel's value in one column, as the export holds it: text, a number, a Date or null. */
function fleetValue(key, place) {
  const value = fleet[key][place];
  if (key === "type") return fleet.types[value];
  if (key === "office") return fleet.offices[value] ?? "";
  if (key === "status") return format(fleet.statuses[value], "term");
  if (key === "due" && value !== null)
    return value ? new Date(value * MS_PER_DAY) : say("label.now");
  return value;
}

/** Return the text or element that the table shows for a vessel in one column. */
function fleetCell(key, place) {
  const value = fleetValue(key, place);
  if (key === "id") return element("a", { href: vesselLink(place) }, value);
  if (key === "status") return statusBadge(fleet.statuses[fleet.status[place]]);
  if (key === "due") return value instanceof Date ? dateText(value / MS_PER_DAY) : (value ?? "–");
  if (key === "short" && fleet.likely[place] !== null)
    return element("small", {}, `${say("report.likely")} ${fleet.likely[place]}`);
  return value === null ? element("small", {}, say("format.unknown")) : String(value);
}

function fleetRow(place) {
  const cells = headers.map(({ className, dataset }) =>
    element("td", { className }, fleetCell(dataset.key, place)),
  );
  return element(
    "tr",
    { onclick: (event) => event.target.href || location.assign(vesselLink(place)) },
    cells,
  );
}

function showRows(start) {
  firstShown = start;
  const rows = matching.slice(start, start + ROWS_PER_PAGE);
  document.querySelector("#vessels tbody").replaceChildren(...rows.map(fleetRow));
  const range = rows.length ? `${start + 1}–${start + rows.length}` : "0";
  byId("shown").textContent = say("report.shown")
    .replace("%1", range)
    .replace("%2", matching.length);
  byId("previous").disabled = start === 0;
  byId("next").disabled = start + ROWS_PER_PAGE >= matching.length;
}

function applyFilters() {
  const query = normalised(byId("search").value.trim());
  const chosen = FILTERS.filter((key) => byId(key).value !== "").map((key) => [
    fleet[key],
    Number(byId(key).value),
  ]);
  matching = order.filter(
    (place) =>
      chosen.every(([values, value]) => values[place] === value) &&
      searchable[place].includes(query),
  );
  showRows(0);
}

function sortBy(header) {
  const descending = header.getAttribute("aria-sort") === "ascending";
  headers.forEach((other) => other.removeAttribute("aria-sort"));
  header.setAttribute("aria-sort", descending ? "descending" : "ascending");
  const key = header.dataset.key;
  const values = key === "type" ? fleet.type.map((type) => fleet.types[type]) : fleet[key];
  const compare = typeof values[0] === "string" ? collator.compare : (a, b) => a - b;
  // Unknown values go last, in whichever direction the column is sorted.
  const comparator = (list) => (a, b) =>
    (list[a] === null) - (list[b] === null) || (descending ? -1 : 1) * compare(list[a], list[b]);
  if (key === "short") order.sort(comparator(fleet.likely));
  order.sort(comparator(values));
  applyFilters();
}

/** Save every vessel that passes the filters as a workbook, in the table's order. */
function exportRows() {
  const keys = [...headers.map((header) => header.dataset.key), "likely"];
  const titles = [...headers.map((header) => header.textContent), heading("likely_shortfall_kg")];
  const rows = matching.map((place) => keys.map((key) => fleetValue(key, place)));
  const type = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
  download(`hawse-${common.asOf}.xlsx`, type, ...workbook(say("report.fleet"), [titles, ...rows]));
}

/** Fill the filters, attach the event handlers and show the first rows. */
function initFleetTable() {
  const addOptions = (key, textOf) => {
    const used = [...new Set(fleet[key])].sort((a, b) => a - b);
    for (const index of used) byId(key).add(new Option(textOf(index), index));
  };
  fleet.statuses.forEach((status, index) =>
    byId("status").add(new Option(format(status, "term"), index)),
  );
  addOptions("type", (index) => fleet.types[index]);
  addOptions("office", (index) => fleet.offices[index] ?? say("label.not_given"));
  if (!fleet.offices.length) {
    byId("office").parentElement.hidden = true;
    headers
      .splice(
        headers.findIndex((header) => header.dataset.key === "office"),
        1,
      )[0]
      .remove();
  }
  for (const id of ["search", ...FILTERS]) byId(id).oninput = applyFilters;
  for (const header of headers) header.firstElementChild.onclick = () => sortBy(header);
  for (const tile of document.querySelectorAll(".tile")) {
    tile.onclick = () => {
      byId("status").value = tile.dataset.status;
      applyFilters();
    };
  }
  byId("previous").onclick = () => showRows(firstShown - ROWS_PER_PAGE);
  byId("next").onclick = () => showRows(firstShown + ROWS_PER_PAGE);
  byId("export").onclick = exportRows;
  applyFilters();
}
