// Sends each change to Python, and shows the reply. It holds no calculation.

const PATIENCE = 15000;
// A reply that takes longer than this leaves old figures on show, so they are marked.
const LATE = 300;
const STILL = 400;
// While a request waits, Python is asked this often whether it ever came.
const ASK_AGAIN = 2500;
// Each dashboard has its own kernel, so a basis passes between them through the browser.
const CARRIED = "ogdenkit:carried";

function save(name, buffers) {
  const href = URL.createObjectURL(new Blob(buffers, { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

// A download is printed in place of the page, since it states its entries and its whole working.
function printFile(buffers) {
  document.querySelector(".ok-printed")?.remove();
  const frame = make("iframe", { className: "ok-printed", title: "The page to print", srcdoc: new TextDecoder().decode(buffers[0]) });
  frame.onload = () => frame.contentWindow.print();
  document.body.append(frame);
}

// The browser's own Print command would leave out whatever is folded away.
addEventListener("beforeprint", () => {
  const folded = [...document.querySelectorAll(".ok-results details:not([open])")];
  folded.forEach((each) => (each.open = true));
  addEventListener("afterprint", () => folded.forEach((each) => (each.open = false)), { once: true });
});

// A region of HTML from Python. A redraw keeps what is open, scrolled and focused in it.
function makeRegion(className) {
  const node = make("div", { className });
  const keyed = () => [...node.querySelectorAll("[data-key]")];
  let shown = "";
  return {
    node,
    show(html) {
      if (html === shown) return;
      const states = new Map(keyed().map((each) => [each.dataset.key, [each.open, each.scrollTop, each.scrollLeft]]));
      const focus = node.contains(document.activeElement) && document.activeElement;
      node.innerHTML = shown = html;
      for (const each of keyed()) {
        const [open, top, left] = states.get(each.dataset.key) ?? [each.open, 0, 0];
        if (open !== undefined) each.open = open;
        if (top || left) each.scrollTo(left, top);
      }
      if (!focus) return;
      // By its label first, since a row that has moved has a new action.
      const buttons = [...node.querySelectorAll("[data-action]:enabled")];
      const like = (name) =>
        buttons.find((b) => b.getAttribute(name) && b.getAttribute(name) === focus.getAttribute(name));
      (like("aria-label") ?? like("data-action") ?? buttons[0])?.focus({ preventScroll: true });
    },
  };
}

function render({ model, el }) {
  const me = uniqueId();
  const charts = makeCharts(model);
  const regions = ["ok-toolbar", "ok-headline", "ok-more", "ok-detail"];
  const [toolbar, headline, more, detail] = regions.map(makeRegion);
  const form = make("form", { className: "ok-form", onsubmit: (event) => event.preventDefault() });
  form.setAttribute("aria-label", "The case");
  const grids = make("div", { className: "ok-grids" });
  const brief = make("p", { className: "ok-brief" });
  brief.setAttribute("role", "status");
  const lost = make("p", { className: "ok-problem ok-lost", hidden: true });
  lost.setAttribute("role", "alert");
  lost.textContent = "The server is not answering, so these figures are out of date. Reload the page, and restore your work.";

  const waiting = make("p", { className: "ok-waiting" }, "These figures are for the earlier entries. Working…");

  // One request at a time, with later changes merged, so that a drag builds no queue.
  const queue = [];
  let current = null;
  let count = 0;
  let watchdog;
  let late;
  let address;

  let asking;

  // Voilà ends the kernel as the page is left, and a timer may still fire after that.
  function toPython(...message) {
    try {
      model.send(...message);
    } catch (error) {
      if (error.message !== "Cannot send") throw error;
    }
  }

  function post() {
    const { data, file, then, ...message } = current;
    toPython({ ...message, in_view: charts.inView() }, undefined, data ? [data] : []);
  }

  const unanswered = () => [...(current && !current.answered ? [current] : []), ...queue];

  function send() {
    // First, since nothing can be sent once the page is closing.
    draft.show(model.get("view"), unanswered());
    if (!current && queue.length) {
      current = { ...queue.shift(), request: `${me}-${++count}` };
      late = setTimeout(() => page.classList.add("ok-late"), LATE);
      // A message that is sent as a connection drops is lost. A web worker has no connection to drop.
      if (!model.inWorker) {
        watchdog = setTimeout(() => (lost.hidden = false), PATIENCE);
        asking = setInterval(() => toPython({ type: "heard", request: current.request }), ASK_AGAIN);
      }
      charts.pause();
      post();
    }
    page.setAttribute("aria-busy", current !== null);
  }

  function answered() {
    if (!current.answered && !current.download) draft.answered(current);
    current.answered = true;
  }

  function finish() {
    const { then } = current;
    answered();
    current = null;
    [watchdog, late, asking].forEach(clearTimeout);
    page.classList.remove("ok-late");
    lost.hidden = true;
    then?.();
    send();
  }

  function changed(name, value) {
    if (queue.at(-1)?.action !== "" || queue.at(-1).quiet) queue.push({ changes: {}, action: "" });
    queue.at(-1).changes[name] = value;
    send();
  }

  function flushTyping() {
    form.querySelectorAll("[type=text], textarea").forEach((box) => box.dispatchEvent(new Event("change")));
    fields.forEach((field) => field.flush?.());
  }

  function act(action, data) {
    // Anything still being typed goes first.
    flushTyping();
    const { asks, asks_if_edited: ifEdited } = model.get("view");
    // Python has yet to hear of an entry that is on its way.
    const edited = unanswered().some(({ changes }) => Object.keys(changes).length);
    const question = asks[action.split(":")[0]] ?? (edited && ifEdited[action.split(":")[0]]);
    if (question && !confirm(question)) return;
    queue.push({ changes: {}, action, data, file: draft.keep(data) });
    send();
  }

  // The steps may not give just what they gave before, as on another day. So what the page held is put back.
  function replay(steps, held, rest, done) {
    function then() {
      const { draft: text, values } = model.get("view");
      const differing = Object.entries(held.values ?? {}).filter(([name, value]) => String(values[name]) !== String(value));
      done();
      if (held.draft && held.draft !== text) act("restore", new TextEncoder().encode(held.draft).buffer);
      if (differing.length) queue.push({ changes: Object.fromEntries(differing), action: "" });
      queue.push(...rest);
    }
    queue.push(...steps.map((step) => ({ ...step, quiet: true })), { changes: {}, action: "", then });
    send();
  }

  // The steps are sent again to the page as it opens, so nothing else may be entered before them.
  const hold = (held) => [toolbar.node, form, results].forEach((node) => (node.inert = held));
  const draft = makeDraft(model.get("view"), replay, hold);
  addEventListener("pagehide", flushTyping);

  // A field that is the same as before is left in place, with its focus and its cursor.
  let fields = new Map();
  let layout;
  function showForm(groups) {
    const latest = JSON.stringify(groups);
    if (latest === layout) return;
    layout = latest;
    const [before, focus, top] = [fields, document.activeElement, form.scrollTop];
    const hadFocus = form.contains(focus);
    const added = [];
    fields = new Map();
    const sets = groups.map(([legend, specs]) => {
      const nodes = specs.map((spec) => {
        const key = JSON.stringify(spec);
        const kept = before.get(spec.name);
        fields.set(spec.name, kept?.key === key ? kept : { ...(spec.kind === "grid" ? makeGrid : makeField)(spec, changed, act), key });
        if (!kept) added.push(fields.get(spec.name).node);
        return fields.get(spec.name).node;
      });
      return make("fieldset", {}, make("legend", {}, legend), ...nodes);
    });
    form.replaceChildren(...sets);
    // A grid is too wide for the form, so it stands with the results.
    const panels = [...fields.values()].flatMap(({ panel }) => panel ?? []);
    if (panels.length !== grids.children.length || panels.some((panel, at) => panel !== grids.children[at])) grids.replaceChildren(...panels);
    page.classList.toggle("ok-with-grids", panels.length > 0);
    form.scrollTop = added.length === fields.size ? 0 : top;
    const opened = /^(add|head|edit|new)\b/.test(current?.action ?? "");
    const first = (added[0] ?? form).querySelector("input, select, textarea, button");
    if (opened) first?.focus();
    else if (hadFocus) (focus.isConnected ? focus : first)?.focus({ preventScroll: true });
  }

  function showView() {
    const view = model.get("view");
    const ours = view.request === current?.request;
    if (ours) {
      answered();
      clearTimeout(late);
      page.classList.remove("ok-late");
    }
    const pending = unanswered();
    const focus = document.activeElement;
    toolbar.show(view.toolbar);
    headline.show(view.headline);
    charts.followFigures();
    detail.node.classList.toggle("ok-stale", view.waiting);
    if (!view.waiting) detail.show(view.detail);
    showForm(view.form);
    const unsent = pending.flatMap(({ changes }) => Object.keys(changes));
    fields.forEach((field, name) => field.show(view, unsent.includes(name), unsent));
    // A head that is opened to correct a fault takes the keyboard to that fault.
    if (ours && current?.action.startsWith("edit:")) page.querySelector("[aria-invalid=true]")?.focus();
    // A button that has just hidden itself leaves the keyboard in its group.
    if (form.contains(focus) && focus.closest("[hidden]")) focus.closest("fieldset").querySelector("input")?.focus();
    brief.textContent = view.brief;
    draft.show(view, pending);
    const restoring = pending.some(({ action }) => action === "address");
    if (!restoring) page.classList.remove("ok-restoring");
    address?.show(view, restoring || (ours && current?.action === "address"));
  }

  function showCharts() {
    more.show(model.get("charts").more);
    if (!page.classList.contains("ok-restoring")) charts.show(model.get("charts").charts);
    askForLast();
    if (current && model.get("charts").request === current.request) finish();
  }

  // Slow tables, and charts that are off the screen, wait until the entries are still,
  // so that they never hold up a slider.
  let still;
  function askForLast() {
    clearTimeout(still);
    const { waiting, request } = model.get("view");
    const lacking = model.get("charts").charts.includes(null);
    if (!waiting && !lacking) return;
    const type = lacking ? "charts" : "last";
    still = setTimeout(() => current || toPython({ type, request }), lacking ? STILL / 2 : STILL);
  }

  const results = make("div", { className: "ok-results" }, lost, waiting, headline.node, grids, more.node, charts.node, detail.node);
  const page = make("div", { className: "ok-page" }, draft.node, toolbar.node, form, results, brief);
  const { part, classes } = model.get("view");
  // A :has() rule on the page would search a table of 500 rows at each edit.
  page.classList.add(...classes);
  if (part) page.classList.add("ok-part", `ok-part-${part}`);
  // JupyterLab would otherwise take the keys as notebook shortcuts.
  page.dataset.lmSuppressShortcuts = "true";
  el.append(make("div", { className: "ok-frame" }, page));

  const closeMenus = (except) =>
    page.querySelectorAll(".ok-menu[open]").forEach((menu) => (menu.open = menu === except));
  page.addEventListener("keydown", ({ key }) => key === "Escape" && closeMenus());
  page.addEventListener("click", ({ target, detail: clicks }) => {
    closeMenus(target.closest("summary")?.parentElement);
    // The second click of a double-click would fall on the row that has moved up.
    if (clicks > 1 && /^(remove|copy):/.test(target.dataset.action)) return;
    if (target.matches("button[data-action], a[data-action]")) act(target.dataset.action);
    const panel = [...detail.node.querySelectorAll("details")].find(
      (each) => target.dataset.opens && each.dataset.key === target.dataset.opens,
    );
    if (!panel) return;
    panel.open = true;
    panel.scrollIntoView({ block: "start" });
    panel.querySelector("summary").focus();
  });
  // A reply may redraw a file's button while its dialog is open, and then nothing bubbles up from it.
  page.addEventListener("click", ({ target }) => {
    if (target.type === "file") target.onchange = (event) => target.isConnected || chosen(event);
  });
  page.addEventListener("change", chosen);
  async function chosen({ target }) {
    if (target.matches("select[data-action], [type=text][data-action]")) act(`${target.dataset.action}:${target.value}`);
    const file = target.files?.[0];
    if (!file) return;
    // One byte past the limit is enough for Python to refuse it.
    const data = await file.slice(0, Number(target.dataset.largest) + 1).arrayBuffer();
    target.value = "";
    act(`${target.dataset.action}:${file.name}`, data);
  }

  model.on("change:view", showView);
  model.on("change:charts", showCharts);
  model.on("msg:custom", (message, buffers) => {
    if (current && message.request === current.request) {
      if (message.type === "replayed") finish();
      else if (message.type === "unheard") post();
      // A download changes no entry, and is not made again when the work is restored.
      else if (["file", "carry"].includes(message.type)) current.download = true;
    }
    if (message.type === "file" && message.request?.startsWith(me)) {
      if (current?.action.startsWith("print:")) printFile(buffers);
      else save(message.name, buffers);
    }
    if (message.type === "carry" && message.request?.startsWith(me)) {
      localStorage.setItem(CARRIED, new TextDecoder().decode(buffers[0]));
      setTimeout(() => localStorage.removeItem(CARRIED), 120000);
    }
    if (message.type !== "last" || message.request !== model.get("view").request) return;
    detail.show(message.html);
    detail.node.classList.remove("ok-stale");
  });
  showView();
  address = makeAddress(model.get("view"), (text) => act("address", new TextEncoder().encode(text).buffer));
  page.classList.toggle("ok-restoring", current !== null);
  showCharts();
  send();

  function takeCarried() {
    const [mark, claimant] = location.hash.split("?");
    const text = mark === "#carried" && localStorage.getItem(CARRIED);
    if (!text) return;
    localStorage.removeItem(CARRIED);
    history.replaceState(null, "", location.pathname);
    if (claimant) act("address", new TextEncoder().encode(claimant).buffer);
    act("basis:basis.csv", new TextEncoder().encode(text).buffer);
  }
  if (model.get("view").takes_basis) {
    addEventListener("storage", takeCarried);
    takeCarried();
  }
  return () => charts.close();
}
