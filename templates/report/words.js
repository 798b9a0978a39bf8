// Fill in the placeholders of a sentence, in the styles of pipeline/describe/wording/sentences.py.
// A date is a number of days since 1970, a flag is 1 or 0, and a range is [low, high].

const NBSP = "\u00a0";
const MS_PER_DAY = 86_400_000;
const OPEN_END = 2_932_896; // 9999-12-31
const LONGEST_QUOTE = 80;
const UNSAFE = /[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufffe\uffff]/g;
const words = common.words;
const isUnknown = (value) => value === null || value === undefined;

/** Return the sentence with this key, with each placeholder such as {mass:kg} filled in. */
function say(key, facts = {}) {
  return words[key].replace(/\{(\w+)(?::(\w+))?\}/g, (_, name, style) =>
    format(facts[name], style),
  );
}

const labelled = (label, text) => label + words["format.colon"] + text;
const label = (name) => common.fields[name].label;
const heading = (name) =>
  label(name) + (common.fields[name].unit ? ` (${common.fields[name].unit})` : "");
const isDate = (name) => ["date", "end_date"].includes(common.fields[name].kind);
const isNumber = (name) => ["number", "masses", "count", "year"].includes(common.fields[name].kind);

/** Replace the control characters in a user's text by visible symbols. */
function visible(text) {
  return text.replace(UNSAFE, (found) => {
    if ("\t\n\r".includes(found)) return " ";
    return found < " " ? String.fromCharCode(0x2400 + found.charCodeAt(0)) : "\ufffd";
  });
}

/** Format a value or a range in one of the styles that a placeholder can name. */
function format(value, style = "") {
  if (Array.isArray(value)) return rangeText(...value, style);
  if (isUnknown(value)) return ["", "quote"].includes(style) ? "" : words["format.unknown"];
  if (style in common.numberFormats) return numberText(value, style);
  if (style === "") return visible(String(value));
  if (style === "quote")
    return visible(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value);
  if (style === "date") return dateText(value);
  if (style === "until")
    return value === OPEN_END ? dateText(value) : say("format.until", { day: dateText(value) });
  return words[`${style}.${value}`] ?? common.choices[style]?.[value] ?? visible(value);
}

function numberText(value, style, withUnit = true) {
  const [fewestDecimals, usualDecimals, unit] = common.numberFormats[style];
  const fraction = (value + 1e-9) % 1;
  // Two decimals would show 361.497 kg as 361.5, and the next step then rounds it to 361.
  const mostDecimals =
    ["kg", "kn"].includes(style) && fraction >= 0.495 && fraction < 0.5 ? 6 : usualDecimals;
  let [whole, decimals = ""] = (value + 1e-9).toFixed(mostDecimals).split(".");
  if (Math.abs(value) >= 10_000) whole = whole.replace(/\B(?=(\d{3})+$)/g, words["format.group"]);
  if (mostDecimals > fewestDecimals) decimals = decimals.replace(/0+$/, "");
  return (
    whole + (decimals && words["format.decimal"] + decimals) + (unit && withUnit ? NBSP + unit : "")
  );
}

/** JSON has no infinity, so a range with no upper limit has null for `high`. */
function rangeText(low, high, style) {
  if (isUnknown(low)) return words["format.unknown"];
  if (low === high) return numberText(low, style);
  if (isUnknown(high)) return low ? `≥${NBSP}${numberText(low, style)}` : words["format.unknown"];
  return `${numberText(low, style, false)}–${numberText(high, style)}`;
}

/** Convert between a date such as "2026-06-01" and its number of days since 1970. */
const dayNumber = (isoDate) => Date.parse(isoDate) / MS_PER_DAY;
const isoDay = (days) => new Date(days * MS_PER_DAY).toISOString().slice(0, 10);

function dateText(days) {
  if (days === OPEN_END) return words["format.open_ended"];
  const [year, month, day] = isoDay(days).split("-");
  return words["format.date"].replace("%Y", year).replace("%m", month).replace("%d", day);
}

/** Format a value of the field `name`, with its unit. */
function valueText(name, value) {
  const { kind, unit, style } = common.fields[name];
  if (isUnknown(value)) return words["format.unknown"];
  if (isDate(name)) return dateText(value);
  if (kind === "flag") return words[value ? "format.yes" : "format.no"];
  if (isNumber(name))
    return format(value, ["m", "m²"].includes(unit) ? "dim" : "x") + (unit && NBSP + unit);
  return format(value, style);
}

/** Format a number or a range with any unit, also one that has no style of its own. */
function measure(value, unit) {
  const style = Object.keys(common.numberFormats).find(
    (key) => common.numberFormats[key][2] === unit,
  );
  return style ? format(value, style) : format(value, "n") + NBSP + unit;
}

/** Return the date and time on the reader's computer, such as 2026-12-22T14:05:09. */
function localTime() {
  const now = new Date();
  return new Date(now - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 19);
}
