// Shows a dashboard's opening figures at once, and joins its script to Python in a web worker.

const FIRST_CHART = 1500;
const STILL_ONLY = "so it shows still figures, and takes no entries.";

function openDashboard(site) {
  const [status, progress] = ["status", "progress"].map((name) => document.querySelector(`.starting .${name}`));
  const state = site.opening;
  const listeners = {};
  const tell = (event, ...parts) => listeners[event]?.forEach((listener) => listener(...parts));
  let worker;
  let ready = false;

  function stop(reason) {
    worker?.terminate();
    worker = undefined;
    document.body.classList.add("stopped");
    status.textContent = reason;
    progress.hidden = true;
    // The working can still be opened and read.
    document.querySelectorAll(".ok-page :is(fieldset, [data-action])").forEach((each) => (each.disabled = true));
  }

  function failed(cause) {
    console.warn(cause);
    stop(
      ready
        ? "The calculator has stopped. Reload the page."
        : "The calculator did not start. Check your connection, and reload the page. If that does not help, try a newer browser.",
    );
  }

  function heard({ data }) {
    if (data.failed) return failed(data.failed);
    if (data.arrived) return (progress.value += data.arrived / site.bytes);
    if (data.ready) {
      ready = progress.hidden = true;
      status.textContent = "Ready. Nothing that you enter leaves this browser.";
      document.body.classList.add("ready");
      return keepForOffline();
    }
    const { state: changed, custom } = JSON.parse(data.text);
    if (custom) return tell("msg:custom", custom, data.buffers);
    // The opening is worked again, since the figures can depend on today's date.
    if (!ready && changed.view.headline === state.view.headline && changed.view.kept === state.view.kept) return;
    Object.assign(state, changed);
    Object.keys(changed).forEach((name) => tell(`change:${name}`));
  }

  const runs = site.bytes && location.protocol !== "file:";
  // Python starts once a chart has been drawn, or it would hold that up. A link has no chart to wait for.
  async function start() {
    const until = performance.now() + (location.hash ? 0 : FIRST_CHART);
    do await pause(20);
    while (performance.now() < until && !document.querySelector(".main-svg"));
    worker = new Worker(`${site.assets}/worker.js`, { type: "module" });
    worker.onmessage = heard;
    worker.onerror = ({ message }) => failed(message);
    worker.postMessage({ dashboard: site.dashboard, address: site.address });
  }
  const started = runs ? start().catch(failed) : Promise.resolve();
  const model = {
    inWorker: true,
    get: (name) => state[name],
    on: (event, listener) => (listeners[event] ??= []).push(listener),
    send: (message, _, [data] = []) => {
      const text = JSON.stringify(message);
      started.then(() => worker?.postMessage({ text, data }));
    },
  };
  render({ model, el: document.querySelector("main") });
  if (!runs) {
    const why = site.bytes ? "This page was opened from a folder, and not from a web site," : "This page was built without its calculator,";
    stop(`${why} ${STILL_ONLY} They were worked on ${site.worked}.`);
  }
}

// A browser allows this only over HTTPS, or on the same computer.
function keepForOffline() {
  navigator.serviceWorker?.register("offline.js").catch(console.warn);
}

const described = document.querySelector("#site");
if (described) openDashboard(JSON.parse(described.textContent));
else if (location.protocol !== "file:") keepForOffline();
