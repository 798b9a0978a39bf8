// Start the page: open what the address names, handle printing, and show the report's age.

const fleetTitle = document.title;
// On a vessel's page the browser prints the survey form, unless the user asked for the whole case.
let printsCase = false;

/** Return what follows # in the address: the id of a vessel or of a section. */
function requestedId() {
  try {
    return decodeURIComponent(location.hash.slice(1));
  } catch {
    return location.hash.slice(1);
  }
}

/** Show the page of the vessel that the address names, or else the overview. */
async function showRequestedPage() {
  const requested = requestedId();
  // A spreadsheet drops the first zero of an ENI.
  const place = fleet.id.indexOf(/^\d{7}$/.test(requested) ? `0${requested}` : requested);
  const page = place < 0 ? null : await vesselPage(place);
  // The user may have gone elsewhere while the block was unpacked.
  if (requested !== requestedId()) return;
  document.title = page?.title ?? fleetTitle;
  byId("vessel").replaceChildren(...(page?.parts ?? []));
  byId("vessel").hidden = !page;
  byId("overview").hidden = Boolean(page);
  byId("not-found").hidden = Boolean(page || !requested || byId(requested));
  byId("not-found").textContent = say("report.not_found", { id: requested });
  if (page) scrollTo(0, 0);
  else if (requested) byId(requested)?.scrollIntoView();
  if (page || requested) byId(page ? "vessel" : requested)?.focus({ preventScroll: true });
}

function printCase() {
  printsCase = true;
  print();
}

/** Say how many days old the report is, and warn if a nightly run seems to be missing. */
function showAge() {
  const days = (Date.parse(localTime().slice(0, 10)) - Date.parse(common.asOf)) / MS_PER_DAY;
  byId("days").textContent =
    days < 0
      ? ""
      : `(${say(["report.today", "report.yesterday"][days] ?? "report.days_old", { days })})`;
  const status =
    /\/latest\/[^/]*$/.test(location.pathname) &&
    element("a", { href: "../status.html" }, say("report.open_status"));
  byId("age").replaceChildren(say("report.stale", { days }), " ", status || "");
  // Last night's run may have started before midnight.
  byId("age").hidden = days <= 1;
}

addEventListener("hashchange", showRequestedPage);
addEventListener("beforeprint", () => {
  byId("survey-sheet")?.remove();
  if (printsCase)
    for (const details of document.querySelectorAll("#items details")) details.open = true;
  else if (byId("survey")) addPrintSheet(byId("survey"));
});
addEventListener("afterprint", () => {
  printsCase = false;
  byId("survey-sheet")?.remove();
});
// A tab may stay open for days.
document.addEventListener("visibilitychange", showAge);
byId("needs-script").remove();
showAge();
initFleetTable();
showPost();
initDataQuality();
showRequestedPage();
