// Item 38, the checks and the couplings, step by step, as in pipeline/describe/derivation/.

const onlyIf = (holds, reading) => (holds ? [reading] : []);

function strengthFormula(edition, end) {
  const [rule, mass] = [edition.chain_strength, format(span(end, "entry_mass"), "n")];
  if (end.strength_formula === "canal" && edition.canal_barge) return `${mass}/${format(edition.canal_barge.kg_per_kn, "n")}`;
  if (!rule || !end.strength_formula) return "R(P′)";
  const [light, heavy, start] = [rule.light_kn_per_kg, rule.heavy_kn_per_kg, rule.light_up_to_kg].map((it) => format(it, "x"));
  if (end.strength_formula === "tapered") return `(${light} − (${mass} − ${start})/${rule.taper_kg})·${mass}`;
  return `${end.strength_formula === "light" ? light : heavy}·${mass}`;
}

function* chainSteps(dossier) {
  const { hull, edition } = dossier;
  const cited = (name) => cite(edition, hull.bow_rule === "canal" ? "canal_barge" : name);
  for (const end of hull.bow_rule === "unknown" ? [] : dossier.ends) {
    const [{ position }, chain, provision] = [end, span(end, "chain_m"), cited("chain_length")];
    if (end.needed === null) {
      yield step("chains_open", { position }, provision);
      continue;
    }
    if (position === "bow" && chain[1] > 0) yield bowLength(dossier, chain, provision);
    else if (chain[1] > 0) yield step("stern_chain", { chain, stops: valueText("stops_downstream", hull.stops_downstream) }, provision, ["stops"]);
    if (end.entry_strength_high > 0 && end.mass_high > 0) yield* strengthSteps(dossier, end, cited("chain_strength"));
  }
}

function bowLength({ hull, edition, end }, chain, provision) {
  if (hull.bow_chain_rule === "zone_2_see") return step("bow_chain_at_sea", { chain }, cite(edition, "german_zone_2_see"));
  if (hull.bow_chain_rule === "craft") return step("bow_chain_fixed", { chain }, end("bow").provision);
  return step("bow_chain", { length: span(hull, "length"), chain }, provision);
}

function* strengthSteps({ vessel, edition }, end, provision) {
  const [{ position }, exact] = [end, span(end, "entry_strength")];
  const rounded = vessel[`required_${position}_chain_kn`];
  if (rounded === null) return yield step("strength_open", { position, exact }, provision);
  const facts = { position, exact, rounded, count: end.entry_count, mass: span(end, "entry_mass"), formula: strengthFormula(edition, end) };
  const unequal = end.entry_count === 2 && end.second_kg !== null && end.first_kg > end.second_kg;
  yield step("chain_strength", facts, provision, [...onlyIf(end.count_evidence === "none", "assumed"), ...onlyIf(unequal, "shares")]);
  if (end.chain_kn > rounded) yield step("real_mass", { position, strength: span(end, "chain_kn") }, provision);
}

function* checkSteps(dossier) {
  for (const end of dossier.ends) {
    const checks = dossier.checks.filter((check) => check.position === end.position && check.evidence !== "none");
    if (checks.length) yield* gearSteps(dossier, end);
    for (const check of checks) {
      const [found, required] = ["found", "required"].map((name) => measure(span(check, name), check.unit));
      yield step(check.unit ? "check" : "check_plain", { ...check, found, required }, check.provision, onlyIf(check.reading, check.reading));
    }
  }
}

function* gearSteps({ edition, finding }, end) {
  const { position } = end;
  const readings = [
    ...onlyIf(finding(`${position}_pair_assumed_equal`), "assumed"),
    ...onlyIf(finding(`${position}_anchors_not_counted`), "heavier_counts"),
  ];
  const chains = new Map();
  for (const it of ["first", "second"]) {
    const [mass, reduction] = [end[`${it}_kg`], span(end, `${it}_reduction`, 100)];
    const special = { position, mass, reduction, kind: end[`${it}_type`], equivalent: span(end, `${it}_equivalent`) };
    if (mass !== null && reduction[1] > 0) yield step("equivalent", special, cite(edition, "special_anchors"), readings);
    else if (mass !== null) yield step("ordinary", { position, mass }, "", readings);
    const grade = end[`${it}_chain_grade`] ? format(end[`${it}_chain_grade`], "chain_grade") : say("explain.no_grade");
    const chain = { position, grade, diameter: end[`${it}_chain_mm`], strength: span(end, `${it}_chain_kn`) };
    if (chain.diameter > 0) chains.set(JSON.stringify(chain), chain);
  }
  if (end.single_share < 1) yield step("single", { position, share: end.single_share * 100 }, cite(edition, "single_anchor"));
  for (const chain of chains.values()) yield step("by_diameter", chain, cite(edition, "chain_grades"));
}

function* couplingSteps({ couplings }) {
  const provision = common.couplingProvision;
  for (const row of couplings.filter((it) => it.force_kn !== null)) {
    yield step("coupling", { ...row, power: row.power_kw, distance: row.distance_m, force: row.by_formula_kn }, provision);
    if (row.force_kn < row.by_formula_kn) yield step("coupling_enough", { force: row.force_kn }, provision);
    if (row.required_wire_kn === null) continue;
    yield step("coupling_wire", { windings: row.draft_windings, wire: row.required_wire_kn }, provision, ["windings"]);
  }
}

/** The sections of the calculation, each a title and its steps. */
function derivation(dossier) {
  const sections = [
    [say("explain.bow"), bowSteps(dossier)],
    ...dossier.formations.map((row) => [say("explain.formation", { name: row.formation }), formationSteps(dossier, row)]),
    [say("explain.stern"), sternSteps(dossier)],
    [say("explain.chains"), chainSteps(dossier)],
    [say("explain.gear"), checkSteps(dossier)],
    [say("explain.couplings"), couplingSteps(dossier)],
  ];
  return sections.map(([title, steps]) => [title, [...steps]]).filter(([, steps]) => steps.length);
}
