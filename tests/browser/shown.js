// What a question's page shows, or null while any of it is still being drawn.
() => {
  const all = (root, selector) => [...root.querySelectorAll(selector)];
  const texts = (root, selector) => all(root, selector).map((each) => each.textContent);
  const report = document.querySelector(".report[aria-busy=false]");
  if (!report || report.querySelector("[data-outdated]")) return null;

  const shown = {
    heading: texts(report, "h1, .answer, .key-figure, .caution, .notes li, .basis"),
    panels: texts(report, "h2, .caption"),
    links: all(document, ".results a, .side-nav a, .views a")
      .filter((link) => !link.closest(".ag-cell, .js-plotly-plot"))
      .map((link) => link.href),
  };
  for (const field of all(document, ".inputs .field:not([hidden])")) {
    shown[field.id] = all(field, "input:not([type=file]), select, textarea").map((box) => box.value.trim());
  }
  for (const chart of all(report, "[id^=chart-]")) {
    const plot = chart.querySelector(".js-plotly-plot");
    if (!plot?.data || !plot.querySelector(".main-svg")) return null;
    shown[chart.id] = JSON.stringify([plot.data, plot.layout.shapes, plot.layout.meta, texts(plot, ".annotation")]);
  }
  for (const table of all(report, "[id^=table-]")) {
    const size = table.querySelector("[aria-rowcount]");
    const cells = all(table, ".ag-cell").map((cell) => [
      `${cell.closest(".ag-row").getAttribute("row-index")} ${cell.getAttribute("col-id")}`,
      [cell.textContent, cell.querySelector("a")?.href ?? "", cell.matches(".risk"), cell.matches(".warning")],
    ]);
    if (!size || (size.ariaRowCount > 1 && !cells.length)) return null;
    shown[table.id] = {
      size: [size.ariaRowCount, size.ariaColCount],
      headers: texts(table, ".ag-header-cell-text"),
      cells: Object.fromEntries(cells),
    };
  }
  return shown;
};
