// Save the vessels that pass the filters as a workbook. Its second sheet says what the filters were.

/** Return a vessel's value in one column as a cell: text, a number, a Date or null. */
function exportCell(key, place) {
  const value = fleetValue(key, place);
  if (!DATE_COLUMNS.includes(key) || value === null) return value;
  return value === OPEN_END ? dateText(value) : new Date(value * MS_PER_DAY);
}

/** Return the label of each filter that is set, with what it is set to. */
function chosenFilters() {
  return filters
    .filter((filter) => filter.value.trim())
    .map((filter) => [
      filter.previousElementSibling.textContent,
      filter.selectedOptions?.[0].text ?? visible(filter.value),
    ]);
}

function exportRows() {
  const columns = headers.flatMap(({ dataset: { key }, textContent }) => [
    ...(key === "due" ? [["when", say("label.when")]] : []),
    [key, textContent],
  ]);
  columns.push(["likely", heading("likely_shortfall_kg")]);
  const titles = columns.map(([, title]) => title);
  const rows = matching.map((place) => columns.map(([key]) => exportCell(key, place)));

  const chosen = chosenFilters();
  const about = [
    [fleetTitle, null],
    [say("label.vessels"), shownText(matching.length, fleet.id.length)],
    ...(chosen.length ? chosen : [[say("report.filters"), say("report.all")]]),
    [say("report.sorted_by"), sortedHeader()?.textContent ?? say("report.order_of_work")],
  ];
  const nameParts = chosen.flatMap(([, value]) => wordsOf(plainText(value)));
  const name = ["hawse", common.asOf, ...nameParts].join("-").slice(0, 100);
  const sheets = [
    [say("report.fleet"), [titles, ...rows]],
    [say("report.filters"), about],
  ];
  const type = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
  download(`${name}.xlsx`, type, ...workbook(...sheets));
}
