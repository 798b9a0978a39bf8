// List the cases of a kind of data problem when the reader opens its line.

const CASES_AT_A_TIME = 100;

function problemRow([id, source, message]) {
  const vessel = id && element("a", { href: `#${encodeURIComponent(id)}` }, id);
  const cells = [vessel, visible(source), message];
  return element(
    "tr",
    {},
    cells.map((cell) => element("td", {}, cell)),
  );
}

async function listCases(details, index) {
  const cases = (await readDeflatedJson("quality-data"))[index];
  const table = scrollingTable([say("label.id"), label("source"), label("message")], []);
  const body = table.querySelector("tbody");
  const more = element("button", { type: "button", onclick: addRows });
  function addRows() {
    const shown = body.rows.length;
    body.append(...cases.slice(shown, shown + CASES_AT_A_TIME).map(problemRow));
    const count = cases.length - body.rows.length;
    more.textContent = say("report.show_more", { count });
    more.hidden = count === 0;
  }
  addRows();
  details.append(table, more);
}

function initDataQuality() {
  document.querySelectorAll("#quality details").forEach((details, index) => {
    details.addEventListener("toggle", () => listCases(details, index), { once: true });
  });
}
