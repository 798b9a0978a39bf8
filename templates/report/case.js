// A vessel's case: what has happened so far, the next step, and a form to record that step.

// What can be recorded at each stage of a case, the most likely first.
const RECORDABLE = {
  to_write: ["letter_sent", "reply", "hardship"],
  waiting: ["reply", "reminder_sent", "hardship"],
  overdue: ["reminder_sent", "reply", "hardship"],
  to_survey: ["reply"],
  to_complete: ["reply"],
  to_sign: ["signed", "reply"],
};

const recordTitle = (kind) =>
  kind === "hardship" ? say("record.hardship") : format(kind, "event");
const plainCode = (code) => code.toUpperCase().replace(/[^A-Z0-9]/g, "");

/** Return a step for the latest survey, and for each earlier one whose figures still count. */
function surveySteps({ hull, anchors }) {
  const days = [hull.last_survey, ...anchors.map((row) => row.surveyed_on)];
  return [...new Set(days)]
    .filter(Boolean)
    .map((day) => ({ day, content: say("record.surveyed") }));
}

function eventStep(event, addresses) {
  const details = ["reply_by", "reference", "pages", "recorded_by"]
    .filter((name) => !isUnknown(event[name]))
    .map((name) => labelled(label(name), valueText(name, event[name])));
  const content = [
    element("b", {}, format(event.event, "event")),
    details.map((text) => ` · ${text}`),
    !event.counts && element("em", {}, ` · ${say("record.does_not_count")}`),
    reference(addresses[event.cell]),
  ];
  return { day: event.event_on, content: content.flat() };
}

function decisionStep(decision) {
  const content = [
    element("b", {}, valueText("decision", decision.decision)),
    !isUnknown(decision.reference) &&
      ` · ${labelled(label("reference"), visible(decision.reference))}`,
    !isUnknown(decision.until) && ` · ${format(decision.until, "until")}`,
  ];
  return { day: null, content };
}

/**
 * List the decisions, which have no date, and then the surveys and events, oldest first.
 * The steps of one day are in the order of a case: letters and replies, survey, signature.
 */
function caseHistory(dossier) {
  const eventSteps = (isWanted) =>
    dossier.events.filter(isWanted).map((event) => eventStep(event, dossier.addresses));
  const steps = [
    ...dossier.decisions.map(decisionStep),
    ...eventSteps(({ event }) => event !== "signed"),
    ...surveySteps(dossier),
    ...eventSteps(({ event }) => event === "signed"),
  ].sort((a, b) => (a.day ?? 0) - (b.day ?? 0));
  if (!steps.length) return element("p.help", {}, say("record.nothing_yet"));
  const line = ({ day, content }) =>
    element(
      "li",
      {},
      element("time", {}, isUnknown(day) ? "–" : dateText(day)),
      element("span", {}, content),
    );
  return element("ol", { id: "case-history" }, steps.map(line));
}

/** Warn of each record that was saved in this browser, and that the run has not read. */
function undeliveredNotes({ vessel, events, decisions }) {
  const isOnRecord = (record) =>
    record.decision
      ? decisions.some(
          (row) => row.decision === record.decision && row.reference === record.reference,
        )
      : events.some(
          (row) => row.event === record.event && row.event_on === dayNumber(record.event_on),
        );
  forgetRecords(vessel.vessel_id, isOnRecord);
  return savedRecords(vessel.vessel_id).map((record) => {
    const facts = { what: recordTitle(record.event ?? record.decision), name: record.file };
    const dismiss = (click) => {
      forgetRecords(vessel.vessel_id, ({ file }) => file === record.file);
      click.target.parentElement.remove();
    };
    return element(
      "p.alert.undelivered",
      {},
      say("record.undelivered", facts),
      " ",
      button("record.dismiss", dismiss),
    );
  });
}

/** Return the input for the code on the signed pages. It refuses pages with other entries. */
function pagesCodeField(code) {
  const oninput = ({ target }) =>
    target.setCustomValidity(
      plainCode(target.value) === plainCode(code) ? "" : say("record.other_code"),
    );
  return eventField("pages", { required: true, oninput }, say("record.code"));
}

/** Return the inputs for one kind of record. */
function recordFields(kind, { vessel, cases: [ownCase] }) {
  if (kind === "hardship") {
    return [
      eventField("reference", { required: true }),
      eventField("reason", { required: true }, say("record.reason")),
      eventField("until", { min: todayIso() }),
    ];
  }
  if (kind === "signed")
    return [
      pastDateField("event_on", todayIso()),
      pagesCodeField(ownCase.pages_code),
      recorderField(),
    ];
  if (kind === "reply")
    return [pastDateField("event_on", todayIso()), eventField("reference"), recorderField()];
  // A letter in the post already bears its dates and its reference.
  const letter = kind === "letter_sent" ? letterInPost(vessel.vessel_id) : null;
  return [
    pastDateField("event_on", letter?.dated ?? todayIso(), say("record.letter_date")),
    eventField("reply_by", { value: letter?.reply_by ?? "" }),
    eventField("reference", { value: letter?.reference ?? ownCase.letter_reference ?? "" }),
    recorderField(),
  ];
}

/** Build the form that saves one event or decision. `onSaved` is called after each save. */
function recordForm(dossier, kinds, onSaved) {
  const { vessel } = dossier;
  const choice = element(
    "select",
    { id: "record-kind" },
    kinds.map((kind) => new Option(recordTitle(kind), kind)),
  );
  const fields = element("div.controls");
  const form = element(
    "form",
    { id: "record", autocomplete: "off" },
    element("h3", {}, say("record.title")),
    element("div.controls", {}, element("label", {}, say("record.what"), choice)),
    fields,
    element("button.main", { id: "save-record" }, say("record.save")),
  );
  choice.onchange = () => fields.replaceChildren(...recordFields(choice.value, dossier));
  choice.onchange();
  form.oninput = () => {
    const { event_on: sent, reply_by: replyBy } = form.elements;
    if (replyBy) replyBy.min = sent.value;
  };
  form.onsubmit = (submit) => {
    submit.preventDefault();
    const isDecision = choice.value === "hardship";
    const record = {
      ...vesselKey(vessel),
      [isDecision ? "decision" : "event"]: choice.value,
      ...eventAnswers(form),
    };
    if (record.pages) record.pages = dossier.cases[0].pages_code;
    const table = isDecision ? "decisions" : "events";
    saveRecords(table, `${vessel.vessel_id}-${choice.value}`, [record]);
    onSaved();
  };
  return form;
}

function caseSection(dossier) {
  const { vessel } = dossier;
  const stage = vessel.case;
  const notes = element("div", { id: "undelivered", role: "status" });
  const showNotes = () => notes.replaceChildren(...undeliveredNotes(dossier));
  showNotes();
  const awaited = [
    ...new Set(dossier.blanks.filter((blank) => blank.awaited).map((blank) => label(blank.field))),
  ];
  const isHeld = stage === "to_write" && vessel.has_letter === 1 && !letterInPost(vessel.vessel_id);
  const replyBy = ["waiting", "overdue"].includes(stage) ? dossier.cases[0].reply_by : null;
  return section(
    "case",
    labelled(label("case"), format(stage, "term")),
    caseHistory(dossier),
    element(
      "p",
      { id: "next-step" },
      element("b", {}, labelled(say("record.next_step"), "")),
      say(`next_step.${stage}`),
      !isUnknown(replyBy) && ` ${labelled(label("reply_by"), dateText(replyBy))}.`,
      awaited.length > 0 && ` ${say("report.blanks", { names: awaited.join("; ") })}`,
    ),
    isHeld && element("p.alert", {}, say("record.held")),
    stage in RECORDABLE && recordForm(dossier, RECORDABLE[stage], showNotes),
    notes,
  );
}
