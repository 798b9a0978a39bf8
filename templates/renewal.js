"use strict";
// A vessel's renewal checklist. The run has decided everything: this only looks up and lays out.
const renewalList = (() => {
  const [WHEN, PERHAPS] = [7, 2];
  let unpacked;

  async function unpack() {
    const text = atob(document.getElementById("renewal-data").textContent);
    const packed = new Blob([Uint8Array.from(text, (character) => character.charCodeAt(0))]);
    const stream = packed.stream().pipeThrough(new DecompressionStream("deflate"));
    const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
    const end = bytes.indexOf(10);
    const head = JSON.parse(new TextDecoder().decode(bytes.subarray(0, end)));
    return { ...head, arrays: new DataView(bytes.buffer, end + 1) };
  }

  function make(tag, ...children) {
    const made = document.createElement(tag);
    made.append(...children);
    return made;
  }

  const chosen = (clauses, bits) => clauses.filter(([bit]) => !bit || bit & bits).map(([, text]) => text);

  function line([reference, subject, term, ifs, remarks], answer, words) {
    const clauses = chosen(ifs, answer).join(words.also);
    const condition = clauses && words.only_if.replace("{clauses}", () => clauses);
    const more = [condition, ...chosen(remarks, answer)].filter(Boolean).join(" ");
    const cells = [[reference], more ? [subject, make("small", more)] : [subject], [term]];
    return make("tr", ...cells.map((content) => make("td", ...content)));
  }

  function section(when, title, lines, words) {
    const head = make("tr", ...["article", "subject", "term"].map((key) => make("th", words[key])));
    const table = make("table", make("thead", head), make("tbody", ...lines));
    const part = make("details", make("summary", `${title} (${lines.length})`), table);
    part.open = when <= PERHAPS;
    part.classList.toggle("to-inspect", part.open);
    return part;
  }

  addEventListener("beforeprint", () => {
    const closed = document.querySelectorAll(".renewal details:not([open])");
    const set = (open) => closed.forEach((part) => { part.open = open; });
    set(true);
    addEventListener("afterprint", () => set(false), { once: true });
  });

  return async (at) => {
    const { provisions, columns, sections, preface, notes, words, vessels, arrays } = await (unpacked ??= unpack());
    const start = 5 * vessels + 2 * columns * arrays.getUint32(4 * at, true);
    const answers = provisions.map(([column]) => arrays.getUint16(start + 2 * column, true));
    const parts = sections.flatMap(([when, title]) => {
      const lines = provisions.flatMap(([, provision], index) =>
        (answers[index] & WHEN) === when ? [line(provision, answers[index], words)] : []);
      return lines.length ? [section(when, title, lines, words)] : [];
    });
    const own = chosen(notes, arrays.getUint8(4 * vessels + at));
    const list = make("section",
      make("h3", words.title),
      make("p", make("b", `${words.no_verdict}. `), make("small", preface.join(" "))),
      ...[...own, ...(parts.length ? [] : [words.empty])].map((note) => make("p", note)),
      ...parts);
    list.className = "renewal";
    return list;
  };
})();
