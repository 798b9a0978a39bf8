// Lay out a vessel's renewal checklist. `renewal_checklists` in Python describes the data.

const WHEN_BITS = 7;
// The sections "due" and "perhaps due" have a `When` of at most this, and start unfolded.
const LAST_TO_INSPECT = 2;

/** Each clause is [flag, text]. Return the texts whose flag is in `flags`, or is 0 for "always". */
const applicableTexts = (clauses, flags) =>
  clauses.filter(([flag]) => !flag || flag & flags).map(([, text]) => text);

function renewalRow([article, subject, term, conditions, remarks], answer) {
  const clauses = applicableTexts(conditions, answer).join(say("renewal.also"));
  const condition = clauses && say("renewal.only_if", { clauses });
  const details = [condition, ...applicableTexts(remarks, answer)].filter(Boolean).join(" ");
  const cells = [article, [subject, details !== "" && element("small", {}, details)], term];
  return element(
    "tr",
    {},
    cells.map((content) => element("td", {}, content)),
  );
}

function renewalSection(when, title, rows) {
  const headings = ["article", "subject", "term"].map((key) =>
    element("th", {}, say(`renewal.${key}`)),
  );
  const toInspect = when <= LAST_TO_INSPECT;
  return element(
    toInspect ? "details.to-inspect" : "details",
    { open: toInspect },
    element("summary", {}, `${title} (${rows.length})`),
    element(
      "table",
      {},
      element("thead", {}, element("tr", {}, headings)),
      element("tbody", {}, rows),
    ),
  );
}

async function renewalChecklist(place) {
  const data = await readDeflatedJson("renewal-data");
  const answers = data.lists[data.listOf[place]];
  const sections = data.sections.flatMap(([when, title]) => {
    const rows = data.provisions.flatMap((provision, index) =>
      (answers[index] & WHEN_BITS) === when ? [renewalRow(provision, answers[index])] : [],
    );
    return rows.length ? [renewalSection(when, title, rows)] : [];
  });
  const notes = applicableTexts(data.notes, data.notesOf[place]);
  if (!sections.length) notes.push(say("renewal.empty"));
  return element(
    "section.renewal",
    {},
    element("h2", {}, say("renewal.title")),
    button("renewal.print", printChecklist, { id: "print-checklist" }),
    element(
      "p",
      {},
      element("b", {}, `${say("renewal.no_verdict")}. `),
      element("small", {}, data.preface.join(" ")),
    ),
    notes.map((note) => element("p", {}, note)),
    sections,
  );
}

/** Print the vessel's page with the checklist alone. */
function printChecklist() {
  document.body.classList.add("prints-checklist");
  addEventListener("afterprint", () => document.body.classList.remove("prints-checklist"), {
    once: true,
  });
  printCase();
}

// Print every section, and fold the folded ones again afterwards.
addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll(".renewal details:not([open])");
  for (const details of folded) details.open = true;
  addEventListener("afterprint", () => folded.forEach((details) => (details.open = false)), {
    once: true,
  });
});
