// Which page the address opens, what is printed, and how old the report is.

const fleetTitle = document.title;
let printsCase = false;

function wantedId() {
  try {
    return decodeURIComponent(location.hash.slice(1));
  } catch {
    return location.hash.slice(1);
  }
}

async function follow() {
  const wanted = wantedId();
  // A spreadsheet drops the first zero of an ENI.
  const place = fleet.id.indexOf(/^\d{7}$/.test(wanted) ? `0${wanted}` : wanted);
  const page = place < 0 ? null : await vesselPage(place);
  if (wanted !== wantedId()) return;
  document.title = page?.title ?? fleetTitle;
  byId("vessel").replaceChildren(...(page?.parts ?? []));
  byId("vessel").hidden = !page;
  byId("overview").hidden = Boolean(page);
  byId("not-found").hidden = Boolean(page || !wanted || byId(wanted));
  byId("not-found").textContent = say("report.not_found", { id: wanted });
  if (page) scrollTo(0, 0);
  else if (wanted) byId(wanted)?.scrollIntoView();
  if (page || wanted) byId(page ? "vessel" : wanted)?.focus({ preventScroll: true });
}

function printCase() {
  printsCase = true;
  print();
}

function showAge() {
  const days = (Date.parse(localTime().slice(0, 10)) - Date.parse(common.asOf)) / DAY;
  byId("days").textContent = days < 0 ? "" : `(${say(["report.today", "report.yesterday"][days] ?? "report.days_old", { days })})`;
  const status = /\/latest\/[^/]*$/.test(location.pathname) && element("a", { href: "../status.html" }, say("report.open_status"));
  byId("age").replaceChildren(say("report.stale", { days }), " ", status || "");
  // Last night's run may have started before midnight.
  byId("age").hidden = days <= 1;
}

addEventListener("hashchange", follow);
addEventListener("beforeprint", () => {
  byId("survey-sheet")?.remove();
  if (printsCase) for (const fold of document.querySelectorAll("#items details")) fold.open = true;
  else if (byId("survey")) toPaper(byId("survey"));
});
addEventListener("afterprint", () => {
  printsCase = false;
  byId("survey-sheet")?.remove();
});
// A tab may stay open for days.
document.addEventListener("visibilitychange", showAge);
showAge();
startFleet();
follow();
