// What a question's page shows, as JSON, or null while any of it is still being drawn.
() => {
  const all = (root, selector) => [...root.querySelectorAll(selector)];
  const texts = (root, selector) => all(root, selector).map((each) => each.textContent);
  const gridOf = (table) => {
    try {
      return window.dash_ag_grid.getApi(table.querySelector("[id^=grid-]").id);
    } catch {
      return null;
    }
  };
  const report = document.querySelector(".report[aria-busy=false]");
  if (!report || report.querySelector("[data-outdated]")) return null;

  const shown = {
    heading: texts(report, "h1, .answer, .key-figure, .caution, .notes li, .basis"),
    panels: texts(report, "h2, .caption"),
    links: all(document, `.results a, .views a${location.search.includes("data=") ? ", .side-nav a" : ""}`)
      .filter((link) => !link.closest(".ag-cell, .js-plotly-plot"))
      .map((link) => [link.pathname, ...link.search.slice(1).split("&").sort(), link.hash].join(" ")),
  };
  shown.plan = texts(report, ".plan-grid tr");
  for (const field of all(document, ".inputs .field:not([hidden])")) {
    shown[field.id] = all(field, "input:not([type=file]), select, textarea").map((box) => box.value.trim());
  }
  for (const chart of all(report, "[id^=chart-]")) {
    // See light_charts.js.
    shown[chart.id] = all(chart, ":scope > div").find((plot) => plot.given)?.given;
    if (!shown[chart.id]) return null;
  }
  for (const table of all(report, "[id^=table-]")) {
    // Only the cells in view are drawn. So the grid is asked for them all, and those drawn must agree with it.
    const grid = gridOf(table);
    const columns = grid?.getAllDisplayedColumns();
    if (!columns?.length) return null;
    const cell = (rowNode, colKey) => rowNode && grid.getCellValue({ rowNode, colKey, useFormatter: true });
    const rows = Array.from({ length: grid.getDisplayedRowCount() }, (_, row) => grid.getDisplayedRowAtIndex(row));
    const rowOf = (drawn) => rows[drawn.closest(".ag-row").getAttribute("row-index")];
    const header = (key) => grid.getColumnDef(key)?.headerName;
    const key = (drawn) => drawn.getAttribute("col-id");
    shown[table.id] = {
      columns: columns.map((column) => [header(column), column.getColDef().cellRendererParams?.prefix ?? ""]),
      cells: rows.map((row) => columns.map((column) => cell(row, column))),
      stale: [
        ...all(table, ".ag-header-cell").filter(
          (drawn) => texts(drawn, ".ag-header-cell-text")[0] !== header(key(drawn)),
        ),
        ...all(table, ".ag-cell").filter((drawn) => drawn.textContent !== cell(rowOf(drawn), key(drawn))),
      ].map((drawn) => drawn.textContent),
    };
  }
  return JSON.stringify(shown);
};
