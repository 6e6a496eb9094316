// Saving a chart, and clicking through from a bar or a small chart.
(() => {
  const asText = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

  // On the page the title and source stand outside the chart; a saved picture must carry its own.
  function save(plot, format) {
    const { file, title } = plot.layout.meta;
    // Scenarios that stand side by side each name their own.
    const basis = plot.closest("[data-basis]")?.dataset.basis ?? document.querySelector(".basis").textContent;
    const layout = {
      ...plot.layout,
      title: { text: asText(title), subtitle: { text: asText(basis) }, x: 0.01, y: 1, yanchor: "top", pad: { t: 24 } },
      margin: { t: 130, l: 70, b: 60, r: 24 },
    };
    const size = { width: 1200, height: Math.max(650, plot.layout.height + 130), scale: format === "png" ? 2 : 1 };
    Plotly.downloadImage({ data: plot.data, layout }, { format, filename: file, ...size });
  }

  // The whole row counts, since an aircraft with no hours left has no bar to click.
  function openBar(plot, event) {
    const { names, prefix } = plot.layout.meta;
    const area = plot.querySelector(".nsewdrag").getBoundingClientRect();
    const [bottom, top] = plot.layout.yaxis.range;
    const name = names[Math.round(top + ((event.clientY - area.top) / area.height) * (bottom - top))];
    if (name !== undefined) fleetdash.go(prefix + encodeURIComponent(name));
  }

  // A small chart's title stands at its top left corner, and is named for where it leads.
  function openPanel(plot, event) {
    const areas = [...plot.querySelectorAll(".nsewdrag")].map((area) => area.getBoundingClientRect());
    const { clientX: x, clientY: y } = event;
    const place = areas.findIndex(
      (area) => x >= area.left && x <= area.right && y >= area.top - 40 && y <= area.bottom,
    );
    const title = plot.layout.annotations.filter((each) => each.name)[place];
    if (title) fleetdash.go(plot.layout.meta.prefix + title.name);
  }

  // Plotly keeps its margins when the window changes, which lets a legend that now wraps cover the curves.
  let resizing;
  addEventListener("resize", () => {
    clearTimeout(resizing);
    resizing = setTimeout(() => {
      for (const plot of document.querySelectorAll(".js-plotly-plot")) Plotly.redraw(plot);
    }, 400);
  });

  document.addEventListener("click", (event) => {
    const plot = event.target.closest(".panel")?.querySelector(".js-plotly-plot");
    if (!plot?.layout?.meta) return;
    if (event.target.matches(".save-chart")) save(plot, event.target.textContent.toLowerCase());
    else if (plot.contains(event.target) && plot.layout.meta.names.length) openBar(plot, event);
    else if (plot.contains(event.target) && plot.closest(".small-charts")) openPanel(plot, event);
  });
})();
