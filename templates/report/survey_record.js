// Validate the survey form and turn it into the JSON that a run reads. The JSON holds only what
// somebody typed, and the keys that say which row each value is about.

const NUMBER = /^-?\d+([.,]\d+)?$/;
// "1.250" and "1,250" can each mean 1250 or 1.25.
const AMBIGUOUS_NUMBER = /^[1-9]\d{0,2}[.,]\d{3}$/;

/** An answer that cannot be saved. The form shows the message and marks the control. */
class InvalidAnswer extends Error {
  constructor(control, key, facts) {
    super(labelled(control.title, say(`survey.${key}`, facts)));
    this.control = control;
  }
}

/** Parse a control's text as a number, and check it against the field's range. */
function parseNumber(control, name, table) {
  const text = control.value.replace(/(?<=\d)\s(?=\d{3}\b)/g, "").trim();
  if (!NUMBER.test(text)) throw new InvalidAnswer(control, "no_number");
  if (AMBIGUOUS_NUMBER.test(text)) throw new InvalidAnswer(control, "ambiguous");
  const { kind, range } = common.fields[name];
  const [number, [least, most]] = [
    Number(text.replace(",", ".")),
    common.tables[table].ranges[name] ?? range,
  ];
  if (["count", "year"].includes(kind) && !Number.isInteger(number))
    throw new InvalidAnswer(control, "no_whole_number");
  if (number < least || number > most)
    throw new InvalidAnswer(control, "out_of_range", { least, most });
  return number;
}

/** Parse a measurement: "yes" or "no" if its check is a question, and otherwise a number. */
function parseMeasurement(control, check) {
  if (common.fields[check]?.kind !== "flag")
    return parseNumber(control, check || "value", "measurements");
  const answer = ["yes", "no"].find((word) =>
    [word, normalised(say(`format.${word}`))].includes(normalised(control.value.trim())),
  );
  if (!answer) throw new InvalidAnswer(control, "no_answer");
  return answer;
}

function parseValue(name, { controls, table }) {
  const control = controls[name];
  if (name === "value") return parseMeasurement(control, controls.check.value);
  if (common.fields[name].kind === "flag") return control.value === "true";
  return isNumber(name) ? parseNumber(control, name, table) : control.value.trim();
}

/** Return the fields that must be filled in, or a run would misread or drop the row. */
function requiredFields(typed, table) {
  // Without a type, a new anchor would get the type and the reduction from an older survey.
  if (table === "anchors") return "mass_kg" in typed ? ["anchor_type"] : [];
  return (
    {
      formations: ["formation"],
      couplings: ["joint"],
      decisions: ["decision"],
      measurements: ["check", "value"],
    }[table] ?? []
  );
}

/** Return the row for one line of the form, or null if nothing is typed in it. */
function parseRow(line) {
  const names = Object.keys(line.controls).filter((name) => line.controls[name].value.trim());
  if (!names.length) return null;
  const row = {
    ...line.keys,
    ...Object.fromEntries(names.map((name) => [name, parseValue(name, line)])),
  };
  const missing = requiredFields(row, line.table).find((name) => !(name in row));
  if (missing) throw new InvalidAnswer(line.controls[missing], "needed");
  return row;
}

/** Check the date of the survey, and that the number of anchors agrees with those listed. */
function validateRecord(record, controls) {
  if (!record.surveyed_on) throw new InvalidAnswer(controls.surveyed_on, "needed");
  if (record.surveyed_on > localTime().slice(0, 10))
    throw new InvalidAnswer(controls.surveyed_on, "in_future");
  for (const position of ["bow", "stern"]) {
    const [name, listed] = [
      `${position}_anchor_count`,
      record.anchors?.filter((anchor) => anchor.position === position).length,
    ];
    if (listed && record[name] !== listed)
      throw new InvalidAnswer(controls[name], "count_differs", { listed });
  }
}

/** Return the survey as one record, or throw an InvalidAnswer for the first faulty field. */
function surveyRecord(vessel, lines) {
  const record = {
    hawse_survey: 1,
    ...(vessel.eni === vessel.vessel_id ? { eni: vessel.eni } : { vessel_id: vessel.vessel_id }),
  };
  for (const line of lines) {
    const row = parseRow(line);
    if (line.table === "vessels") Object.assign(record, row);
    else if (row) (record[line.table] ??= []).push(row);
  }
  validateRecord(record, lines[0].controls);
  return record;
}

/** Name the file by vessel, date and time of saving, so that no survey overwrites another. */
function surveyFileName(vessel, record) {
  const now = localTime().replace(/\D/g, "");
  const isToday = record.surveyed_on === localTime().slice(0, 10);
  return `survey-${vessel.vessel_id}-${record.surveyed_on}-${isToday ? now.slice(8) : now}.json`;
}
