// What the forms for a case's events share: their controls, their checks, and the saved file.

// A date before this is a slip, such as "26" typed for the year.
const EARLIEST_EVENT = "2000-01-01";
const DAYS_TO_REMIND = 90;
const SAVED_EVENTS_KEY = "hawse-events";
const RECORDER_KEY = "hawse-recorded-by";
const todayIso = () => localTime().slice(0, 10);

/** Return a labelled input for the field `name`. The browser checks `required`, `min` and `max`. */
function eventField(name, properties = {}, caption = label(name)) {
  const type = isDate(name) ? { type: "date", min: EARLIEST_EVENT } : { type: "text" };
  // A required text must hold more than spaces.
  const pattern = properties.required ? { pattern: ".*\\S.*" } : {};
  return element(
    "label",
    {},
    caption,
    element("input", { name, ...type, ...pattern, ...properties }),
  );
}

const pastDateField = (name, value, caption) =>
  eventField(name, { value, required: true, max: todayIso() }, caption);
const recorderField = () => eventField("recorded_by", { value: readKept(RECORDER_KEY) ?? "" });

/** Return the form's answers by name, without the empty ones. */
function eventAnswers(form) {
  const answers = [...new FormData(form)].map(([name, value]) => [name, value.trim()]);
  return Object.fromEntries(answers.filter(([, value]) => value));
}

/** Return the field by which a run finds the vessel. A vessel without an ENI has an id from Hawse. */
const vesselKey = (vessel) =>
  vessel.eni === vessel.vessel_id ? { eni: vessel.eni } : { vessel_id: vessel.vessel_id };

/** Read a value kept in the browser. A browser may forbid that, and the forms work without it. */
function readKept(key) {
  try {
    return JSON.parse(localStorage.getItem(key));
  } catch {
    return null;
  }
}

function keepValue(key, value) {
  try {
    localStorage.setItem(key, JSON.stringify(value));
  } catch {
    // The saved file is the record. The browser's copy is only a reminder.
  }
}

/** Return the records that were saved in this browser lately. An old one may be of a closed case. */
function recentRecords() {
  const oldest = isoDay(dayNumber(todayIso()) - DAYS_TO_REMIND);
  return (readKept(SAVED_EVENTS_KEY) ?? []).filter((record) => record.savedOn >= oldest);
}

/** Download records as one file for the register's folder, and return the file's name. */
function saveRecords(table, subject, records) {
  const safeSubject = subject.replace(/[^\p{L}\p{N}-]+/gu, "_");
  const name = `${table}-${safeSubject}-${localTime().replace(/\D/g, "")}.json`;
  download(name, "application/json", JSON.stringify(records, null, 2));
  const saved = records.map((record) => ({ ...record, file: name, savedOn: todayIso() }));
  keepValue(SAVED_EVENTS_KEY, [...recentRecords(), ...saved]);
  if (records[0].recorded_by) keepValue(RECORDER_KEY, records[0].recorded_by);
  return name;
}

/** Return the records that were saved in this browser for a vessel. */
function savedRecords(vesselId) {
  return recentRecords().filter((record) => (record.eni ?? record.vessel_id) === vesselId);
}

/** Drop the reminders of a vessel's saved records for which `isDone` is true. */
function forgetRecords(vesselId, isDone) {
  const isKept = (record) => (record.eni ?? record.vessel_id) !== vesselId || !isDone(record);
  keepValue(SAVED_EVENTS_KEY, recentRecords().filter(isKept));
}
