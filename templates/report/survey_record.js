// Validate the survey form and turn it into the JSON that a run reads. The JSON holds what
// somebody typed, the keys that say which row each value is about, and for each anchor the values on
// record. pipeline/read/formats/survey_gear.py puts the two together.

const SURVEY_FORMAT = 2;
// A date from before this year is a slip, such as the year 0026 for "26".
const FIRST_YEAR = "2000";
const NUMBER = /^-?\d+([.,]\d+)?$/;
// "1.250" and "1,250" can each mean 1250 or 1.25.
const AMBIGUOUS_NUMBER = /^[1-9]\d{0,2}[.,]\d{3}$/;
// The fields of a formation on which its smaller section depends.
const SECTION_INPUTS = ["length_m", "breadth_m", "draught_m", "deadweight_t", "downstream"];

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
function requiredFields(row, { table, recorded }) {
  if (table !== "anchors")
    return (
      {
        formations: ["formation"],
        couplings: ["joint"],
        decisions: ["decision"],
        measurements: ["check", "value"],
      }[table] ?? []
    );
  if (row.anchor_change === "removed") return [];
  const isNewAnchor = row.anchor_change === "replaced" || (!recorded && "mass_kg" in row);
  const strength = "chain_mm" in row ? "chain_grade" : "chain_kn";
  return [
    ...(isNewAnchor ? ["mass_kg", "anchor_type"] : []),
    ...(row.chain_change === "replaced" ? ["chain_m", "chain_kn" in row ? "chain_kn" : strength] : []),
  ];
}

const typedNames = (line) =>
  Object.keys(line.controls).filter((name) => line.controls[name].value.trim());

/** Return the row for one line of the form, or null if nothing is typed in it. */
function parseRow(line) {
  const names = typedNames(line);
  if (!names.length) return null;
  const row = {
    ...line.keys,
    ...Object.fromEntries(names.map((name) => [name, parseValue(name, line)])),
  };
  const missing = requiredFields(row, line).find((name) => !(name in row));
  if (missing) throw new InvalidAnswer(line.controls[missing], "needed");
  return line.recorded ? { ...row, recorded: line.recorded } : row;
}

/** Check that each piece of an anchor on record has an answer that fits what is typed. */
function validateAnswers({ controls, recorded, pieces }, row) {
  if (row?.anchor_change === "removed") return;
  for (const [answerField, names] of Object.entries(pieces)) {
    if (!names.some((name) => name in recorded)) continue;
    const [answer, control] = [row?.[answerField], controls[answerField]];
    if (!answer) throw new InvalidAnswer(control, "say_which");
    const typed = names.filter((name) => name in row);
    const differs = typed.some((name) => name in recorded && row[name] !== recorded[name]);
    if (answer === "as_recorded" && differs) throw new InvalidAnswer(control, "say_why");
    if (answer === "corrected" && !typed.length) throw new InvalidAnswer(control, "no_correction");
  }
}

/** Check the anchors of one end: once one is surveyed, all of them must be accounted for. */
function validateEnd(position, rows, record, visit) {
  const atEnd = [...rows].filter(([line]) => line.keys.position === position);
  if (!atEnd.some(([, row]) => row)) return;
  const onRecord = atEnd.filter(([line]) => line.recorded);
  for (const [line, row] of onRecord) validateAnswers(line, row);
  const name = `${position}_anchor_count`;
  const listed = atEnd.filter(([, row]) => row && row.anchor_change !== "removed").length;
  // With no anchors on record, only the count shows that none was forgotten.
  const count = record[name] ?? (onRecord.length ? listed : null);
  if (count !== listed) throw new InvalidAnswer(visit[name], "count_differs", { listed });
}

/**
 * Check that each formation can float its load at the smaller section. If the survey changes the
 * stern anchors or the formation, only the next run knows that section, and checks the load.
 */
function validateLoads(rows, record) {
  const isChanged = (anchor) => anchor.position === "stern" && anchor.anchor_change !== "as_recorded";
  if (record.anchors?.some(isChanged)) return;
  for (const [{ table, source, controls }, row] of rows) {
    if (table !== "formations" || !source || !row) continue;
    if (SECTION_INPUTS.some((name) => name in row && row[name] !== source[name])) continue;
    for (const way of ["down", "up"]) {
      const most = source[`restricted_${way}`] * source.length_m;
      if (most > 0 && row[`load_${way}_t`] > most + 1e-6)
        throw new InvalidAnswer(controls[`load_${way}_t`], "cannot_float", { most });
    }
  }
}

function validateDate(day, control) {
  if (!day) throw new InvalidAnswer(control, "needed");
  if (day < FIRST_YEAR) throw new InvalidAnswer(control, "too_old");
  if (new Date(day) > new Date(localTime().slice(0, 10)) || day.length > 10)
    throw new InvalidAnswer(control, "in_future");
}

/** Return whether the form has more in it than the date and the surveyor's name. */
const hasAnswers = (lines) =>
  lines.flatMap(typedNames).some((name) => !["surveyed_on", "surveyor"].includes(name));

/**
 * Return the survey as one record, or throw an InvalidAnswer for the first faulty field.
 * `firstSavedAt` is given if this form was saved before. The run then drops the earlier saves.
 */
function surveyRecord(vessel, lines, firstSavedAt) {
  const now = new Date().toISOString();
  const record = {
    hawse_survey: SURVEY_FORMAT,
    ...(vessel.eni === vessel.vessel_id ? { eni: vessel.eni } : { vessel_id: vessel.vessel_id }),
    form_saved_at: now,
    form_first_saved_at: firstSavedAt ?? now,
  };
  const rows = new Map(lines.map((line) => [line, parseRow(line)]));
  for (const [line, row] of rows) {
    if (line.table === "vessels") Object.assign(record, row);
    else if (row) (record[line.table] ??= []).push(row);
  }
  const visit = lines[0].controls;
  validateDate(record.surveyed_on, visit.surveyed_on);
  for (const position of ["bow", "stern"]) validateEnd(position, rows, record, visit);
  validateLoads(rows, record);
  return record;
}

/** Name the file by vessel, date and time of saving, so that no survey overwrites another. */
function surveyFileName(vessel, record) {
  const now = localTime().replace(/\D/g, "");
  const milliseconds = record.form_saved_at.slice(-4, -1);
  return `survey-${vessel.vessel_id}-${record.surveyed_on}-${now}${milliseconds}.json`;
}
