// Lay out one vessel's page. Python has chosen the sentences and figures of the calculation.

const vesselTitle = (vessel) => [vessel.name, vessel.vessel_id].filter(Boolean).join(" · ");
const section = (id, title, ...content) =>
  element("section", { id }, element("h2", {}, title), ...content);
const foldedSection = (id, title, open, ...content) =>
  element(
    "section",
    { id },
    element("details", { open }, element("summary", {}, title), ...content),
  );

/** Show provisions or input cells in small print. */
const reference = (...texts) =>
  element("small", {}, texts.filter(Boolean).map(visible).join(" · "));

/** Link to the vessel's documents in this run, and add buttons for the form and for printing. */
function documentLinks({ vessel }) {
  const link = (id, folder, suffix) => {
    const href = `${folder}/${encodeURIComponent(vessel.vessel_id)}.${suffix}`;
    return vessel[`has_${id}`] ? element("a.button", { id, href }, say(`report.open_${id}`)) : null;
  };
  return element(
    "p.papers",
    {},
    link("final", "final", common.draftSuffix),
    link("draft", "drafts", common.draftSuffix),
    link("letter", "letters", "html"),
    button("survey.title", () => byId("survey").scrollIntoView()),
    button("report.print_case", printCase),
  );
}

/** Say when the rule binds the vessel, or that its shortfall is due now. */
function deadlineText(vessel) {
  if (vessel.due_now) return element("strong", {}, say("explain.due_now"));
  const due = vessel.due_date === null ? "" : ` ${say("explain.due", { due: vessel.due_date })}`;
  return say(`transition.${vessel.transition}`) + due;
}

/** List the main facts, each with the cell of the register or the survey that gave it. */
function mainFacts({ vessel, cells, addresses }) {
  const names = [...Object.keys(cells).filter((name) => name !== "vessel"), "evidence"];
  const fact = (name) =>
    element(
      "div",
      {},
      element("dt", {}, label(name)),
      element("dd", {}, valueText(name, vessel[name]), reference(addresses[cells[name]])),
    );
  return element("dl", { id: "facts" }, names.filter((name) => !isUnknown(vessel[name])).map(fact));
}

function verdictSection(dossier) {
  const { vessel, hull, sentences } = dossier;
  const isDecided = vessel.decided_until !== null;
  const needsAction = ["upgrade", "unknown"].includes(vessel.status) && !isDecided;
  return element(
    "section",
    { id: "verdict" },
    element("h2", { id: "vessel-title" }, vesselTitle(vessel)),
    element("p.verdict", {}, statusBadge(vessel.status), " ", say(`status.${vessel.status}`)),
    needsAction && element("p", {}, deadlineText(vessel), " ", reference(hull.deadline_provision)),
    isDecided && element("p", {}, say("explain.decided", { until: vessel.decided_until })),
    documentLinks(dossier),
    mainFacts(dossier),
    element("h3", {}, say("explain.required")),
    element(
      "ul",
      {},
      sentences.required.map((text) => element("li", {}, text)),
    ),
    sentences.assumptions.map((text) => element("p.help", {}, text)),
  );
}

function findingsSection({ findings }) {
  const lines = findings.map(({ severity, message, provision, source }) =>
    element(
      "li",
      {},
      element("b", {}, labelled(format(severity, "term"), "")),
      message,
      reference(provision, source),
    ),
  );
  return section(
    "findings",
    say("explain.findings"),
    lines.length ? element("ul", {}, lines) : element("p", {}, say("report.no_findings")),
  );
}

/** Each remedy is a `Remedy` of pipeline/describe/derivation/remedies.py. */
function remediesSection({ sentences: { remedies, offersSpecialAnchors } }) {
  if (!remedies.length) return null;
  const lines = remedies.map(([text, isAlternative, provision, steps]) =>
    element(
      isAlternative ? "li.option" : "li",
      {},
      element("span.remedy", {}, text),
      reference(provision),
      steps.map(([key, facts, cited]) => {
        const otherProvision = cited !== provision && ` (${visible(cited)})`;
        return element("small.derivation", {}, say(key, facts), otherProvision);
      }),
    ),
  );
  return section(
    "cure",
    say("explain.cure"),
    element("ul", {}, lines),
    offersSpecialAnchors && element("p.help", {}, common.approvedTypes),
  );
}

/** Each step is a `CalculationStep` of pipeline/describe/derivation/step.py. */
function calculationSection({ sentences, addresses }) {
  const content = [];
  const readings = new Set();
  for (const [title, steps] of sentences.calculation) {
    content.push(element("h3", {}, title));
    for (const [key, facts, provision, stepReadings, cells] of steps) {
      const cited = reference(provision, ...cells.map((cell) => addresses[cell]));
      content.push(
        element(
          cells.length ? "p.step.with-cells" : "p.step",
          {},
          element("span", {}, say(key, facts)),
          cited,
        ),
      );
      stepReadings.forEach((reading) => readings.add(reading));
    }
  }
  for (const reading of readings) {
    content.push(
      element("p.help.reading", {}, say("explain.reading", { text: say(`reading.${reading}`) })),
    );
  }
  return section("calculation", say("report.calculation"), content);
}

/** Format an item's `required` or `found` figure, which is a range if the data leaves it open. */
function itemFigure(item, column) {
  const { kind, unit } = common.fields[item.field];
  const [low, high] = [item[column], item[`${column}_high`]];
  if (kind === "flag") return valueText(item.field, low === high ? low : null);
  const text = measure([low, high], unit);
  return text.startsWith(say("format.unknown")) ? "–" : text;
}

/** List the certificate's other items. The table starts unfolded if one of them fails. */
function otherItemsSection({ items, addresses }) {
  if (!items.length) return null;
  const signs = { most: "≤ ", above: "> ", about: "≈ " };
  const rows = items.map((item) => [
    item.item ?? "",
    [label(item.field), item.part && `, ${visible(item.part)}`, reference(item.provision)],
    (signs[item.limit] ?? "") + itemFigure(item, "required"),
    [itemFigure(item, "found"), reference(addresses[item.cell])],
    element(
      item.verdict === "fail" ? "span.status.upgrade" : "span",
      {},
      format(item.verdict, "term"),
    ),
  ]);
  const headings = ["item", "field", "required", "found", "verdict"].map(label);
  const anyFails = items.some((item) => item.verdict === "fail");
  return foldedSection("items", say("report.items"), anyFails, scrollingTable(headings, rows));
}

/** List the vessel's rows in the register that do not count, each with the reason. */
function otherCertificatesSection({ otherCertificates }) {
  if (!otherCertificates.length) return null;
  const names = ["certificate_number", "certificate_issued", "certificate_expires"];
  const rows = otherCertificates.map((row) => [
    ...names.map((name) => (isUnknown(row[name]) ? "–" : valueText(name, row[name]))),
    [format(row.reason, "term"), reference(row.source)],
  ]);
  const table = scrollingTable([...names, "reason"].map(label), rows);
  return foldedSection("other-certificates", say("explain.other_certificates"), false, table);
}

/** Name the vessel and the run's date. The print stylesheet repeats this on every sheet. */
function sheetHead(vessel) {
  const asOf = labelled(say("label.as_of"), dateText(dayNumber(common.asOf)));
  const line = element("p", {}, element("b", {}, vesselTitle(vessel)), ` · ${asOf}`);
  return element("div.sheet-head", {}, line);
}

/** Return the title and the elements of one vessel's page. */
async function vesselPage(place) {
  const dossier = await readDossier(place);
  const parts = [
    sheetHead(dossier.vessel),
    element("a.back", { href: "#fleet" }, `← ${say("report.fleet")}`),
    verdictSection(dossier),
    caseSection(dossier),
    findingsSection(dossier),
    remediesSection(dossier),
    calculationSection(dossier),
    otherItemsSection(dossier),
    otherCertificatesSection(dossier),
    await renewalChecklist(place),
    element("section", { id: "form" }, new SurveyForm(dossier).element),
  ];
  return { title: vesselTitle(dossier.vessel), parts: parts.filter(Boolean) };
}
