// The survey form on a vessel's page. What is typed stays in the browser until it is cleared.

const LONG_TEXTS = ["cert_item_52", "owner_address"];

/**
 * A vessel's draft in the browser's storage, which all tabs share.
 *   typed         the answers, by the name of their control
 *   added         the number of lines or groups, where the user added some
 *   gear          the anchors on record that the answers are about
 *   saved         the last save: the file's `name`, the time `at`, and the answers as `typed`
 *   firstSavedAt  the time of the first save
 */
class SurveyDraft {
  constructor({ vessel, inputs }) {
    this.key = `hawse-survey:${vessel.vessel_id}`;
    this.savesOnRecord = inputs.form_saved_at?.split(" ") ?? [];
    this.isKept = true;
    this.reset();
    this.load();
  }

  reset() {
    this.content = { typed: {}, added: {} };
  }

  /** Read the draft from storage. One that a run has read since its last change is finished. */
  load() {
    if (!this.isKept) return;
    try {
      const kept = JSON.parse(localStorage.getItem(this.key));
      if (kept?.typed && kept.added) this.content = kept;
      else this.reset();
    } catch {
      return;
    }
    if (this.isSaved && this.savesOnRecord.includes(this.content.saved.at)) this.reset();
  }

  get isSaved() {
    const { typed, saved } = this.content;
    return JSON.stringify(typed) === JSON.stringify(saved?.typed);
  }

  /** Change the draft as it is stored now, so that the entries of another tab are kept. */
  update(change) {
    this.load();
    change(this.content);
    try {
      localStorage.setItem(this.key, JSON.stringify(this.content));
    } catch {
      this.isKept = false;
    }
  }
}

/** `lines` has each line for answers, with its table, keys and controls. */
class SurveyForm {
  constructor(dossier) {
    this.dossier = dossier;
    this.draft = new SurveyDraft(dossier);
    this.note = element("p.note", { id: "survey-note", role: "status" });
    this.element = element("form", { id: "survey", noValidate: true, autocomplete: "off" });
    this.element.oninput = (event) => this.storeAnswer(event.target);
    this.element.onsubmit = (event) => event.preventDefault();
    // Another tab has changed the draft.
    window.onstorage = (event) => {
      if (event.key !== this.draft.key) return;
      this.draft.load();
      this.render();
    };
    this.render();
  }

  get typed() {
    return this.draft.content.typed;
  }

  get added() {
    return this.draft.content.added;
  }

  storeAnswer({ name, value }) {
    this.draft.update((content) => {
      if (value) content.typed[name] = value;
      else delete content.typed[name];
      if (name.startsWith("anchors.")) content.gear ??= this.dossier.gear;
    });
    this.showMessage(this.draft.isKept ? "" : say("survey.not_kept"), !this.draft.isKept);
  }

  storeAdded(id, count) {
    this.draft.update((content) => (content.added[id] = count));
  }

  /** Say whether the draft is still to be saved, or still to be delivered. */
  showProgress() {
    if (this.draft.isSaved)
      this.showMessage(say("survey.not_delivered", { name: this.draft.content.saved.name }), true);
    else this.showMessage(Object.keys(this.typed).length ? say("survey.unsaved") : "");
  }

  /** Show a message beside the buttons, and clear the marks on invalid fields. */
  showMessage(text, isError = false) {
    this.note.textContent = text;
    this.note.classList.toggle("alert", isError);
    for (const marked of this.element.querySelectorAll("[aria-invalid]"))
      marked.removeAttribute("aria-invalid");
  }

  /** Build the whole form, with the answers of the draft. */
  render() {
    const { vessel, formations, couplings, hull } = this.dossier;
    const blanks = wantedBlanks(this.dossier);
    const gear = this.draft.content.gear ?? this.dossier.gear;
    const tables = formTables({ ...this.dossier, gear, blanks });
    const awaited = [...new Set(blanks.map((blank) => label(blank.field)))].join("; ");
    this.lines = [];
    this.mayPush =
      formations.length ||
      couplings.length ||
      hull.formations_missing ||
      blanks.some((blank) => blank.field === "pushes");
    const size = ["length_m", "breadth_m", "draught_m"]
      .map((name) => format(vessel[name], "dim"))
      .join(" × ");
    const facts = [
      valueText("vessel_type", vessel.vessel_type),
      `L × B × T ${size}`,
      format(vessel.certificate_number),
      labelled(say("label.as_of"), dateText(Date.parse(common.asOf) / MS_PER_DAY)),
    ];
    this.element.replaceChildren(
      element(
        "h2",
        {},
        say("survey.title"),
        element("span.on-paper", {}, ` · ${vesselTitle(vessel)}`),
      ),
      element("p.on-paper", {}, facts.filter(Boolean).join(" · ")),
      element("p.help", {}, say("survey.help")),
      element("p.awaited", {}, awaited && say("survey.awaited", { names: awaited })),
      ...[...tables, otherFieldsTable(this.dossier, tables)].map((table) => this.renderPart(table)),
      element(
        "div.actions",
        {},
        this.note,
        button("survey.save", () => this.save(), { id: "save-survey", className: "main" }),
        button("survey.print", () => print()),
        button("survey.clear", () => this.clear(), { id: "clear-survey" }),
      ),
    );
    const day = this.lines[0].controls.surveyed_on;
    const enterToday = () => {
      day.value = localTime().slice(0, 10);
      this.storeAnswer(day);
    };
    day.after(button("survey.today", enterToday, { id: "survey-today" }));
    this.showProgress();
  }

  /** Build one part of the form, such as the anchors, which the user can fold. */
  renderPart(table) {
    const { part, groups } = table;
    const body = element(
      "div.groups",
      {},
      groups.map((group) =>
        this.renderGroup(table, group, part.each ? Object.values(group.keys).join(" ") : ""),
      ),
    );
    const addSpare = () =>
      body.append(
        this.renderGroup(
          table,
          { keys: {}, known: [], gear: [] },
          `new${body.querySelectorAll(".spare").length + 1}`,
          true,
        ),
      );
    const spares = part.spare ? (this.added[part.key] ?? (groups.length ? 0 : 1)) : 0;
    for (let count = 0; count < spares; count++) addSpare();
    const addButton =
      part.spare &&
      button("survey.add", () => {
        addSpare();
        this.storeAdded(part.key, body.querySelectorAll(".spare").length);
      });
    const isTyped = Object.keys(this.typed).some((name) => name.startsWith(`${part.key}.`));
    const folded = ["other", "measurements"].includes(part.key) || (part.pushing && !this.mayPush);
    const help = words[`survey_help.${part.key}`];
    return element(
      `details.part.${part.key}-part`,
      { open: isTyped || !folded || table.blanks.length > 0 },
      element("summary", {}, say(`survey_part.${part.key}`)),
      help && element("p.help", {}, help),
      body,
      addButton,
    );
  }

  /**
   * Build one group, such as the bow anchors: the headings, the known values and the lines for
   * answers. A spare group is for a row that is not on record.
   */
  renderGroup(table, { keys, known, gear, row }, name, isSpare = false) {
    const { part, blanks } = table;
    const fields = table.fields.filter((field) => field !== "position");
    const title = keys.position ? format(keys.position, "term") : "";
    const isBlankInDraft = (field) =>
      blanks.some(
        (blank) =>
          blank.field === field && (!row || !blank.formation || blank.formation === row.formation),
      );
    const line = (kind, head, cell) =>
      element(
        `div.line.${kind}`,
        {},
        element("b", {}, head),
        fields.map((field) => element("span", {}, cell(field))),
      );
    const heads = line("heads", title, (field) => [
      heading(field),
      isBlankInDraft(field) && element("mark", {}, " *"),
    ]);
    const shown = known.map(([key, texts]) =>
      line("known", say(`survey.${key}`), (field) => texts[field]),
    );
    const grid = element(isSpare ? "div.group.spare" : "div.group", {}, heads, shown);
    const keyTexts = Object.entries(keys).map(([field, value]) => valueText(field, value));
    grid.dataset.subject = keyTexts.join(", ");
    const addLine = () => {
      const number = grid.querySelectorAll(".found").length + 1;
      const head = say("survey.found") + (part.found > 1 ? ` ${number}` : "");
      const path = [part.key, name, part.found > 1 && number].filter(Boolean).join(".");
      const recorded = gear[number - 1];
      if (recorded) {
        const text = (field) => (field in recorded ? valueText(field, recorded[field]) : "");
        grid.append(line("known", `${say("survey.record")} ${number}`, text));
      }
      const controls = {};
      for (const field of fields.filter((field) => !(field in keys))) {
        const caption = [title, heading(field), part.found > 1 && number]
          .filter(Boolean)
          .join(", ");
        controls[field] = this.renderControl(field, `${path}.${field}`, caption, recorded);
      }
      grid.append(line("found", head, (field) => controls[field] ?? valueText(field, keys[field])));
      this.lines.push({ table: part.table, keys, controls, recorded, pieces: part.pieces, source: row });
      return number;
    };
    const id = `${part.key}.${name}`;
    for (let count = 0; count < Math.max(this.added[id] ?? part.found, gear.length); count++) addLine();
    grid.style.setProperty("--fields", fields.length);
    const addButton =
      part.found > 1 &&
      button("survey.add", () => this.storeAdded(id, addLine()));
    const isTyped = Object.keys(this.typed).some((key) => key.startsWith(`${id}.`));
    const inside = [element("div.sideways", {}, grid), addButton];
    if (!title) return element("div", {}, inside);
    return element(
      "details",
      { open: isTyped || row.needed !== 0 || gear.length > 0 },
      element("summary", {}, title),
      inside,
    );
  }

  /** Build the input, text area or list of choices for one field. */
  renderControl(field, name, title, recorded) {
    // A piece that is not on record can be a replacement, but cannot be confirmed or corrected.
    const isPossible = ([value]) => !field.endsWith("_change") || recorded || value === "replaced";
    const offered = (common.offered[field] ?? []).filter(isPossible);
    const options = offered.map(([value, text]) => new Option(text, value));
    let control = element("input", {
      type: isDate(field) ? "date" : "text",
      inputMode: isNumber(field) && field !== "value" ? "decimal" : "",
    });
    if (LONG_TEXTS.includes(field)) control = element("textarea", { rows: 2 });
    else if (common.fields[field].kind === "anchor_type")
      control.setAttribute("list", this.datalistId(field, options));
    else if (options.length) control = element("select", {}, new Option("", ""), options);
    return Object.assign(control, { name, title, ariaLabel: title, value: this.typed[name] ?? "" });
  }

  /** Add the suggestions for a field to the page, once, and return the id of their list. */
  datalistId(field, options) {
    const id = `offered-${field}`;
    if (!byId(id)) document.body.append(element("datalist", { id }, options));
    return id;
  }

  /** Download the survey as a file, or lead the user to the first invalid answer. */
  save() {
    const { firstSavedAt } = this.draft.content;
    if (!hasAnswers(this.lines) && !firstSavedAt) return this.showMessage(say("survey.nothing"), true);
    try {
      const record = surveyRecord(this.dossier.vessel, this.lines, firstSavedAt);
      const name = surveyFileName(this.dossier.vessel, record);
      download(name, "application/json", JSON.stringify(record, null, 2));
      this.draft.update((content) => {
        content.firstSavedAt = record.form_first_saved_at;
        content.saved = { name, at: record.form_saved_at, typed: { ...content.typed } };
      });
      this.showSaved(name, record.surveyed_on);
    } catch (error) {
      if (!(error instanceof InvalidAnswer)) throw error;
      this.showMessage(error.message, true);
      for (const fold of this.element.querySelectorAll("details"))
        fold.open ||= fold.contains(error.control);
      error.control.setAttribute("aria-invalid", "true");
      error.control.focus();
    }
  }

  /** Say what to do with the saved file, and warn if a newer survey on record will outrank it. */
  showSaved(name, surveyedOn) {
    const { inputs, anchors } = this.dossier;
    const day = Math.max(...[inputs, ...anchors].map((row) => row.surveyed_on ?? 0));
    const isOutranked = day > Date.parse(surveyedOn) / MS_PER_DAY;
    const warning = isOutranked ? ` ${say("survey.newer_on_record", { day })}` : "";
    this.showMessage(say("survey.saved", { name }) + warning, isOutranked);
  }

  clear() {
    if (!confirm(say("survey.clear_sure"))) return;
    this.draft.update(() => this.draft.reset());
    this.render();
  }
}
