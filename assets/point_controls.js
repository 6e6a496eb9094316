// A point's control leads to a table, or to the input which it speaks of.
document.addEventListener("click", (event) => {
  const table = document.getElementById(event.target.closest("[data-shows]")?.dataset.shows);
  if (table) Object.assign(table.closest("section"), { tabIndex: -1 }).focus();
  const field = document.getElementById(`${event.target.closest("[data-opens]")?.dataset.opens}-field`);
  if (!field) return;
  const menu = field.closest("details");
  if (menu) menu.open = true;
  // What a card has unfolded is what was set on it.
  const input = field.querySelector(":scope details[open] input") ?? field.querySelector("input:not([type=hidden])");
  (input ?? menu?.querySelector("summary") ?? field.querySelector("select"))?.focus();
});
