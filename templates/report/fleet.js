// The table of the fleet. Only one page of rows is ever in the document.

const PAGE = 25;
const FILTERS = ["status", "type", "office"];
const headers = [...document.querySelectorAll("#vessels th")];
const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const searchable = fleet.id.map((id, at) => plain(`${id} ${fleet.name[at]}`));
const addressOf = (at) => `#${encodeURIComponent(fleet.id[at])}`;
const order = [...fleet.order];
let matching = [];
let firstShown = 0;

/** A cell as a workbook would hold it. */
function fleetValue(key, at) {
  const value = fleet[key][at];
  if (key === "type") return fleet.types[value];
  if (key === "office") return fleet.offices[value] ?? "";
  if (key === "status") return format(fleet.statuses[value], "term");
  if (key === "due" && value !== null) return value ? new Date(value * DAY) : say("label.now");
  return value;
}

function fleetCell(key, at) {
  const value = fleetValue(key, at);
  if (key === "id") return element("a", { href: addressOf(at) }, value);
  if (key === "status") return statusMark(fleet.statuses[fleet.status[at]]);
  if (key === "due") return value instanceof Date ? dateText(value / DAY) : (value ?? "–");
  if (key === "short" && fleet.likely[at] !== null) return element("small", {}, `${say("report.likely")} ${fleet.likely[at]}`);
  return value === null ? element("small", {}, say("format.unknown")) : String(value);
}

function fleetRow(at) {
  const cells = headers.map(({ className, dataset }) => element("td", { className }, fleetCell(dataset.key, at)));
  return element("tr", { onclick: (event) => event.target.href || location.assign(addressOf(at)) }, cells);
}

function showRows(start) {
  firstShown = start;
  const rows = matching.slice(start, start + PAGE);
  document.querySelector("#vessels tbody").replaceChildren(...rows.map(fleetRow));
  const range = rows.length ? `${start + 1}–${start + rows.length}` : "0";
  byId("shown").textContent = say("report.shown").replace("%1", range).replace("%2", matching.length);
  byId("previous").disabled = start === 0;
  byId("next").disabled = start + PAGE >= matching.length;
}

function filter() {
  const wanted = plain(byId("search").value.trim());
  const chosen = FILTERS.filter((key) => byId(key).value !== "").map((key) => [fleet[key], Number(byId(key).value)]);
  matching = order.filter((at) => chosen.every(([values, value]) => values[at] === value) && searchable[at].includes(wanted));
  showRows(0);
}

function sortBy(header) {
  const falling = header.getAttribute("aria-sort") === "ascending";
  headers.forEach((other) => other.removeAttribute("aria-sort"));
  header.setAttribute("aria-sort", falling ? "descending" : "ascending");
  const key = header.dataset.key;
  const values = key === "type" ? fleet.type.map((type) => fleet.types[type]) : fleet[key];
  const compare = typeof values[0] === "string" ? collator.compare : (a, b) => a - b;
  // Unknown is not a small number: it goes last either way.
  const by = (list) => (a, b) => (list[a] === null) - (list[b] === null) || (falling ? -1 : 1) * compare(list[a], list[b]);
  if (key === "short") order.sort(by(fleet.likely));
  order.sort(by(values));
  filter();
}

/** Every vessel that the filters leave, on whichever page, in the table's order. */
function exportRows() {
  const keys = [...headers.map((header) => header.dataset.key), "likely"];
  const titles = [...headers.map((header) => header.textContent), heading("likely_shortfall_kg")];
  const rows = matching.map((at) => keys.map((key) => fleetValue(key, at)));
  const type = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
  download(`hawse-${common.asOf}.xlsx`, type, ...workbook(say("report.fleet"), [titles, ...rows]));
}

function startFleet() {
  const offer = (key, text) => [...new Set(fleet[key])].sort((a, b) => a - b).forEach((at) => byId(key).add(new Option(text(at), at)));
  fleet.statuses.forEach((status, at) => byId("status").add(new Option(format(status, "term"), at)));
  offer("type", (at) => fleet.types[at]);
  offer("office", (at) => fleet.offices[at] ?? say("label.not_given"));
  if (!fleet.offices.length) {
    byId("office").parentElement.hidden = true;
    headers.splice(headers.findIndex((header) => header.dataset.key === "office"), 1)[0].remove();
  }
  for (const id of ["search", ...FILTERS]) byId(id).oninput = filter;
  for (const header of headers) header.firstElementChild.onclick = () => sortBy(header);
  for (const tile of document.querySelectorAll(".tile")) {
    tile.onclick = () => {
      byId("status").value = tile.dataset.status;
      filter();
    };
  }
  byId("previous").onclick = () => showRows(firstShown - PAGE);
  byId("next").onclick = () => showRows(firstShown + PAGE);
  byId("export").onclick = exportRows;
  filter();
}
