// Item 37 and item 15, step by step. The steps are those of pipeline/describe/derivation/masses.py,
// and a test holds the two together.

const step = (key, facts, reference = "", readings = []) => ({ text: say(`explain.${key}`, facts), reference, readings });

function* item37({ vessel, hull, end: endAt }, position) {
  const end = endAt(position);
  const [rounded, former] = [vessel[`required_${position}_kg`], vessel[`${position}_1976_kg`]];
  if (end.mass_high > 0) yield step(rounded === null ? "mass_open" : "rounded", { exact: span(end, "mass"), rounded }, end.provision);
  if (former === null || (former === 0 && end.mass_high === 0)) return;
  const byFormula = position === "bow" && former > 0 && hull.c_1976 !== null;
  const facts = { c: hull.c_1976, breadth: vessel.breadth_m, draught: vessel.draught_m, mass: former };
  yield step(byFormula ? "former_bow" : "former", facts, common.formerArticle);
}

function* bowSteps(dossier) {
  const { hull } = dossier;
  const { provision } = dossier.end("bow");
  const mass = span(hull, "bow");
  if (hull.bow_rule === "unknown") return yield step("no_rule");
  if (hull.from_overall) yield step("from_overall", { length: span(hull, "length"), breadth: span(hull, "breadth") }, "", ["overall"]);
  if (hull.bow_high === 0) {
    yield step("none_asked", {}, (dossier.finding("exempt") ?? { provision }).provision);
  } else if (hull.bow_rule === "canal") {
    yield step("fixed_mass", { mass }, provision);
  } else if (hull.slow_basin) {
    yield step("equipment_number", { mass, number: span(hull, "equipment_number"), factor: hull.basin_factor }, provision);
  } else {
    yield* bowFormula(dossier, provision);
    yield* adjustments(dossier, provision);
  }
  yield* item37(dossier, "bow");
}

function* adjustments({ hull, edition, inputs }, provision) {
  if (hull.short_share < 1) yield step("short_stretch", { share: span(hull, "short_share") }, cite(edition, "short_stretch"));
  if (hull.zone_share < 1) yield step("zone", { share: span(hull, "zone_share") }, hull.zone_provision, ["zone"]);
  if (hull.wind_high > 0 && edition.wind_area) {
    const facts = { wind: span(hull, "wind"), rate: edition.wind_area.kg_per_m2, area: inputs.frontal_area_m2 };
    yield step("wind", facts, cite(edition, "wind_area"));
  }
  if (hull.least_kg > 0) yield step("least_mass", { mass: hull.least_kg }, provision);
}

function* bowFormula({ hull, vessel, edition }, provision) {
  const [c, k, length, breadth, depth, within] = ["c", "k", "length", "breadth", "depth", "tonnage_range"].map((name) => span(hull, name));
  const classes = cite(edition, "bow");
  if (hull.own_c) yield step("c_fixed", { c }, provision);
  else if (within[0] === 0 && within[1] === hull.volume) yield step("c_by_volume", { volume: hull.volume, c }, classes);
  else if (hull.tonnage === null) yield step("c_by_range", { tonnage: format(within, hull.by_displacement ? "m3" : "t"), c }, classes);
  else yield step(hull.by_displacement ? "c_displacement" : "c_deadweight", { tonnage: hull.tonnage, c }, provision);
  if (hull.bow_rule === "formula") yield step("k", { slenderness: edition.bow.slenderness, c, k, length, breadth }, classes);
  else yield step("k_flat", { k }, provision);
  if (hull.bow_rule === "side_height") yield step("side_height", { depth }, provision);
  yield step("mass", { k, breadth, depth, mass: span(hull, "formula") }, provision, vessel.vessel_type === "push_tug" ? ["push_tug"] : []);
}

function* formationSteps({ edition }, row) {
  const provision = cite(edition, "formations", "pusher_section");
  const [section, c, k, mass, rate] = ["standing", "c", "k", "stern", "kg_per_m2"].map((name) => span(row, name));
  const size = { length: row.length_m, breadth: row.breadth_m };
  yield step("formation_size", { ...size, draught: row.draught_m, deadweight: row.deadweight_t, full: row.full }, row.source);
  yield step("formation_section", { section }, provision, row.both_ways ? ["standing", "both_ways"] : ["standing"]);
  if (edition.formations) {
    yield step("k", { slenderness: edition.bow.slenderness, c, k, ...size }, cite(edition, "bow"));
    yield step("formation_mass", { section, share: span(row, "share", 100), k, mass }, provision);
  } else {
    yield step("formation_mass_flat", { section, rate, mass }, provision);
  }
  if (row.anchor_section_m2 !== null) {
    const facts = { section: row.anchor_section_m2, anchors: span(row, "anchors"), rate };
    yield step("anchor_section", facts, provision, edition.formations ? ["loaded_c"] : []);
  }
  if (row.limited_by) {
    const facts = { full: row.full, trial: row.by_trial, section: row.permitted_section_m2, limit: row.limited_by };
    yield step("permitted", facts, "", row.trial_section_m2 === null ? ["trial_stands_in"] : []);
  }
}

function* sternSteps(dossier) {
  const { hull, edition } = dossier;
  if (hull.bow_rule === "unknown" || hull.covered === 0) return;
  if (hull.stern_share_high === 0) {
    yield step("no_own_stern", {}, cite(edition, "stern", "stern_waiver"));
  } else if (edition.stern) {
    const [length, bow, mass] = ["length", "bow", "stern_before_waiver"].map((name) => span(hull, name));
    yield step("own_stern", { length, bow, mass, share: span(hull, "stern_share", 100) }, cite(edition, "stern"));
  }
  if (edition.stern_waiver && hull.own_stern_high === 0 && hull.stern_before_waiver_high > 0) {
    yield step("stern_waived", { limit: edition.stern_waiver.below_kg }, cite(edition, "stern_waiver"), ["waiver"]);
  }
  if (hull.for_formations_high > 0) {
    yield step("for_formations", { mass: span(hull, "for_formations") }, cite(edition, "formations", "pusher_section"), ["highest"]);
  }
  yield* item37(dossier, "stern");
}
