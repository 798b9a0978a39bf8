// Prepare the survey form for printing on one A4 sheet.

// Room within the margins of survey.css, in CSS pixels.
const [SHEET_WIDTH, SHEET_HEIGHT] = [719, 1030];
const MIN_ZOOM = 0.4;
const CONTROLS = "input, select, textarea";

/** In the copy of the form, replace each control by its answer as text, so that none is cut off. */
function answersAsText(copy, form) {
  const controls = [...form.querySelectorAll(CONTROLS)];
  // An empty form is printed for use on another day, so today's date is left out.
  const isEmpty = controls.every(
    (control) => !control.value || control.name === "visit.surveyed_on",
  );
  copy.querySelectorAll(CONTROLS).forEach((control, index) => {
    const { value, type, selectedOptions } = controls[index];
    const day = type === "date" && value && dateText(Date.parse(value) / MS_PER_DAY);
    control.replaceWith(
      element("i", {}, isEmpty ? "" : (selectedOptions?.[0]?.text ?? (day || value))),
    );
  });
}

/** Remove the fields that have no answer, and the whole part if none has. */
function dropUnanswered(part) {
  const answered = [...part.querySelectorAll(".found > span")].map(
    (cell) => cell.textContent !== "",
  );
  for (const line of part.querySelectorAll(".line"))
    line
      .querySelectorAll(":scope > span")
      .forEach((cell, index) => answered[index] || cell.remove());
  if (!answered.includes(true)) part.remove();
}

/** Turn a part's groups into tables with index most `maxColumns` fields each, under shared headings. */
function asTables(part, maxColumns) {
  const lines = [...part.querySelectorAll(".line")].filter(
    (line, index) => index === 0 || !line.matches(".heads") || line.firstChild.textContent,
  );
  const count = lines[0].children.length - 1;
  const width = Math.ceil(count / Math.ceil(count / maxColumns));
  const row = (line, start) =>
    element(
      "tr",
      { className: line.className },
      [line.firstChild, ...[...line.children].slice(start, start + width)].map((cell) =>
        element("td", {}, [...cell.cloneNode(true).childNodes]),
      ),
    );
  const starts = Array.from({ length: Math.ceil(count / width) }, (_, index) => 1 + index * width);
  part.querySelector(".groups").replaceWith(
    ...starts.map((start) =>
      element(
        "table",
        {},
        lines.map((line) => row(line, start)),
      ),
    ),
  );
  part.open = true;
}

/** Add a copy of the form that only the print stylesheet shows, shrunk to fit the sheet. */
function addPrintSheet(form) {
  const copy = element("div", { id: "survey-sheet" }, [...form.cloneNode(true).children]);
  answersAsText(copy, form);
  for (const unprinted of copy.querySelectorAll(".actions, button")) unprinted.remove();
  dropUnanswered(copy.querySelector(".other-part"));
  for (const part of copy.querySelectorAll(".part"))
    asTables(part, part.matches(".papers-part, .other-part") ? 8 : 16);
  document.body.append(copy);
  copy.style.width = `${copy.scrollWidth}px`;
  // Borders and lines of text keep whole pixels, so a sheet shrinks by less than its zoom.
  let zoom = Math.min(1, SHEET_WIDTH / copy.offsetWidth, SHEET_HEIGHT / copy.offsetHeight);
  do {
    copy.style.zoom = zoom;
    zoom *= 0.98;
  } while (copy.getBoundingClientRect().height > SHEET_HEIGHT && zoom > MIN_ZOOM);
}
