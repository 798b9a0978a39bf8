// Making elements. Whatever is no element goes in as text, so a user's text is never markup.

const byId = (id) => document.getElementById(id);

/** `tag` may carry classes, as in "p.help". Children that are false or null are left out. */
function element(tag, properties = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const made = Object.assign(document.createElement(name), properties);
  made.classList.add(...classes);
  made.append(...children.flat().filter((child) => child !== false && !isUnknown(child)));
  return made;
}

const button = (key, onclick, properties) => element("button", { type: "button", onclick, ...properties }, say(key));
const statusMark = (status) => element(`span.status.${status}`, {}, format(status, "term"));

function table(heads, rows) {
  const line = (tag, cells) => element("tr", {}, cells.map((cell) => element(tag, {}, cell)));
  const body = element("tbody", {}, rows.map((cells) => line("td", cells)));
  return element("div.sideways", {}, element("table", {}, element("thead", {}, line("th", heads)), body));
}

function download(name, type, ...content) {
  const href = URL.createObjectURL(new Blob(content, { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
