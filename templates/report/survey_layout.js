// One vessel's survey form, from templates/survey.toml, as pipeline/describe/vessel/survey.py lays it out.

/** A value that an empty cell would mean too may be no more than an assumption. */
function isStated(name, value) {
  const { empty } = common.fields[name];
  return !isUnknown(value) && value !== (typeof empty === "boolean" ? Number(empty) : empty);
}

function isAsked(name, part, { vessel, inputs }) {
  if (vessel.vessel_type && part.for_types[name]?.includes(vessel.vessel_type) === false) return false;
  return !part.if_missing || !isStated(name, inputs[name]);
}

function sourceRows(source, row, dossier) {
  if (source.from !== "anchors") return [source.from === "row" ? row : dossier[source.from]];
  const here = dossier.anchors.filter((anchor) => anchor.position === row.position);
  const newest = Math.max(...here.map((anchor) => anchor.surveyed_on ?? 0));
  return here.filter((anchor) => (anchor.surveyed_on ?? 0) === newest);
}

function knownText(name, source, rows, keys) {
  const column = source.name.replace("{field}", source.total[name] ?? name).replace("{position}", keys.position);
  const said = rows.map((row) => row[column]).filter((value) => isStated(name, value)).map((value) => valueText(name, value));
  const text = name === "mass_kg" ? said.join(" + ") : [...new Set(said)].join(" / ");
  return text && name in source.total ? say("survey.in_all", { mass: text }) : text;
}

function formGroup(part, fields, row, dossier) {
  const keys = Object.fromEntries(part.keys.filter((name) => !isUnknown(row[name])).map((name) => [name, row[name]]));
  const known = part.lines.map((source) => {
    const rows = sourceRows(source, row, dossier);
    const texts = fields.filter((name) => !(name in keys)).map((name) => [name, knownText(name, source, rows, keys)]);
    return [source.label, Object.fromEntries(texts)];
  });
  return { keys, row, known: known.filter(([, texts]) => Object.values(texts).some(Boolean)) };
}

/** Each part that has something to ask of this vessel, with its fields and its groups. */
function formTables(dossier) {
  const tables = common.form.map((part) => {
    const blanks = dossier.blanks.filter((blank) => blank.table === part.table);
    const placed = common.form.filter((it) => it.table === part.table).flatMap((it) => it.fields);
    const more = part.takes_blanks ? blanks.map((blank) => blank.field).filter((name) => !placed.includes(name)) : [];
    const fields = [...part.fields.filter((name) => isAsked(name, part, dossier)), ...new Set(more)];
    const groups = (part.each ? dossier[part.each] : [{}]).map((row) => formGroup(part, fields, row, dossier));
    return { part, fields, blanks, groups };
  });
  return tables.filter(({ fields }) => fields.length);
}

/** The vessel's columns that the form itself does not ask for. They are never printed. */
function otherTable(dossier, tables) {
  const taken = ["eni", "vessel_id", "name", ...tables.filter(({ part }) => part.table === "vessels").flatMap(({ fields }) => fields)];
  const fields = common.tables.vessels.fields.filter((name) => !taken.includes(name) && !/^(bow|stern)_/.test(name));
  const lines = [{ label: "record", from: "inputs", name: "{field}", total: {} }];
  const part = { key: "other", table: "vessels", keys: [], found: 1, lines };
  const inputs = { ...dossier.inputs };
  for (const name of common.withheld) inputs[name] &&= say("survey.withheld");
  return { part, fields, blanks: [], groups: [formGroup(part, fields, {}, { inputs })] };
}
