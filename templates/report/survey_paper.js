// The survey form on one A4 sheet. Each answer becomes text, so that none is cut off.

// Room within the margins of survey.css, in CSS pixels.
const [SHEET_WIDTH, SHEET_HEIGHT] = [719, 1030];
const LEAST_ZOOM = 0.4;
const CONTROLS = "input, select, textarea";

function answersAsText(copy, form) {
  const controls = [...form.querySelectorAll(CONTROLS)];
  // A form that is printed empty is for another day than today.
  const isEmpty = controls.every((control) => !control.value || control.name === "visit.surveyed_on");
  copy.querySelectorAll(CONTROLS).forEach((control, at) => {
    const { value, type, selectedOptions } = controls[at];
    const day = type === "date" && value && dateText(Date.parse(value) / DAY);
    control.replaceWith(element("i", {}, isEmpty ? "" : (selectedOptions?.[0]?.text ?? (day || value))));
  });
}

/** Of the other fields, only those that are filled in. */
function dropUnanswered(part) {
  const answered = [...part.querySelectorAll(".found > span")].map((cell) => cell.textContent !== "");
  for (const line of part.querySelectorAll(".line")) line.querySelectorAll(":scope > span").forEach((cell, at) => answered[at] || cell.remove());
  if (!answered.includes(true)) part.remove();
}

/** All groups of a part under one row of headings, in as many tables as its fields need. */
function asTables(part, across) {
  const lines = [...part.querySelectorAll(".line")].filter((line, at) => at === 0 || !line.matches(".heads") || line.firstChild.textContent);
  const count = lines[0].children.length - 1;
  const width = Math.ceil(count / Math.ceil(count / across));
  const row = (line, start) => element("tr", { className: line.className },
    [line.firstChild, ...[...line.children].slice(start, start + width)].map((cell) => element("td", {}, [...cell.cloneNode(true).childNodes])));
  const starts = Array.from({ length: Math.ceil(count / width) }, (_, at) => 1 + at * width);
  part.querySelector(".groups").replaceWith(...starts.map((start) => element("table", {}, lines.map((line) => row(line, start)))));
  part.open = true;
}

function toPaper(form) {
  const copy = element("div", { id: "survey-sheet" }, [...form.cloneNode(true).children]);
  answersAsText(copy, form);
  for (const unprinted of copy.querySelectorAll(".actions, button")) unprinted.remove();
  dropUnanswered(copy.querySelector(".other-part"));
  for (const part of copy.querySelectorAll(".part")) asTables(part, part.matches(".papers-part, .other-part") ? 8 : 16);
  document.body.append(copy);
  copy.style.width = `${copy.scrollWidth}px`;
  // Borders and lines of text keep whole pixels, so a sheet shrinks by less than its zoom.
  let zoom = Math.min(1, SHEET_WIDTH / copy.offsetWidth, SHEET_HEIGHT / copy.offsetHeight);
  do {
    copy.style.zoom = zoom;
    zoom *= 0.98;
  } while (copy.getBoundingClientRect().height > SHEET_HEIGHT && zoom > LEAST_ZOOM);
}
