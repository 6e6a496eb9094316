const charts = [...document.querySelectorAll(".chart")];
const screens = [...document.querySelectorAll(".screen")];
let current = null;

// A chart is drawn to fill its place, in type that grows with the screen.
function draw(place) {
  const { data, layout } = structuredClone(FIGURES[charts.indexOf(place)]);
  Plotly.purge(place);
  const rows = layout.yaxis.tickvals?.length ?? 0;
  const large = parseFloat(getComputedStyle(document.body).fontSize) * 0.95;
  const isListed = layout.yaxis.showgrid === false;
  const isDiagram = layout.yaxis.visible === false;
  const tallest = isListed ? (7 + 5.5 * rows) * large : isDiagram ? (2.2 * layout.height * large) / 13 : Infinity;
  const height = Math.min(place.clientHeight, tallest);
  const style = layout.template.layout;
  style.font.size = style.legend.font.size = style.xaxis.title.font.size = style.yaxis.title.font.size = large;
  if (isListed) layout.yaxis.tickfont = { size: Math.min(large, (height - 6 * large) / rows) };
  // A line along each row of a timeline leads the eye from a name to its bars.
  if (layout.barmode === "overlay") {
    layout.yaxis.showgrid = true;
    labelSpans(data, layout, 0.8 * Math.min(large, (height - 6 * large) / rows), place.clientWidth - 8 * large);
  }
  for (const side in layout.margin ?? {}) layout.margin[side] *= large / 13;
  const growth = isDiagram ? Math.min((1.25 * large) / 13, height / layout.height) : large / 13;
  for (const note of layout.annotations ?? []) {
    if (note.font?.size) note.font.size *= growth;
    if (note.yshift) note.yshift *= growth;
  }
  Plotly.newPlot(place, data, { ...layout, height, width: place.clientWidth }, { ...CONFIG, responsive: false });
}

// Plotly leaves so much room around a bar's text that a thin row would show none.
function labelSpans(traces, layout, size, width) {
  if (layout.xaxis.type !== "date" || !layout.xaxis.range) return;
  const [first, last] = layout.xaxis.range.map((day) => Date.parse(day.replace(" ", "T")));
  layout.uniformtext = {};
  for (const trace of traces.filter((each) => each.base && each.text)) {
    const fits = (text, index) => 0.55 * size * text.length < (width * trace.x[index]) / (last - first);
    trace.text = trace.text.map((text, index) => (fits(text, index) ? text : ""));
    trace.constraintext = "none";
    trace.textfont.size = size;
  }
}

// Tables wrap differently here than on a slide. On a screen they may shrink a little, rather than scroll.
function fitTables(screen) {
  for (const size of ["", "0.95em", "0.9em", "0.85em"]) {
    for (const table of screen.querySelectorAll("table")) table.style.fontSize = size;
    if (current === null || screen.scrollHeight <= screen.clientHeight) return;
  }
}

// Typefaces differ from one computer to the next, so a headline is made to fit its line here.
function fit(answer) {
  answer.style.whiteSpace = "nowrap";
  for (let size = 2; size > 1.25; size -= 0.05) {
    answer.style.fontSize = `${size}em`;
    if (answer.scrollWidth <= answer.clientWidth) return;
  }
  answer.style.whiteSpace = "";
}

function show(screen) {
  current = screen === null ? null : Math.min(Math.max(screen, 0), screens.length - 1);
  document.body.classList.toggle("presenting", current !== null);
  for (const [index, each] of screens.entries()) each.classList.toggle("current", index === current);
  document.querySelector("output").textContent = `${current + 1} / ${screens.length}`;
  const shown = current === null ? document : screens[current];
  shown.querySelectorAll(".answer").forEach(fit);
  (current === null ? screens : [shown]).forEach(fitTables);
  shown.querySelectorAll(".chart").forEach(draw);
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
