// From what is typed to the file that a run reads. Only what somebody typed goes in, with the keys
// that say which row it is about.

const FIGURE = /^-?\d+([.,]\d+)?$/;
const THOUSANDS = /^[1-9]\d{0,2}[.,]\d{3}$/;

class Refusal extends Error {
  constructor(control, key, facts) {
    super(labelled(control.title, say(`survey.${key}`, facts)));
    this.control = control;
  }
}

function typedFigure(control, name, table) {
  const text = control.value.replace(/(?<=\d)\s(?=\d{3}\b)/g, "").trim();
  if (!FIGURE.test(text)) throw new Refusal(control, "no_number");
  if (THOUSANDS.test(text)) throw new Refusal(control, "ambiguous");
  const { kind, range } = common.fields[name];
  const [figure, [least, most]] = [Number(text.replace(",", ".")), common.tables[table].ranges[name] ?? range];
  if (["count", "year"].includes(kind) && !Number.isInteger(figure)) throw new Refusal(control, "no_whole_number");
  if (figure < least || figure > most) throw new Refusal(control, "out_of_range", { least, most });
  return figure;
}

/** A reading is a figure or an answer, as its check is. */
function typedReading(control, check) {
  if (common.fields[check]?.kind !== "flag") return typedFigure(control, check || "value", "measurements");
  const answer = ["yes", "no"].find((it) => [it, plain(say(`format.${it}`))].includes(plain(control.value.trim())));
  if (!answer) throw new Refusal(control, "no_answer");
  return answer;
}

function typedValue(name, { controls, table }) {
  const control = controls[name];
  if (name === "value") return typedReading(control, controls.check.value);
  if (common.fields[name].kind === "flag") return control.value === "true";
  return isNumber(name) ? typedFigure(control, name, table) : control.value.trim();
}

/** The fields without which a line would be misread, or dropped. */
function neededWith(typed, table) {
  // An older survey's type would else stay, and lend its reduction to a new anchor.
  if (table === "anchors") return "mass_kg" in typed ? ["anchor_type"] : [];
  return { formations: ["formation"], couplings: ["joint"], decisions: ["decision"], measurements: ["check", "value"] }[table] ?? [];
}

/** A line's row, or null if nothing is typed in it. */
function typedRow(line) {
  const names = Object.keys(line.controls).filter((name) => line.controls[name].value.trim());
  if (!names.length) return null;
  const row = { ...line.keys, ...Object.fromEntries(names.map((name) => [name, typedValue(name, line)])) };
  const lacking = neededWith(row, line.table).find((name) => !(name in row));
  if (lacking) throw new Refusal(line.controls[lacking], "needed");
  return row;
}

function checkWhole(record, controls) {
  if (!record.surveyed_on) throw new Refusal(controls.surveyed_on, "needed");
  if (record.surveyed_on > localTime().slice(0, 10)) throw new Refusal(controls.surveyed_on, "in_future");
  for (const position of ["bow", "stern"]) {
    const [name, listed] = [`${position}_anchor_count`, record.anchors?.filter((it) => it.position === position).length];
    if (listed && record[name] !== listed) throw new Refusal(controls[name], "count_differs", { listed });
  }
}

/** The survey as one record. Throws a Refusal for the first field that cannot be taken. */
function surveyRecord(vessel, lines) {
  const record = { hawse_survey: 1, ...(vessel.eni === vessel.vessel_id ? { eni: vessel.eni } : { vessel_id: vessel.vessel_id }) };
  for (const line of lines) {
    const row = typedRow(line);
    if (line.table === "vessels") Object.assign(record, row);
    else if (row) (record[line.table] ??= []).push(row);
  }
  checkWhole(record, lines[0].controls);
  return record;
}

/** By vessel, day and time, so that no survey overwrites another. */
const surveyName = (vessel, record) =>
  `survey-${vessel.vessel_id}-${record.surveyed_on}-${localTime().replace(/\D/g, "").slice(record.surveyed_on === localTime().slice(0, 10) ? 8 : 0)}.json`;
