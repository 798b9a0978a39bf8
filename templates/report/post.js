// The letters that are still to be sent, by office, each batch with a form to record it as sent.
// pipeline/write/report/post.py describes the data.

const bundles = readJson("post-data");

const letterInPost = (vesselId) =>
  bundles.flatMap((bundle) => bundle.letters).find((letter) => letter.vessel_id === vesselId);

/** Return the event for a letter that bears the date `sentOn`, with the same time to reply. */
function letterEvent(letter, sentOn, recordedBy) {
  const daysToReply = dayNumber(letter.reply_by) - dayNumber(letter.dated);
  return {
    ...vesselKey(letter),
    event: "letter_sent",
    event_on: sentOn,
    reply_by: isoDay(dayNumber(sentOn) + daysToReply),
    reference: letter.reference,
    recorded_by: recordedBy,
  };
}

/** Return a letter's line in the batch. A letter that was already saved as sent is not ticked. */
function letterLine(letter, savedIds) {
  const isSaved = savedIds.has(letter.vessel_id);
  const title = vesselTitle({ name: fleet.name[letter.vessel], vessel_id: letter.vessel_id });
  return element(
    "label",
    {},
    element("input", { type: "checkbox", checked: !isSaved }),
    title,
    isSaved && element("small", {}, say("record.already_saved")),
  );
}

function bundleForm({ office, file, letters }) {
  const saved = recentRecords().filter(({ event }) => event === "letter_sent");
  const savedIds = new Set(saved.map((record) => record.eni ?? record.vessel_id));
  const lines = letters.map((letter) => letterLine(letter, savedIds));
  const note = element("p", { role: "status" });
  const href = file.split("/").map(encodeURIComponent).join("/");
  const form = element(
    "form",
    { autocomplete: "off" },
    element("p.papers", {}, element("a.button", { href }, say("record.open_post"))),
    element("div.letters", {}, lines),
    element(
      "div.controls",
      {},
      pastDateField("event_on", letters[0].dated, say("record.letter_date")),
      recorderField(),
    ),
    element("button.main", {}, say("record.save_batch")),
    note,
  );
  form.onsubmit = (submit) => {
    submit.preventDefault();
    const { event_on: sentOn, recorded_by: recordedBy } = eventAnswers(form);
    const sent = letters.filter((_, index) => lines[index].control.checked);
    const events = sent.map((letter) => letterEvent(letter, sentOn, recordedBy));
    note.className = "alert";
    note.textContent = sent.length
      ? say("record.batch_saved", {
          count: sent.length,
          name: saveRecords("events", office || "letters", events),
        })
      : say("record.none_ticked");
  };
  const title = `${office ? visible(office) : say("record.no_office")} (${letters.length})`;
  return element("details", {}, element("summary", {}, title), form);
}

/** Show the section on the post, if any letter is to be sent. */
function showPost() {
  byId("post").hidden = !bundles.length;
  byId("post").replaceChildren(
    element("h2", {}, say("record.post")),
    element("p.help", {}, say("record.post_help")),
    ...bundles.map(bundleForm),
  );
}
