// Create DOM elements. Strings are added as text nodes, so a user's text never becomes markup.

const byId = (id) => document.getElementById(id);

/** Create an element. `tag` may carry classes, as in "p.help". Children that are false or null are left out. */
function element(tag, properties = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const created = Object.assign(document.createElement(name), properties);
  created.classList.add(...classes);
  created.append(...children.flat().filter((child) => child !== false && !isUnknown(child)));
  return created;
}

const button = (key, onclick, properties) =>
  element("button", { type: "button", onclick, ...properties }, say(key));
const statusBadge = (status) => element(`span.status.${status}`, {}, format(status, "term"));

/** Create a table that scrolls sideways on a narrow screen. */
function scrollingTable(headings, rows) {
  const tableRow = (tag, cells) =>
    element(
      "tr",
      {},
      cells.map((cell) => element(tag, {}, cell)),
    );
  const body = element(
    "tbody",
    {},
    rows.map((cells) => tableRow("td", cells)),
  );
  return element(
    "div.sideways",
    {},
    element("table", {}, element("thead", {}, tableRow("th", headings)), body),
  );
}

/** Let the browser save the content as a file. */
function download(name, type, ...content) {
  const href = URL.createObjectURL(new Blob(content, { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
