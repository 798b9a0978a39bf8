// Find vessels by name or ENI, however the reader types them.

// Unicode does not split these letters into a base letter and an accent.
const PLAIN_LETTERS = { ß: "ss", œ: "oe", æ: "ae", ø: "o", ł: "l", đ: "d", ı: "i" };
const SAINT = /\b(sint|sankt|sainte?|ste)\b/g;

/** Drop capitals and accents, so that "Łódź" becomes "lodz". */
const plainText = (text) =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/\p{M}/gu, "")
    .replace(/[ßœæøłđı]/g, (letter) => PLAIN_LETTERS[letter]);
const wordsOf = (text) => text.match(/[\p{L}\p{N}]+/gu) ?? [];

/** Return the spellings by which a vessel is found, each without spaces or punctuation. */
function searchText(id, name) {
  const withoutUmlauts = name.normalize("NFD").replace(/([aou])\u0308/gi, "$1e");
  const plain = plainText(name);
  const spellings = [id, plain, plainText(withoutUmlauts), plain.replace(SAINT, "st")];
  return [...new Set(spellings)].map((text) => wordsOf(text).join("")).join(" ");
}

let searchTexts;

/** Return a test of whether the vessel at a place has every word of the query. */
function searchFor(query) {
  const typed = plainText(query)
    .replace(/^\s*eni\W*(?=\d)/, "")
    .replace(/(\d)[\s.-]+(?=\d)/g, "$1");
  const readings = [typed, typed.replace(SAINT, "st")].map(wordsOf);
  if (!readings[0].length) return () => true;
  searchTexts ??= fleet.id.map((id, place) => searchText(id, fleet.name[place]));
  return (place) =>
    readings.some((reading) => reading.every((word) => searchTexts[place].includes(word)));
}
