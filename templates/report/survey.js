// The survey form on a vessel's page. What is typed stays in the browser until it is cleared.

const LONG_TEXTS = ["cert_item_52", "owner_address"];

/**
 * `typed` has the restored answers by control name, and `added` the number of lines or groups where
 * the user added some. `lines` has each line for answers, with its table, keys and controls.
 */
class SurveyForm {
  constructor(dossier) {
    this.dossier = dossier;
    this.storageKey = `hawse-survey:${dossier.vessel.vessel_id}`;
    this.note = element("p.note", { id: "survey-note", role: "status" });
    this.element = element("form", { id: "survey", noValidate: true, autocomplete: "off" });
    this.element.oninput = () => this.storeAnswers();
    this.element.onsubmit = (event) => event.preventDefault();
    this.render(this.loadAnswers());
  }

  /** Return the answers kept in the browser, unless they were saved and a run has read them since. */
  loadAnswers() {
    try {
      const kept = JSON.parse(localStorage.getItem(this.storageKey));
      const days = [this.dossier.inputs, ...this.dossier.anchors].map(
        (row) => row.surveyed_on ?? 0,
      );
      const isOnRecord = kept?.savedAs && Math.max(...days) >= Date.parse(kept.day) / MS_PER_DAY;
      return kept?.typed && kept.added && !isOnRecord ? kept : null;
    } catch {
      return null;
    }
  }

  /** Keep the answers in the browser. `savedAs` is the name of the file, if one was just saved. */
  storeAnswers(savedAs) {
    const filled = [...this.element.elements].filter((control) => control.name && control.value);
    const typed = Object.fromEntries(filled.map((control) => [control.name, control.value]));
    this.showMessage(savedAs ? say("survey.saved", { name: savedAs }) : "");
    try {
      const day = this.lines[0].controls.surveyed_on.value;
      localStorage.setItem(
        this.storageKey,
        JSON.stringify({ typed, added: this.added, savedAs, day }),
      );
    } catch {
      if (!savedAs) this.showMessage(say("survey.not_kept"), true);
    }
  }

  /** Show a message beside the buttons, and clear the marks on invalid fields. */
  showMessage(text, isError = false) {
    this.note.textContent = text;
    this.note.classList.toggle("alert", isError);
    for (const marked of this.element.querySelectorAll("[aria-invalid]"))
      marked.removeAttribute("aria-invalid");
  }

  /** Build the whole form, with the answers in `kept` if there are any. */
  render(kept) {
    const { vessel, formations, couplings, hull } = this.dossier;
    const tables = formTables(this.dossier);
    this.typed = kept?.typed ?? {};
    this.added = kept?.added ?? {};
    this.lines = [];
    this.pushes = formations.length || couplings.length || hull.formations_missing;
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
    if (!kept) this.lines[0].controls.surveyed_on.value = localTime().slice(0, 10);
    this.showMessage(
      kept?.savedAs
        ? say("survey.saved", { name: kept.savedAs })
        : kept
          ? say("survey.unsaved")
          : "",
    );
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
          { keys: {}, known: [] },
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
        this.added[part.key] = body.querySelectorAll(".spare").length;
        this.storeAnswers();
      });
    const isTyped = Object.keys(this.typed).some((name) => name.startsWith(`${part.key}.`));
    const folded = ["other", "measurements"].includes(part.key) || (part.pushing && !this.pushes);
    const help = words[`survey_help.${part.key}`];
    return element(
      `details.part.${part.key}-part`,
      { open: isTyped || !folded },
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
  renderGroup(table, { keys, known, row }, name, isSpare = false) {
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
    const addLine = () => {
      const number = grid.querySelectorAll(".found").length + 1;
      const head = say("survey.found") + (part.found > 1 ? ` ${number}` : "");
      const path = [part.key, name, part.found > 1 && number].filter(Boolean).join(".");
      const controls = {};
      for (const field of fields.filter((field) => !(field in keys))) {
        const caption = [title, heading(field), part.found > 1 && number]
          .filter(Boolean)
          .join(", ");
        controls[field] = this.renderControl(field, `${path}.${field}`, caption);
      }
      grid.append(line("found", head, (field) => controls[field] ?? valueText(field, keys[field])));
      this.lines.push({ table: part.table, keys, controls });
      return number;
    };
    const id = `${part.key}.${name}`;
    for (let count = 0; count < (this.added[id] ?? part.found); count++) addLine();
    grid.style.setProperty("--fields", fields.length);
    const addButton =
      part.found > 1 &&
      button("survey.add", () => {
        this.added[id] = addLine();
        this.storeAnswers();
      });
    const isTyped = Object.keys(this.typed).some((key) => key.startsWith(`${id}.`));
    const inside = [element("div.sideways", {}, grid), addButton];
    if (!title) return element("div", {}, inside);
    return element(
      "details",
      { open: isTyped || row.needed !== 0 },
      element("summary", {}, title),
      inside,
    );
  }

  /** Build the input, text area or list of choices for one field. */
  renderControl(field, name, title) {
    const offered = common.offered[field] ?? [];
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
    try {
      const record = surveyRecord(this.dossier.vessel, this.lines);
      const name = surveyFileName(this.dossier.vessel, record);
      download(name, "application/json", JSON.stringify(record, null, 2));
      this.storeAnswers(name);
    } catch (error) {
      if (!(error instanceof InvalidAnswer)) throw error;
      this.showMessage(error.message, true);
      for (const fold of this.element.querySelectorAll("details"))
        fold.open ||= fold.contains(error.control);
      error.control.setAttribute("aria-invalid", "true");
      error.control.focus();
    }
  }

  clear() {
    if (!confirm(say("survey.clear_sure"))) return;
    this.render(null);
    localStorage.removeItem(this.storageKey);
  }
}
