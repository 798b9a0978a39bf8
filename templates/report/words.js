// Sentences with figures in them, as pipeline/describe/wording/sentences.py makes them.

const NBSP = "\u00a0";
const DAY = 86_400_000;
const OPEN_END = 2_932_896; // 9999-12-31
const LONGEST_QUOTE = 80;
const UNSAFE = /[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufffe\uffff]/g;
const words = common.words;
const isUnknown = (value) => value === null || value === undefined;

function filled(sentence, facts) {
  return sentence.replace(/\{(\w+)(?::(\w+))?\}/g, (_, name, style) => format(facts[name], style));
}

const say = (key, facts = {}) => filled(words[key], facts);
const labelled = (label, text) => label + words["format.colon"] + text;
const label = (name) => common.fields[name].label;
const heading = (name) => label(name) + (common.fields[name].unit ? ` (${common.fields[name].unit})` : "");
const isDate = (name) => ["date", "end_date"].includes(common.fields[name].kind);
const isNumber = (name) => ["number", "masses", "count", "year"].includes(common.fields[name].kind);

/** A user's text with control characters shown, not obeyed. */
function visible(text) {
  return text.replace(UNSAFE, (found) => {
    if ("\t\n\r".includes(found)) return " ";
    return found < " " ? String.fromCharCode(0x2400 + found.charCodeAt(0)) : "\ufffd";
  });
}

function format(value, style = "") {
  if (Array.isArray(value)) return rangeText(...value, style);
  if (isUnknown(value)) return ["", "quote"].includes(style) ? "" : words["format.unknown"];
  if (style in common.numberFormats) return numberText(value, style);
  if (style === "") return visible(String(value));
  if (style === "quote") return visible(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value);
  if (style === "date") return dateText(value);
  if (style === "until") return value === OPEN_END ? dateText(value) : say("format.until", { day: dateText(value) });
  return words[`${style}.${value}`] ?? common.choices[style]?.[value] ?? visible(value);
}

function numberText(value, style, withUnit = true) {
  const [least, usual, unit] = common.numberFormats[style];
  const fraction = (value + 1e-9) % 1;
  // Else a reader would see 361.5 rounded half up to 361.
  const most = ["kg", "kn"].includes(style) && fraction >= 0.495 && fraction < 0.5 ? 6 : usual;
  let [whole, decimals = ""] = (value + 1e-9).toFixed(most).split(".");
  if (Math.abs(value) >= 10_000) whole = whole.replace(/\B(?=(\d{3})+$)/g, words["format.group"]);
  if (most > least) decimals = decimals.replace(/0+$/, "");
  return whole + (decimals && words["format.decimal"] + decimals) + (unit && withUnit ? NBSP + unit : "");
}

function rangeText(low, high, style) {
  if (low === high && Number.isFinite(low)) return numberText(low, style);
  if (!Number.isFinite(low) || isUnknown(high)) return words["format.unknown"];
  if (high === Infinity) return low ? `≥${NBSP}${numberText(low, style)}` : words["format.unknown"];
  return `${numberText(low, style, false)}–${numberText(high, style)}`;
}

function dateText(days) {
  if (days === OPEN_END) return words["format.open_ended"];
  const [year, month, day] = new Date(days * DAY).toISOString().slice(0, 10).split("-");
  return words["format.date"].replace("%Y", year).replace("%m", month).replace("%d", day);
}

/** The value of a field, with its unit. */
function valueText(name, value) {
  const { kind, unit, style } = common.fields[name];
  if (isUnknown(value)) return words["format.unknown"];
  if (isDate(name)) return dateText(value);
  if (kind === "flag") return words[value ? "format.yes" : "format.no"];
  if (isNumber(name)) return format(value, ["m", "m²"].includes(unit) ? "dim" : "x") + (unit && NBSP + unit);
  return format(value, style);
}

/** A figure or a range in any unit. */
function measure(value, unit) {
  const style = Object.keys(common.numberFormats).find((key) => common.numberFormats[key][2] === unit);
  return style ? format(value, style) : format(value, "n") + NBSP + unit;
}

/** The reader's own day and time, as in 2026-12-22T14:05:09. */
function localTime() {
  const now = new Date();
  return new Date(now - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 19);
}
