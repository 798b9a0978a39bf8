// The table of the fleet, with its filters and its order. Only one page of rows is in the DOM.
//
// The address holds what the table shows, as in report.html?status=upgrade&office=north&sort=-short,
// so that Back, Reload and a bookmark all give the same rows.

const ROWS_PER_PAGE = 25;
const DATE_COLUMNS = ["due", "expires"];
const NO_CHOICE = -1;
// A register that names no office gets no column and no filter for it.
if (!fleet.choices.office.length) {
  document.querySelector("#vessels [data-key=office]").remove();
  document.querySelector("#fleet [name=office]").parentElement.remove();
}
const headers = [...document.querySelectorAll("#vessels th")];
const selects = [...document.querySelectorAll("#fleet .controls select")];
const filters = [byId("search"), ...selects];
const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
const vesselLink = (place) => `#${encodeURIComponent(fleet.id[place])}`;
const sortedHeader = () => headers.find((header) => header.hasAttribute("aria-sort"));
const shownText = (part, total) => say("report.shown").replace("%1", part).replace("%2", total);
// The column by which the table is sorted, after a "-" if it descends. Empty is the order of work.
let sorting = "";
// The places of all vessels in the current order, and of those that pass the filters.
let order = fleet.order;
let matching = [];
let firstShown = 0;

/** Return the name of a vessel's choice in a column, such as "upgrade". */
const choiceName = (key, place) => fleet.choices[key][fleet[key][place]]?.[0];

/** Return a vessel's value in one column: text, a number, a day's number or null. */
function fleetValue(key, place) {
  const value = fleet[key][place];
  return key in fleet.choices ? (fleet.choices[key][value]?.[1] ?? null) : value;
}

/** Say when a vessel must comply. A renewal needs only its date, and "now" needs none. */
function dueCell(place) {
  const [when, text, day] = [choiceName("when", place), fleetValue("when", place), fleet.due[place]];
  if (!when) return "–";
  if (when === "now" || day === null) return text;
  if (when === "decided") return [text, element("small.when", {}, format(day, "until"))];
  return [element("time", {}, dateText(day)), when === "at_latest" && element("small.when", {}, text)];
}

/** Return the text or elements that the table shows for a vessel in one column. */
function fleetCell(key, place) {
  const value = fleetValue(key, place);
  if (key === "id") return element("a", { href: vesselLink(place) }, value);
  if (key === "name") return element("span.name", {}, value);
  if (key === "status") return statusBadge(choiceName("status", place));
  if (key === "due") return dueCell(place);
  if (key in fleet.choices) return value;
  if (key === "short" && fleet.likely[place] !== null)
    return element("small", {}, `${say("report.likely")} ${fleet.likely[place]}`);
  if (value === null) return element("small", {}, say("format.unknown"));
  return key === "expires" ? element("time", {}, dateText(value)) : String(value);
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

/** Show one page of the matching vessels, and put what is shown into the address. */
function showRows(start) {
  firstShown = start < matching.length ? start : 0;
  const rows = matching.slice(firstShown, firstShown + ROWS_PER_PAGE);
  document.querySelector("#vessels tbody").replaceChildren(...rows.map(fleetRow));
  const range = rows.length ? `${firstShown + 1}–${firstShown + rows.length}` : "0";
  byId("shown").textContent = shownText(range, matching.length);
  byId("previous").disabled = firstShown === 0;
  byId("next").disabled = firstShown + ROWS_PER_PAGE >= matching.length;
  byId("clear").disabled = filters.every((filter) => !filter.value);

  const state = filters.map((filter) => [filter.name, filter.value]);
  state.push(["sort", sorting], ["skip", firstShown]);
  const address = new URL(location);
  address.search = new URLSearchParams(state.filter(([, value]) => value));
  if (address.href !== location.href) history.replaceState(null, "", address);
}

/** Return a test of whether the vessel at a place passes a drop-down filter. */
function filterTest(select) {
  const values = fleet[select.name];
  const chosen = fleet.choices[select.name].findIndex(([name]) => name === select.value);
  // A certificate that expires within three months also expires within six.
  if (select.name === "expiring")
    return (place) => values[place] !== NO_CHOICE && values[place] <= chosen;
  return (place) => values[place] === chosen;
}

function applyFilters(start = 0) {
  const tests = selects.filter((select) => select.value).map(filterTest);
  tests.push(searchFor(byId("search").value));
  matching = order.filter((place) => tests.every((test) => test(place)));
  showRows(start);
}

/** Return a comparison of two places. Unknown values go last, whatever the direction. */
function comparison(key, direction) {
  const isText = ["id", "name", "type", "office"].includes(key);
  const values = fleet[key].map((value, place) => {
    if (isText) return fleetValue(key, place) || null;
    // The day of a decided vessel is the end of the decision, which is no deadline.
    return key === "due" && choiceName("when", place) === "decided" ? null : value;
  });
  const compare = isText ? collator.compare : (a, b) => a - b;
  return (a, b) =>
    (values[a] === null) - (values[b] === null) || direction * compare(values[a], values[b]);
}

/** Sort by a column such as "name" or "-short". Any other text gives the order of work. */
function setSorting(wanted) {
  const [key, direction] = wanted.startsWith("-") ? [wanted.slice(1), -1] : [wanted, 1];
  const header = headers.find(({ dataset }) => dataset.key === key);
  sortedHeader()?.removeAttribute("aria-sort");
  header?.setAttribute("aria-sort", direction < 0 ? "descending" : "ascending");
  sorting = header ? wanted : "";
  order = [...fleet.order];
  if (key === "short") order.sort(comparison("likely", direction));
  if (header) order.sort(comparison(key, direction));
}

/** Set the filters, the order and the page to those of the address. */
function showAddressedRows() {
  const wanted = new URLSearchParams(location.search);
  for (const filter of filters) filter.value = wanted.get(filter.name) ?? "";
  // A bookmark may name an office that this run does not have.
  for (const select of selects) if (select.selectedIndex < 0) select.value = "";
  setSorting(wanted.get("sort") ?? "");
  applyFilters(Math.max(0, parseInt(wanted.get("skip")) || 0));
}

/** Fill a drop-down filter. Of the types, it offers those that the fleet has. */
function addOptions(select) {
  const used = new Set(fleet[select.name]);
  const options = fleet.choices[select.name].map(([name, text]) => new Option(text, name));
  if (select.name === "type") {
    const ofFleet = options.filter((_, index) => used.has(index));
    select.append(...ofFleet.sort((a, b) => collator.compare(a.text, b.text)));
  } else select.append(...options);
  if (select.name === "office" && used.has(NO_CHOICE))
    select.add(new Option(say("label.not_given"), "-"));
}

/** Fill the filters, attach the event handlers and show the rows that the address asks for. */
function initFleetTable() {
  selects.forEach(addOptions);
  for (const filter of filters) filter.oninput = () => applyFilters();
  for (const { firstElementChild, dataset } of headers) {
    // A third click returns to the order of work.
    firstElementChild.onclick = () => {
      const steps = [dataset.key, `-${dataset.key}`, ""];
      setSorting(steps[(steps.indexOf(sorting) + 1) % steps.length]);
      applyFilters();
    };
  }
  for (const tile of document.querySelectorAll(".tile")) {
    tile.onclick = () => {
      selects.find((select) => select.name === "status").value = tile.dataset.status;
      applyFilters();
    };
  }
  byId("clear").onclick = () => {
    for (const filter of filters) filter.value = "";
    applyFilters();
  };
  byId("previous").onclick = () => showRows(firstShown - ROWS_PER_PAGE);
  byId("next").onclick = () => showRows(firstShown + ROWS_PER_PAGE);
  byId("export").onclick = exportRows;
  addEventListener("popstate", showAddressedRows);
  showAddressedRows();
}
