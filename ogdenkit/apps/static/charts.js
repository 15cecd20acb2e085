// Draws the charts that Python describes.

const OFF_SCREEN_PAUSE = 500;
const OTHER_WIDGET = 10000;

const pause = (time) => new Promise((done) => setTimeout(done, time));

// One copy of plotly.js a page: from our server if it has one, or else through the kernel.
function loadPlotly(model) {
  const run = (src) =>
    new Promise((onload, onerror) => document.head.append(make("script", { src, onload, onerror })));
  const fromKernel = () =>
    new Promise((resolve) => {
      model.on("msg:custom", (message, buffers) => {
        if (message.type !== "plotly") return;
        resolve(URL.createObjectURL(new Blob(buffers, { type: "text/javascript" })));
      });
      model.send({ type: "plotly" });
    });
  if (window.Plotly) return Promise.resolve(window.Plotly);
  const served = document.querySelector("link[data-plotly]")?.href;
  if (!served) {
    // Wait for another widget's copy, but not for ever: its kernel may have gone.
    const own = () => window.Plotly ?? fromKernel().then((src) => window.Plotly ?? run(src).then(() => window.Plotly));
    const other = window.ogdenkitPlotly && Promise.race([window.ogdenkitPlotly, pause(OTHER_WIDGET)]);
    return (window.ogdenkitPlotly = Promise.resolve(other).then(own));
  }
  return (window.ogdenkitPlotly ??= run(served).then(() => window.Plotly));
}

// The served copy starts with scatter charts alone: see plotly_bundle.py.
function startKinds(Plotly, data, text) {
  const started = (Plotly.started ??= new Set(["scatter"]));
  // Other calendars come last, after every kind of chart.
  const ready = () => data.every(({ type }) => !type || started.has(type)) && !text.includes('calendar":');
  while (Plotly.unstarted?.length && !ready()) {
    const kind = Plotly.unstarted.shift()();
    Plotly.register(kind);
    started.add(kind.name);
  }
}

function makeCharts(model) {
  const node = make("div", { className: "ok-charts" });
  const slots = [];
  let plotly;
  let round = 0;
  let painted = afterPaint();

  const inView = ({ plot }) => {
    const { top, bottom } = plot.getBoundingClientRect();
    return top < innerHeight && bottom > 0;
  };

  async function draw(slot) {
    const Plotly = await (plotly ??= loadPlotly(model));
    const { chart, plot } = slot;
    if (chart) slot.figure.classList.remove("ok-stale");
    if (slot.figure.hidden || !chart || slot.drawn === chart.key || !plot.offsetWidth) return;
    slot.drawn = chart.key;
    slot.title.textContent = chart.title;
    slot.notes.textContent = chart.notes.join(" ");
    const { data, layout } = JSON.parse(chart.key);
    if (data.length) {
      startKinds(Plotly, data, chart.key);
      await Plotly.react(plot, data, { height: plot.offsetHeight, ...layout, width: plot.offsetWidth }, { displayModeBar: false });
    } else {
      Plotly.purge(plot);
    }
    slot.figure.classList.toggle("ok-undrawn", slot.chart?.key !== chart.key);
  }

  // Charts in view come first, and a newer reply abandons the rest.
  async function drawAll() {
    const mine = ++round;
    await painted;
    for (const slot of slots.filter(inView)) {
      if (mine !== round) return;
      await draw(slot);
    }
    await pause(OFF_SCREEN_PAUSE);
    for (const slot of slots) {
      if (mine !== round) return;
      await draw(slot);
      await afterPaint();
    }
  }

  const scrolled = new IntersectionObserver((entries) => {
    if (entries.some((entry) => entry.isIntersecting)) drawAll();
  });
  let width;
  const resized = new ResizeObserver(() => {
    if (!node.offsetWidth || width === node.offsetWidth) return;
    width = node.offsetWidth;
    slots.forEach((slot) => (slot.drawn = undefined));
    drawAll();
  });
  resized.observe(node);

  function addSlot() {
    const title = make("figcaption");
    const plot = make("div", { className: "ok-plot" });
    plot.setAttribute("role", "img");
    plot.setAttribute("aria-label", "Chart");
    const notes = make("p", { className: "ok-help" });
    const figure = make("figure", {}, title, plot, notes);
    node.append(figure);
    scrolled.observe(plot);
    slots.push({ figure, title, plot, notes });
  }

  return {
    node,
    // A change is on its way, so time spent on the old charts would only delay it.
    pause: () => round++,
    // The figures are painted before any chart is drawn. Python works the charts meanwhile.
    followFigures: () => (painted = afterPaint()),
    inView: () => slots.flatMap((slot, at) => (inView(slot) ? [at] : [])),
    show(charts) {
      while (slots.length < charts.length) addSlot();
      slots.forEach((slot, at) => {
        slot.figure.hidden = at >= charts.length;
        if (slot.figure.hidden) return;
        // One that Python has yet to work keeps its old picture, which is marked as such.
        slot.chart = charts[at] && { ...charts[at], key: JSON.stringify(charts[at]) };
        if (!slot.chart) return slot.figure.classList.add("ok-stale");
        slot.figure.classList.toggle("ok-undrawn", slot.drawn !== slot.chart.key);
        // A screen reader reaches a chart before it is drawn.
        slot.plot.setAttribute("aria-label", slot.chart.title);
      });
      drawAll();
    },
    close() {
      round++;
      scrolled.disconnect();
      resized.disconnect();
      slots.forEach(({ plot }) => window.Plotly?.purge(plot));
    },
  };
}
