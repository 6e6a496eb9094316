// Drawing charts is most of what a changed field costs. This notes what each chart is given, for shown.js to compare,
// and lets Plotly draw only a kind of chart that it has not yet drawn, which is where it might throw.
// With `window.drawsOnly`, it draws the charts of those keys, and no others.
(() => {
  const drawn = new Set();
  let plotly;

  function lighten(real) {
    const draw = real.react;
    real.Plots.resize = async () => {};
    real.react = async (plot, figure) => {
      const { data, layout } = figure;
      const traces = new Set(data.map(({ type, mode, fill }) => `${type} ${mode} ${fill}`));
      const kind = JSON.stringify([layout.meta?.file, [...traces], layout.xaxis?.type, layout.yaxis?.type]);
      plot.given = JSON.stringify([data, layout.shapes, layout.meta, layout.annotations]);
      plot.on ??= () => {};
      const isWanted = window.drawsOnly?.some((key) => plot.closest(`#chart-${key}`)) ?? !drawn.has(kind);
      if (!isWanted) return;
      drawn.add(kind);
      await draw(plot, JSON.parse(JSON.stringify(figure)));
    };
    return real;
  }

  Object.defineProperty(window, "Plotly", {
    get: () => plotly,
    set(real) {
      if (real !== plotly) plotly = lighten(real);
    },
  });
})();
