// Streamlit draws each new chart out of sight before it knows the width, and then again. The first is left empty.

function spareFirstDrawing(plotly) {
  const { react } = plotly;
  plotly.react = async (chart, figure, ...more) => {
    if (figure.layout?.width !== undefined || !chart.closest?.(".stPlotlyChart")) {
      return react(chart, figure, ...more);
    }
    await react(chart, { data: [], layout: { height: figure.layout.height }, config: figure.config });
    return Object.assign(chart, { data: figure.data, layout: figure.layout }); // Streamlit keeps these
  };
}

export default function () {
  if (window.mmulbDrawsOnce) return;
  window.mmulbDrawsOnce = true;
  if (window.Plotly) return spareFirstDrawing(window.Plotly);
  let loaded;
  Object.defineProperty(window, "Plotly", {
    get: () => loaded,
    set: (plotly) => plotly === loaded || spareFirstDrawing((loaded = plotly)),
  });
}
