// Keeps the entries after the # of a served page's address. Dates stay in the tab's own history.

// Changes that come closer together than this, as in a drag, are one step of Back.
const ONE_STEP = 1500;

function makeAddress(view, restore) {
  // A notebook's address is JupyterLab's. On a served page, the first form has it.
  const served = document.querySelector("link[data-plotly]");
  if (view.kept === null || !served || served.dataset.addressed) return { show() {} };
  served.dataset.addressed = "yes";
  const opening = view.kept;
  let kept = opening;
  let changedAt = -Infinity;
  let retry;

  // A link that was typed with ? in place of # would otherwise show the opening figures.
  const asked = [...new URLSearchParams(location.search)].filter(([name]) => name in view.values);
  if (asked.length && !location.hash) history.replaceState(null, "", `${location.pathname}#${new URLSearchParams(asked)}`);

  function take() {
    const hash = location.hash.slice(1);
    // A link to a heading, or a basis on its way from the Mortality lab.
    if ((hash && !hash.includes("=")) || hash.startsWith("carried?")) return;
    const own = history.state?.hash === hash ? history.state.kept : undefined;
    const wanted = own ?? (hash || opening);
    changedAt = -Infinity;
    clearTimeout(retry);
    if (wanted !== kept) restore(wanted);
  }

  function write(latest, how) {
    clearTimeout(retry);
    try {
      history[how]({ hash: latest.address, kept: latest.kept }, "", `#${latest.address}`);
    } catch {
      // Safari limits how often the address may change.
      retry = setTimeout(() => write(latest, how), 1000);
    }
  }

  addEventListener("popstate", take);
  // A page that the browser has kept whole has lost its kernel.
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
  take();
  return {
    show(latest, restored) {
      if (latest.kept === kept || latest.kept === null) return;
      kept = latest.kept;
      if (restored) return;
      write(latest, performance.now() - changedAt > ONE_STEP ? "pushState" : "replaceState");
      changedAt = performance.now();
    },
  };
}
