// A point's control leads to a table, or to the input which it speaks of.
document.addEventListener("click", (event) => {
  const tableId = event.target.closest("[data-shows]")?.dataset.shows;
  if (tableId) showOnceDrawn(tableId, event.target.closest(".report"));
  const field = document.getElementById(`${event.target.closest("[data-opens]")?.dataset.opens}-field`);
  if (!field) return;
  const menu = field.closest("details");
  if (menu) menu.open = true;
  // What a card has unfolded is what was set on it.
  const input = field.querySelector(":scope details[open] input") ?? field.querySelector("input:not([type=hidden])");
  (input ?? menu?.querySelector("summary") ?? field.querySelector("select"))?.focus();
});

// The points come first, and the charts that are drawn after them push the table down.
function showOnceDrawn(tableId, report) {
  if (!report?.isConnected || report.inert) return;
  if (report.ariaBusy !== "false") return setTimeout(showOnceDrawn, 100, tableId, report);
  const section = document.getElementById(tableId)?.closest("section");
  if (!section) return;
  Object.assign(section, { tabIndex: -1 }).focus({ preventScroll: true });
  section.scrollIntoView();
}
