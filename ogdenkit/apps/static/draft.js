// Keeps a dashboard's work in this tab's own storage, which ends with the tab.
//
// The work is the list of steps that were sent to Python, with their files. After a reload or a restart of
// the server they are sent again, so no dashboard needs a way of its own to save its state.

async function packed(data) {
  const stream = new Blob([data]).stream().pipeThrough(new CompressionStream("gzip"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192) text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return text;
}

function unpacked(text) {
  const bytes = Uint8Array.from(text, (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

// `replay` is given the answered steps, what the page then held, and the steps that had no answer.
function makeDraft(opening, replay, hold) {
  const served = document.querySelector("link[data-plotly]");
  // A notebook's kernel outlives a reload, so only a page that holds a whole document keeps a draft there.
  const keeps = Boolean(served || opening.draft);
  const number = served ? (served.dataset.drafts = Number(served.dataset.drafts ?? 0) + 1) : 0;
  const key = `ogdenkit:${location.pathname}:${number}`;
  const node = make("p", { className: "ok-problem ok-warning ok-offer", hidden: true });
  node.setAttribute("role", "status");
  let [steps, pending, view] = [[], [], opening];
  // The work from before the reload, until it is restored or discarded.
  let earlier;
  // The files that are not yet in the storage, or that did not fit.
  let unkept = 0;

  function say(...words) {
    node.replaceChildren(...words);
    node.hidden = !words.length;
  }

  function store(name, text, failure) {
    try {
      sessionStorage.setItem(name, text);
      return true;
    } catch {
      say(failure);
      return false;
    }
  }

  function write() {
    if (!keeps || earlier) return;
    const bare = pending.map(({ changes, action, file }) => ({ changes, action, file }));
    const held = view.draft ? { draft: view.draft } : { values: view.values };
    const kept = store(key, JSON.stringify({ steps, pending: bare, held }), "This browser is not keeping a draft, so save your work often.");
    node.toggleAttribute("data-unsaved", view.unsaved || unkept > 0 || !kept || Boolean(view.draft && pending.length));
  }

  function discard() {
    for (const { file } of [...earlier.steps, ...earlier.pending]) sessionStorage.removeItem(`${key}:${file}`);
    earlier = undefined;
    say();
    hold(false);
    write();
  }

  async function restore() {
    const lost = [];
    const withData = async (some) => {
      const found = [];
      for (const step of some) {
        const text = step.file && sessionStorage.getItem(`${key}:${step.file}`);
        if (step.file && !text) lost.push(step.action);
        else found.push({ ...step, data: text && (await unpacked(text)) });
      }
      return found;
    };
    say("Restoring your work…");
    const [done, unanswered] = [await withData(earlier.steps), await withData(earlier.pending)];
    replay(done, earlier.held, unanswered, () => {
      earlier = undefined;
      say(...(lost.length ? ["A file was too large for this browser to keep. Open it again."] : []));
      hold(false);
    });
  }

  try {
    earlier = (keeps && JSON.parse(sessionStorage.getItem(key))) || undefined;
  } catch {
    earlier = undefined;
  }
  if (earlier) {
    // Where the address holds the entries, only a file or a change that got no answer would be lost.
    const addressed = served && opening.kept !== null;
    const counts = ({ action, file }) => action !== "address" && (!addressed || file);
    const work = earlier.steps.some(counts) || earlier.pending.some(({ action }) => action !== "address");
    const button = (label, onclick) => make("button", { type: "button", className: "ok-button", onclick }, label);
    // A page that has answered a request has kept its own state, and goes on with the same steps.
    if (opening.request !== null) [steps, earlier] = [earlier.steps, undefined];
    else if (!work) queueMicrotask(discard);
    else {
      say("This tab has work from before the page was reloaded. Choose one to carry on. ", button("Restore it", restore), " ", button("Discard it", discard));
      queueMicrotask(() => hold(true));
    }
  }

  // Leaving with unsaved work asks first. On a served page, opening.js asks sooner.
  addEventListener("beforeunload", (event) => node.isConnected && "unsaved" in node.dataset && event.preventDefault());

  return {
    node,
    // The name under which a step's file is kept.
    keep(data) {
      if (!keeps || !data) return undefined;
      const file = uniqueId();
      unkept++;
      packed(data).then((text) => {
        if (store(`${key}:${file}`, text, "That file is too large for this browser to keep, so a reload would lose it.")) unkept--;
        write();
      });
      return file;
    },
    answered({ changes, action, file }) {
      const [names, last] = [Object.keys(changes), steps.at(-1)];
      // A run of typing in one box, or a drag, is one step.
      if (!action && names.length === 1 && last?.action === "" && String(Object.keys(last.changes)) === names[0]) steps.pop();
      if (action || names.length) steps.push({ changes, action, file });
    },
    show(latest, unanswered) {
      [view, pending] = [latest, unanswered];
      write();
    },
  };
}
