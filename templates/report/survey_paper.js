// Prepare the survey form for printing. It takes as many A4 sheets as it needs to stay writable.

const CONTROLS = "input, select, textarea";
const FOLDED_IF_UNUSED = ".formations-part, .couplings-part, .option-part, .anchors-part details";
const MOST_COLUMNS = 6;
// A longer list of choices is left as an empty cell.
const MOST_TICK_BOXES = 4;

/** Return a control's answer as text, or else a box to tick for each of a few choices. */
function printedAnswer({ value, type, options, selectedOptions }) {
  if (value && type === "date") return dateText(Date.parse(value) / MS_PER_DAY);
  if (value) return selectedOptions?.[0].text ?? value;
  const choices = [...(options ?? [])].filter((option) => option.value);
  if (choices.length > MOST_TICK_BOXES) return "";
  return choices.map((option) => element("span.choice", {}, `☐${NBSP}${option.text}`));
}

/** In the copy of the form, replace each control by its answer as text, so that none is cut off. */
function answersAsText(copy, form) {
  const controls = [...form.querySelectorAll(CONTROLS)];
  copy.querySelectorAll(CONTROLS).forEach((control, index) => {
    const tag = controls[index].value ? "i.answer" : "i";
    control.replaceWith(element(tag, {}, printedAnswer(controls[index])));
  });
}

/** Remove the fields that have no answer, and the whole part if none has. */
function dropUnanswered(part) {
  const cells = [...part.querySelectorAll(".found > span")];
  const answered = cells.map((cell) => cell.querySelector(".answer") !== null);
  for (const line of part.querySelectorAll(".line"))
    line
      .querySelectorAll(":scope > span")
      .forEach((cell, index) => answered[index] || cell.remove());
  if (!answered.includes(true)) part.remove();
}

/** Return a cell of a line as a table cell, which keeps the line's kind as its class. */
const printedCell = (line, index) =>
  element("td", { className: line.className }, [...line.children[index].cloneNode(true).childNodes]);

/** Return the anchors of one end as they stand on the screen: a row for each field. */
function uprightTable(group) {
  const lines = [...group.children];
  const [heads, ...rows] = [...lines[0].children].map((_, index) =>
    element(
      "tr",
      {},
      lines.map((line) => printedCell(line, index)),
    ),
  );
  return element("table.upright", {}, element("thead", {}, heads), element("tbody", {}, rows));
}

/** Return a part's groups as tables with a column for each field, under headings that repeat. */
function crossTables(groups) {
  const heads = groups[0].firstChild;
  // A field that no line asks for is a key, which the first cell of each row shows.
  const isAskedIn = (group, index) => group.lastChild.children[index].querySelector("i");
  const asked = [...Array(heads.children.length).keys()].filter((index) =>
    groups.some((group) => isAskedIn(group, index)),
  );
  const width = Math.ceil(asked.length / Math.ceil(asked.length / MOST_COLUMNS));
  const table = (columns) => {
    const row = (line) => {
      const cells = [0, ...columns].map((index) => printedCell(line, index));
      const { subject } = line.parentElement.dataset;
      if (subject && line.matches(".found")) cells[0].textContent = subject;
      return element("tr", {}, cells);
    };
    const isPrinted = (line) =>
      line.matches(".found") || columns.some((index) => line.children[index].textContent);
    const body = (group) =>
      element("tbody", {}, [...group.children].slice(1).filter(isPrinted).map(row));
    return element("table", {}, element("thead", {}, row(heads)), groups.map(body));
  };
  return Array.from({ length: Math.ceil(asked.length / width) }, (_, index) =>
    table(asked.slice(index * width, (index + 1) * width)),
  );
}

/** Return one part of the form for paper: its title and advice, and then its tables. */
function printedPart(part) {
  const groups = [...part.querySelectorAll(".group")];
  const tables = part.matches(".anchors-part") ? groups.map(uprightTable) : crossTables(groups);
  const title = element("h3", {}, part.querySelector("summary").textContent);
  const opening = element("div.together", {}, title, part.querySelector(".help"));
  // A table of many formations runs on over the sheets. Any other stays with its title.
  if (groups.length <= 2) opening.append(...tables.splice(0, 1));
  return element("div", {}, opening, tables);
}

/** Add a copy of the form that only the print stylesheet shows. Each sheet names the vessel. */
function addPrintSheet(form) {
  const copy = form.cloneNode(true);
  answersAsText(copy, form);
  for (const unprinted of copy.querySelectorAll(".actions, button")) unprinted.remove();
  dropUnanswered(copy.querySelector(".other-part"));
  // What is folded away does not apply to this vessel, such as formations if it does not push.
  for (const folded of copy.querySelectorAll(FOLDED_IF_UNUSED)) if (!folded.open) folded.remove();
  for (const part of copy.querySelectorAll(".part")) part.replaceWith(printedPart(part));
  // Browsers repeat the head of a table on each sheet.
  const [title, ...content] = copy.children;
  const section = (tag, cell) => element(tag, {}, element("tr", {}, element("td", {}, cell)));
  const frame = element("table.frame", {}, section("thead", title), section("tbody", content));
  document.body.append(element("div", { id: "survey-sheet" }, frame));
}
