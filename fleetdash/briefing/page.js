const charts = [...document.querySelectorAll(".chart")];
const screens = [...document.querySelectorAll(".screen")];
let current = null;

// A chart is drawn for the page's width, or else to fill its screen in type that carries across a room.
function draw(place) {
  const { data, layout } = structuredClone(FIGURES[charts.indexOf(place)]);
  Plotly.purge(place);
  if (current !== null) {
    const rows = layout.yaxis.tickvals?.length ?? 1;
    const large = parseFloat(getComputedStyle(document.body).fontSize) * 0.85;
    layout.height = Math.max(place.clientHeight - 4, rows * 14);
    const size = Math.min(large, Math.max((layout.height - 70) / rows / 1.3, 11));
    const style = layout.template.layout;
    style.font.size = style.legend.font.size = style.xaxis.title.font.size = style.yaxis.title.font.size = size;
    if (layout.margin) layout.margin = { l: (layout.margin.l * size) / 13, b: 3.8 * size };
    for (const note of layout.annotations ?? []) {
      if (note.font?.size) note.font.size *= size / 13;
    }
  }
  Plotly.newPlot(place, data, { ...layout, width: place.clientWidth }, { ...CONFIG, responsive: false });
}

function show(screen) {
  current = screen === null ? null : Math.min(Math.max(screen, 0), screens.length - 1);
  document.body.classList.toggle("presenting", current !== null);
  for (const [index, each] of screens.entries()) each.classList.toggle("current", index === current);
  document.querySelector("output").textContent = `${current + 1} / ${screens.length}`;
  (current === null ? charts : screens[current].querySelectorAll(".chart")).forEach(draw);
}

// Browsers allow full screen only in answer to a key or a click.
const fillScreen = () => document.fullscreenElement || document.documentElement.requestFullscreen?.().catch(() => {});
const STEPS = {
  ArrowRight: 1,
  ArrowDown: 1,
  PageDown: 1,
  " ": 1,
  ArrowLeft: -1,
  ArrowUp: -1,
  PageUp: -1,
  Home: -1e6,
  End: 1e6,
};

document.getElementById("present").onclick = () => {
  show(0);
  fillScreen();
};
document.getElementById("print").onclick = () => print();
addEventListener("keydown", (event) => {
  if (current === null) return;
  if (event.key === "Escape") show(null);
  if (!(event.key in STEPS)) return;
  event.preventDefault();
  show(current + STEPS[event.key]);
  fillScreen();
});
addEventListener("click", (event) => {
  if (current !== null && !event.target.closest(".chart, nav"))
    show(current + (event.clientX < innerWidth / 4 ? -1 : 1));
});
addEventListener("resize", () => current === null || show(current));
addEventListener("beforeprint", () => current === null || show(null));
show(location.hash === "#present" ? 0 : null);
