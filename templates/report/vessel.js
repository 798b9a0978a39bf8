// One vessel's page.

const vesselTitle = (vessel) => [vessel.name, vessel.vessel_id].filter(Boolean).join(" · ");
const section = (id, title, ...content) => element("section", { id }, element("h2", {}, title), ...content);
const folded = (id, title, ...content) => element("section", { id }, element("details", {}, element("summary", {}, title), ...content));
const reference = (...texts) => element("small", {}, texts.filter(Boolean).map(visible).join(" · "));

function papers({ vessel }) {
  const link = (id, folder, suffix) => Boolean(vessel[`has_${id}`]) &&
    element("a.button", { id, href: `${folder}/${encodeURIComponent(vessel.vessel_id)}.${suffix}` }, say(`report.open_${id}`));
  const toForm = button("survey.title", () => byId("survey").scrollIntoView());
  const links = [link("final", "final", common.suffix), link("draft", "drafts", common.suffix), link("letter", "letters", "html")];
  return element("p.papers", {}, links, toForm, button("report.print_case", printCase));
}

function assumption({ inputs, end }, name) {
  const [, position, what] = name.match(/^(bow|stern)_(.*)/) ?? [];
  if (what === "heavier_anchor_kg") return say("explain.assumed_equal", { position });
  const value = what === "anchor_count" ? end(position).count : name in inputs ? inputs[name] : common.fields[name].empty;
  return isUnknown(value) ? label(name) : labelled(label(name), valueText(name, value));
}

function verdict(dossier) {
  const { vessel, hull } = dossier;
  const isOpen = ["upgrade", "unknown"].includes(vessel.status);
  const due = vessel.due_date === null ? "" : ` ${say("explain.due", { due: vessel.due_date })}`;
  const names = ["vessel_type", "length_m", "breadth_m", "draught_m", "deadweight_t", "displacement_m3", "certificate_number", "certificate_expires", "office", "evidence"];
  const facts = names.filter((name) => !isUnknown(vessel[name])).map((name) => [label(name), valueText(name, vessel[name])]);
  const assumed = vessel.assumed?.split(", ").map((name) => assumption(dossier, name));
  return element("section", { id: "verdict" },
    element("h2", { id: "vessel-title" }, vesselTitle(vessel)),
    element("p.verdict", {}, statusMark(vessel.status), " ", say(`status.${vessel.status}`)),
    isOpen && element("p", {}, vessel.due_now ? element("strong", {}, say("explain.due_now")) : say(`transition.${vessel.transition}`) + due, " ", reference(hull.deadline_provision)),
    vessel.decided_until !== null && element("p", {}, say("explain.decided", { until: vessel.decided_until })),
    papers(dossier),
    element("dl", { id: "facts" }, [...facts, [label("source"), format(dossier.inputs.source)]].map(([term, text]) =>
      element("div", {}, element("dt", {}, term), element("dd", {}, text)))),
    element("h3", {}, say("explain.required")),
    element("ul", {}, dossier.ends.map(({ position }) => element("li", {}, requiredText(vessel, position)))),
    assumed && element("p.help", {}, say("explain.assumed", { facts: assumed.join("; ") })),
  );
}

function requiredText(vessel, position) {
  const [exact, least, most, length, strength] = ["kg", "min_kg", "max_kg", "chain_m", "chain_kn"].map((name) => vessel[`required_${position}_${name}`]);
  return say(exact === 0 ? "explain.required_none" : "explain.required_end", { position, mass: exact ?? [least, most ?? Infinity], length, strength });
}

function findings(dossier) {
  const lines = dossier.findings.filter((it) => it.message).map((it) =>
    element("li", {}, element("b", {}, labelled(format(it.severity, "term"), "")), it.message, reference(it.provision, it.source)));
  const blanks = [...new Set(dossier.blanks.map((blank) => label(blank.field)))];
  return section("findings", say("explain.findings"),
    lines.length ? element("ul", {}, lines) : element("p", {}, say("report.no_findings")),
    blanks.length > 0 && dossier.vessel.has_draft === 1 && element("p", { id: "blanks" }, say("report.blanks", { names: blanks.join("; ") })));
}

function remedies({ cures }) {
  if (!cures.length) return null;
  const text = cures.map((cure) => filled(cure.sentence, cure)).join("");
  const lines = text.split("\n").filter(Boolean).map((line) => element(line === line.trimStart() ? "li" : "li.option", {}, line.trim()));
  const types = text.includes(say("cure.special")) && element("p.help", {}, common.approvedTypes);
  return section("cure", say("explain.cure"), element("ul", {}, lines), types);
}

function calculation(dossier) {
  const sections = derivation(dossier);
  const readings = new Set(sections.flatMap(([, steps]) => steps.flatMap((it) => it.readings)));
  return section("calculation", say("report.calculation"),
    sections.flatMap(([title, steps]) => [
      element("h3", {}, title),
      ...steps.map((it) => element("p.step", {}, element("span", {}, it.text), reference(it.reference))),
    ]),
    [...readings].map((key) => element("p.help.reading", {}, say("explain.reading", { text: say(`reading.${key}`) }))));
}

function itemFigure(row, name) {
  const { kind, unit } = common.fields[row.field];
  if (kind === "flag") return valueText(row.field, row[name] === row[`${name}_high`] ? row[name] : null);
  const text = measure(span(row, name), unit);
  return text.startsWith(say("format.unknown")) ? "–" : text;
}

function otherItems({ items }) {
  if (!items.length) return null;
  const sign = { most: "≤ ", above: "> ", about: "≈ " };
  const rows = items.map((row) => [
    row.item ?? "",
    [label(row.field), row.part && `, ${visible(row.part)}`, reference(row.provision)],
    (sign[row.limit] ?? "") + itemFigure(row, "required"),
    itemFigure(row, "found"),
    element(row.verdict === "fail" ? "span.status.upgrade" : "span", {}, format(row.verdict, "term")),
  ]);
  const made = folded("items", say("report.items"), table(["item", "field", "required", "found", "verdict"].map(label), rows));
  made.firstChild.open = items.some((row) => row.verdict === "fail");
  return made;
}

function otherCertificates({ otherCertificates: rows }) {
  if (!rows.length) return null;
  const names = ["certificate_number", "certificate_issued", "certificate_expires"];
  const cells = rows.map((row) => [
    ...names.map((name) => (isUnknown(row[name]) ? "–" : valueText(name, row[name]))),
    [format(row.reason, "term"), reference(row.source)],
  ]);
  return folded("other-certificates", say("explain.other_certificates"), table([...names, "reason"].map(label), cells));
}

/** The page's title and its parts. */
async function vesselPage(place) {
  const dossier = await dossierAt(place);
  const form = new SurveyForm(dossier);
  const back = element("a.back", { href: "#fleet" }, `← ${say("report.fleet")}`);
  const parts = [back, verdict(dossier), findings(dossier), remedies(dossier), calculation(dossier), otherItems(dossier), otherCertificates(dossier), await renewalList(place)];
  return { title: vesselTitle(dossier.vessel), parts: [...parts.filter(Boolean), element("section", { id: "form" }, form.element)] };
}
