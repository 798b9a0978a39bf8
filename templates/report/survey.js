// The survey form on a vessel's page. What is typed stays in the browser until it is cleared.

const LONG_TEXTS = ["cert_item_52", "owner_address"];

class SurveyForm {
  constructor(dossier) {
    this.dossier = dossier;
    this.storeKey = `hawse-survey:${dossier.vessel.vessel_id}`;
    this.note = element("p.note", { id: "survey-note", role: "status" });
    this.element = element("form", { id: "survey", noValidate: true, autocomplete: "off" });
    this.element.oninput = () => this.remember();
    this.element.onsubmit = (event) => event.preventDefault();
    this.draw(this.recalled());
  }

  /** A survey that was saved and is on record by now is done with. */
  recalled() {
    try {
      const kept = JSON.parse(localStorage.getItem(this.storeKey));
      const days = [this.dossier.inputs, ...this.dossier.anchors].map((row) => row.surveyed_on ?? 0);
      const arrived = kept?.savedAs && Math.max(...days) >= Date.parse(kept.day) / DAY;
      return kept?.typed && kept.added && !arrived ? kept : null;
    } catch {
      return null;
    }
  }

  remember(savedAs) {
    const filled = [...this.element.elements].filter((control) => control.name && control.value);
    const typed = Object.fromEntries(filled.map((control) => [control.name, control.value]));
    this.tell(savedAs ? say("survey.saved", { name: savedAs }) : "");
    try {
      const day = this.lines[0].controls.surveyed_on.value;
      localStorage.setItem(this.storeKey, JSON.stringify({ typed, added: this.added, savedAs, day }));
    } catch {
      if (!savedAs) this.tell(say("survey.not_kept"), true);
    }
  }

  tell(text, isFault = false) {
    this.note.textContent = text;
    this.note.classList.toggle("alert", isFault);
    for (const marked of this.element.querySelectorAll("[aria-invalid]")) marked.removeAttribute("aria-invalid");
  }

  draw(kept) {
    const { vessel, formations, couplings, hull } = this.dossier;
    const tables = formTables(this.dossier);
    [this.typed, this.added, this.lines] = [kept?.typed ?? {}, kept?.added ?? {}, []];
    this.pushes = formations.length || couplings.length || hull.formations_missing;
    const size = ["length_m", "breadth_m", "draught_m"].map((name) => format(vessel[name], "dim")).join(" × ");
    const facts = [valueText("vessel_type", vessel.vessel_type), `L × B × T ${size}`, format(vessel.certificate_number), labelled(say("label.as_of"), dateText(Date.parse(common.asOf) / DAY))];
    this.element.replaceChildren(
      element("h2", {}, say("survey.title"), element("span.on-paper", {}, ` · ${vesselTitle(vessel)}`)),
      element("p.on-paper", {}, facts.filter(Boolean).join(" · ")),
      element("p.help", {}, say("survey.help")),
      ...[...tables, otherTable(this.dossier, tables)].map((each) => this.part(each)),
      element("div.actions", {}, this.note, button("survey.save", () => this.save(), { id: "save-survey", className: "main" }),
        button("survey.print", () => print()), button("survey.clear", () => this.clear(), { id: "clear-survey" })),
    );
    if (!kept) this.lines[0].controls.surveyed_on.value = localTime().slice(0, 10);
    this.tell(kept?.savedAs ? say("survey.saved", { name: kept.savedAs }) : kept ? say("survey.unsaved") : "");
  }

  part(table) {
    const { part, groups } = table;
    const body = element("div.groups", {}, groups.map((group) => this.group(table, group, part.each ? Object.values(group.keys).join(" ") : "")));
    const addSpare = () => body.append(this.group(table, { keys: {}, known: [] }, `new${body.querySelectorAll(".spare").length + 1}`, true));
    const spares = part.spare ? (this.added[part.key] ?? (groups.length ? 0 : 1)) : 0;
    for (let count = 0; count < spares; count++) addSpare();
    const more = part.spare && button("survey.add", () => {
      addSpare();
      this.added[part.key] = body.querySelectorAll(".spare").length;
      this.remember();
    });
    const isTyped = Object.keys(this.typed).some((name) => name.startsWith(`${part.key}.`));
    const folded = ["other", "measurements"].includes(part.key) || (part.pushing && !this.pushes);
    const help = words[`survey_help.${part.key}`];
    return element(`details.part.${part.key}-part`, { open: isTyped || !folded },
      element("summary", {}, say(`survey_part.${part.key}`)), help && element("p.help", {}, help), body, more);
  }

  /** On a screen its lines stand side by side, and on paper under each other. */
  group(table, { keys, known, row }, name, isSpare = false) {
    const { part, blanks } = table;
    const fields = table.fields.filter((field) => field !== "position");
    const title = keys.position ? format(keys.position, "term") : "";
    const lacks = (field) => blanks.some((it) => it.field === field && (!row || !it.formation || it.formation === row.formation));
    const line = (kind, head, cell) => element(`div.line.${kind}`, {}, element("b", {}, head), fields.map((field) => element("span", {}, cell(field))));
    const heads = line("heads", title, (field) => [heading(field), lacks(field) && element("mark", {}, " *")]);
    const shown = known.map(([key, texts]) => line("known", say(`survey.${key}`), (field) => texts[field]));
    const grid = element(isSpare ? "div.group.spare" : "div.group", {}, heads, shown);
    const addLine = () => {
      const number = grid.querySelectorAll(".found").length + 1;
      const head = say("survey.found") + (part.found > 1 ? ` ${number}` : "");
      const [path, controls] = [[part.key, name, part.found > 1 && number].filter(Boolean).join("."), {}];
      grid.append(line("found", head, (field) => field in keys ? valueText(field, keys[field])
        : (controls[field] = this.control(field, `${path}.${field}`, [title, heading(field), part.found > 1 && number].filter(Boolean).join(", ")))));
      this.lines.push({ table: part.table, keys, controls });
      return number;
    };
    const id = `${part.key}.${name}`;
    for (let count = 0; count < (this.added[id] ?? part.found); count++) addLine();
    grid.style.setProperty("--fields", fields.length);
    const more = part.found > 1 && button("survey.add", () => {
      this.added[id] = addLine();
      this.remember();
    });
    const isTyped = Object.keys(this.typed).some((key) => key.startsWith(`${id}.`));
    const inside = [element("div.sideways", {}, grid), more];
    if (!title) return element("div", {}, inside);
    return element("details", { open: isTyped || row.needed !== 0 }, element("summary", {}, title), inside);
  }

  control(field, name, title) {
    const offered = common.offered[field] ?? [];
    const options = offered.map(([value, text]) => new Option(text, value));
    let control = element("input", { type: isDate(field) ? "date" : "text", inputMode: isNumber(field) && field !== "value" ? "decimal" : "" });
    if (LONG_TEXTS.includes(field)) control = element("textarea", { rows: 2 });
    else if (common.fields[field].kind === "anchor_type") control.setAttribute("list", this.listOf(field, options));
    else if (options.length) control = element("select", {}, new Option("", ""), options);
    return Object.assign(control, { name, title, ariaLabel: title, value: this.typed[name] ?? "" });
  }

  listOf(field, options) {
    const id = `offered-${field}`;
    if (!byId(id)) document.body.append(element("datalist", { id }, options));
    return id;
  }

  save() {
    try {
      const record = surveyRecord(this.dossier.vessel, this.lines);
      const name = surveyName(this.dossier.vessel, record);
      download(name, "application/json", JSON.stringify(record, null, 2));
      this.remember(name);
    } catch (refusal) {
      if (!(refusal instanceof Refusal)) throw refusal;
      this.tell(refusal.message, true);
      for (const fold of this.element.querySelectorAll("details")) fold.open ||= fold.contains(refusal.control);
      refusal.control.setAttribute("aria-invalid", "true");
      refusal.control.focus();
    }
  }

  clear() {
    if (!confirm(say("survey.clear_sure"))) return;
    this.draw(null);
    localStorage.removeItem(this.storeKey);
  }
}
