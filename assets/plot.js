// A Plotly figure that is updated in place. It keeps its zoom, and reports zooms, clicks and boxes to the server.
const panes = new WeakMap();
const RESIZE_PAUSE_MS = 60;
const NARROW = 420;
const AXIS = /^[xy]axis\d*/;

class Pane {
  constructor(frame, Plotly) {
    Object.assign(this, { frame, Plotly, plot: frame.querySelector(".plot"), reset: frame.querySelector("button") });
    this.overlay = frame.querySelector(".overlay");
    this.reset.onclick = () => this.unzoom();
    this.listening = new AbortController();
    const { signal } = this.listening;
    window.addEventListener("thresholdmoved", () => this.follow(), { signal });
    this.resizes = new ResizeObserver(() => {
      clearTimeout(this.timer);
      if (frame.clientWidth !== this.width) this.timer = setTimeout(() => this.draw(), RESIZE_PAUSE_MS);
    });
    this.resizes.observe(frame);
  }

  update(component) {
    const { data } = component;
    if (data.subject !== this.data?.subject) this.zoom = data.zoom;
    Object.assign(this, { component, data });
    this.frame.querySelector("p").textContent = data.thinned ? "Thinned; zoom for more" : "";
    this.frame.setAttribute("aria-label", data.description);
    this.draw();
  }

  close() {
    clearTimeout(this.timer);
    this.listening.abort();
    this.resizes.disconnect();
    this.Plotly.purge(this.plot);
  }

  draw() {
    // Plotly would keep the room that a legend had at the old width.
    if (this.frame.clientWidth !== this.width) this.Plotly.purge(this.plot);
    if (!(this.width = this.frame.clientWidth)) return;
    const { data: traces, layout } = JSON.parse(this.data.figure), isFirst = !this.plot.on;
    this.dress(layout);
    for (const [axis, range] of Object.entries(this.zoom ?? {})) layout[axis] = { ...layout[axis], range: [...range] };
    this.reset.hidden = !this.zoom;
    this.frame.classList.remove("following");
    for (const part of this.plot.querySelectorAll(".turned, .moving")) part.classList.remove("turned", "moving");
    this.Plotly.react(this.plot, traces, layout, this.config());
    if (isFirst) this.listen();
    this.follow();
  }

  // Gives the figure the page's size and theme.
  dress(layout) {
    const css = getComputedStyle(this.frame), theme = (name) => css.getPropertyValue(`--st-${name}`).trim();
    const axis = { gridcolor: "rgba(128,136,150,0.18)", linecolor: theme("border-color"), title: { font: { size: 13 } } };
    const base = ((layout.template ??= {}).layout ??= {});
    Object.assign(base, {
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      font: { family: theme("font"), size: 12, color: theme("text-color") },
      hoverlabel: { bgcolor: theme("background-color"), bordercolor: "#7b8594", font: { color: theme("text-color") } },
      // The legend takes the top left, so the tools stand down the right edge.
      modebar: { orientation: "v", bgcolor: "rgba(0,0,0,0)", color: "#7b8594", activecolor: theme("primary-color") },
      legend: { font: { size: 12 }, itemdoubleclick: false },
      legend2: { font: { size: 12 } },
      xaxis: { ...base.xaxis, ...axis },
      yaxis: { ...base.yaxis, ...axis },
    });
    // On a touch screen, a drag must scroll the page until a tool is chosen.
    const usual = matchMedia("(pointer: coarse)").matches ? false : this.data.boxes ? "select" : "zoom";
    Object.assign(layout, { width: this.width, margin: { ...layout.margin, r: 30 }, dragmode: this.tool ?? usual });
    // The names were placed for a wider plot, so only the first few, and those that the user chose, still have room.
    if (this.width < NARROW && this.data.boxes) {
      layout.annotations = layout.annotations?.filter(({ text }, i) => i < 4 || text.startsWith("<b>"));
    }
    // Series that the user has switched on or off in the legend stay so.
    layout.legend = { ...layout.legend, uirevision: this.data.subject };
  }

  config() {
    const tools = [...(this.data.boxes ? ["select2d"] : []), "zoom2d", "pan2d"];
    return { displaylogo: false, doubleClick: false, showTips: false, modeBarButtons: [tools] };
  }

  listen() {
    this.plot.on("plotly_relayout", (changes) => {
      if (changes.dragmode) this.tool = changes.dragmode;
      const moved = Object.keys(changes).filter((key) => key.includes(".range")).map((key) => key.match(AXIS)?.[0]);
      if (moved.some(Boolean)) this.zoomTo(moved);
    });
    this.plot.on("plotly_doubleclick", () => {
      if (this.zoom) this.unzoom();
      else if (this.data.boxes) this.component.setTriggerValue("box", []);
    });
    this.plot.on("plotly_click", ({ points }) => {
      const point = points.find((one) => one.customdata !== undefined);
      if (point && this.data.clicks) this.component.setTriggerValue("click", [point.customdata]);
    });
    this.plot.on("plotly_selected", (event) => {
      if (!event?.range) return;
      const heights = this.plot.layout.selectdirection === "h" ? [-1e300, 1e300] : event.range.y;
      const edges = [event.range.x, heights].flatMap((ends) => [Math.min(...ends), Math.max(...ends)]);
      this.component.setTriggerValue("box", edges);
    });
  }

  zoomTo(axes) {
    const { layout } = this.plot;
    this.zoom = { ...this.zoom, ...Object.fromEntries(axes.map((axis) => [axis, [...layout[axis].range]])) };
    this.reset.hidden = false;
    const view = [layout.xaxis, layout.yaxis].flatMap(({ range, type }) =>
      range.map((end) => (type === "log" ? 10 ** end : end)).sort((a, b) => a - b));
    this.component.setStateValue("zoom", { subject: this.data.subject, ranges: this.zoom, view });
  }

  unzoom() {
    this.zoom = null;
    this.draw();
    this.component.setStateValue("zoom", null);
  }

  // Shows the threshold that is being dragged, from what the server has worked out for each of the slider's steps.
  // It bypasses Plotly, which would draw every point and label again and so lag behind the hand.
  follow() {
    const { preview } = this.data, step = preview?.thresholds.indexOf(window.draggedThreshold) ?? -1;
    if (step < 0 || !this.plot.layout) return;
    this.frame.classList.toggle("following", step !== preview.drawn);
    this.moveShapes(preview.shapes, step);
    for (const [uid, { first, colors }] of Object.entries(preview.points)) {
      for (const point of this.plot.querySelectorAll(`.trace${uid} .point`)) {
        const { i } = point.__data__, isSignificant = first[i] <= step, color = colors[Number(isSignificant)];
        const hasTurned = isSignificant !== first[i] <= preview.drawn;
        if (hasTurned) point.style.setProperty("--turned", Array.isArray(color) ? color[i] : color);
        point.classList.toggle("turned", hasTurned);
      }
    }
  }

  // Replaces each moving shape with a plain element.
  moveShapes(moves, step) {
    const { shapes, xaxis, yaxis } = this.plot.layout, area = this.plot.querySelector(".nsewdrag");
    const percent = (value, { range: [from, to], type }) =>
      Math.min(Math.max(100 * ((type === "log" ? Math.log10(value) : value) - from) / (to - from), -10), 110);
    const [left, top, width, height] = ["x", "y", "width", "height"].map((name) => `${area.getAttribute(name)}px`);
    Object.assign(this.overlay.style, { left, top, width, height });
    this.overlay.replaceChildren(...Object.entries(moves).map(([index, steps]) => {
      this.plot.querySelector(`.shape-group[data-index="${index}"]`)?.classList.add("moving");
      const shape = { ...shapes[index] }, element = document.createElement("div");
      for (const [part, values] of Object.entries(steps)) shape[part] = values[step];
      element.dataset.name = shape.name;
      element.hidden = shape.visible === false;
      if (shape.type === "line") {
        element.style.inset = `auto 0 ${percent(shape.y0, yaxis)}%`;
        element.style.borderTop = `1.5px dashed ${shape.line.color}`;
      } else {
        element.style.inset = `0 ${100 - percent(shape.x1, xaxis)}% 0 ${percent(shape.x0, xaxis)}%`;
        element.style.background = shape.fillcolor;
      }
      return element;
    }));
  }
}

export default function (component) {
  const frame = component.parentElement.querySelector(".figure");
  frame.style.height = `${component.data.height}px`;
  loadPlotly(component.data.plotly).then((Plotly) => {
    if (!frame.isConnected) return;
    if (!panes.has(frame)) panes.set(frame, new Pane(frame, Plotly));
    panes.get(frame).update(component);
  }, (error) => { frame.querySelector("p").textContent = error.message; });
  return () => {
    panes.get(frame)?.close();
    panes.delete(frame);
  };
}
