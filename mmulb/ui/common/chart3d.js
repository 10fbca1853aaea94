// A 3-D Plotly chart that reports clicks, which st.plotly_chart does not.

const ready = new Promise((done) =>
  window.mmulbPlotly ? done(null) : window.addEventListener("mmulb-plotly", done, { once: true }),
);
window.mmulbCameras ??= {}; // outlives page switches
const cameras = window.mmulbCameras;

// In 3-D, plotly_click fires on mouse down, so also when a rotation starts on a point, and it misses
// quick clicks. So the point is only noted, and sent on a real click that did not move.
function listen(chart, key) {
  let point = null;
  let down = null;
  new ResizeObserver(() => chart.offsetParent && window.mmulbPlotly.Plots.resize(chart)).observe(chart);
  chart.on("plotly_relayout", (event) => (cameras[key] = event["scene.camera"] ?? cameras[key]));
  for (const name of ["plotly_hover", "plotly_click"]) chart.on(name, (event) => (point = event.points[0]));
  chart.on("plotly_unhover", () => (point = null));
  chart.addEventListener("pointerdown", (event) => (down = event), true);
  chart.addEventListener(
    "click",
    (event) => {
      if (event.target.tagName !== "CANVAS" || Math.hypot(event.x - down.x, event.y - down.y) >= 5) return;
      const send = () => point?.customdata && chart.send("clicked", point.customdata);
      requestAnimationFrame(() => requestAnimationFrame(send)); // picking takes a frame
    },
    true,
  );
}

export default function ({ data, parentElement, setTriggerValue }) {
  const chart = parentElement.querySelector(".chart3d");
  chart.send = setTriggerValue;
  chart.style.height = `${data.height}px`;
  ready.then(async () => {
    if (!chart.isConnected || chart.drawn === data.figure) return;
    chart.drawn = data.figure;
    const figure = JSON.parse(data.figure);
    const scene = { ...figure.layout.scene, camera: cameras[data.key] ?? figure.layout.scene.camera };
    const layout = { ...figure.layout, scene, uirevision: "keep" };
    await window.mmulbPlotly.react(chart, figure.data, layout, data.config);
    if (!chart.listening) listen(chart, data.key);
    chart.listening = true;
  });
  // Free the WebGL context, but only when the chart has really left the page.
  return () => setTimeout(() => chart.isConnected || window.mmulbPlotly?.purge(chart), 100);
}
