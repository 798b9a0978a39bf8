// Choose the fields and known values of one vessel's survey form, from templates/survey.toml.
// pipeline/describe/vessel/survey.py does the same for the workbook, and a test compares the two.

/** Return whether a value is on record. The value that an empty cell gives may be an assumption. */
function isStated(name, value) {
  const { empty } = common.fields[name];
  return !isUnknown(value) && value !== (typeof empty === "boolean" ? Number(empty) : empty);
}

/** Return whether the form asks this vessel for the field `name`. */
function isAsked(name, part, { vessel, inputs }) {
  if (vessel.vessel_type && part.for_types[name]?.includes(vessel.vessel_type) === false)
    return false;
  return !part.if_missing || !isStated(name, inputs[name]);
}

/** Return the rows from which a line takes its known values. For anchors: the latest survey. */
function sourceRows(source, row, dossier) {
  if (source.from !== "anchors") return [source.from === "row" ? row : dossier[source.from]];
  const anchorsAtEnd = dossier.anchors.filter((anchor) => anchor.position === row.position);
  const newest = Math.max(...anchorsAtEnd.map((anchor) => anchor.surveyed_on ?? 0));
  return anchorsAtEnd.filter((anchor) => (anchor.surveyed_on ?? 0) === newest);
}

/** Format what the rows hold for one field. Masses are joined by "+", other values by "/". */
function knownText(name, source, rows, keys) {
  const column = source.name
    .replace("{field}", source.total[name] ?? name)
    .replace("{position}", keys.position);
  const texts = rows
    .map((row) => row[column])
    .filter((value) => isStated(name, value))
    .map((value) => valueText(name, value));
  const text = name === "mass_kg" ? texts.join(" + ") : [...new Set(texts)].join(" / ");
  return text && name in source.total ? say("survey.in_all", { mass: text }) : text;
}

/** Return the values on record of each anchor at one end. */
function gearOnRecord(fields, end, dossier) {
  const valuesOf = (anchor) =>
    fields
      .filter((name) => name !== "position" && !isUnknown(anchor[name]))
      .map((name) => [name, common.fields[name].kind === "flag" ? !!anchor[name] : anchor[name]]);
  return dossier.gear
    .filter((anchor) => anchor.position === end.position)
    .map((anchor) => Object.fromEntries(valuesOf(anchor)));
}

/** Return one group of a part, such as the bow anchors: its keys and its lines of known values. */
function formGroup(part, fields, row, dossier) {
  const keys = Object.fromEntries(
    part.keys.filter((name) => !isUnknown(row[name])).map((name) => [name, row[name]]),
  );
  const gear = part.answers?.length ? gearOnRecord(fields, row, dossier) : [];
  const sources = part.lines.filter((source) => !(gear.length && source.unless_listed));
  const known = sources.map((source) => {
    const rows = sourceRows(source, row, dossier);
    const texts = fields
      .filter((name) => !(name in keys))
      .map((name) => [name, knownText(name, source, rows, keys)]);
    return [source.label, Object.fromEntries(texts)];
  });
  return { keys, row, gear, known: known.filter(([, texts]) => Object.values(texts).some(Boolean)) };
}

/**
 * Return the blanks that the pages to sign wait for. While the gear fails or is unknown there are
 * no such pages yet, and any blank of the draft may hold them up later.
 */
function wantedBlanks({ vessel, blanks }) {
  const awaited = blanks.filter((blank) => blank.awaited);
  return !awaited.length && ["upgrade", "unknown"].includes(vessel.status) ? blanks : awaited;
}

/** Return each part that has something to ask of this vessel, with its fields and its groups. */
function formTables(dossier) {
  const tables = common.form.map((part) => {
    const blanks = dossier.blanks.filter((blank) => blank.table === part.table);
    const fixedFields = common.form
      .filter((other) => other.table === part.table)
      .flatMap((other) => other.fields);
    const blankFields = part.takes_blanks
      ? blanks.map((blank) => blank.field).filter((name) => !fixedFields.includes(name))
      : [];
    const fields = [
      ...part.fields.filter((name) => blanks.some((blank) => blank.field === name) || isAsked(name, part, dossier)),
      ...new Set(blankFields),
    ];
    const groups = (part.each ? dossier[part.each] : [{}]).map((row) =>
      formGroup(part, fields, row, dossier),
    );
    return { part, fields, blanks, groups };
  });
  return tables.filter(({ fields }) => fields.length);
}

/** Return a part with the vessel's remaining columns. They are printed only if filled in. */
function otherFieldsTable(dossier, tables) {
  const taken = [
    "eni",
    "vessel_id",
    "name",
    "form_saved_at",
    "form_first_saved_at",
    ...tables.filter(({ part }) => part.table === "vessels").flatMap(({ fields }) => fields),
  ];
  const fields = common.tables.vessels.fields.filter(
    (name) => !taken.includes(name) && !/^(bow|stern)_/.test(name),
  );
  const lines = [{ label: "record", from: "inputs", name: "{field}", total: {} }];
  const part = { key: "other", table: "vessels", keys: [], found: 1, lines };
  const inputs = { ...dossier.inputs };
  for (const name of common.withheld) inputs[name] &&= say("survey.withheld");
  return { part, fields, blanks: [], groups: [formGroup(part, fields, {}, { inputs })] };
}
