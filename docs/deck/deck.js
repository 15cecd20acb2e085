// Fit a lesson's blocks on slides, draw its charts, and move between the slides by keyboard.
const WIDTH = 1280;
const HEIGHT = 720;
// A chart's lettering and lines are sized for a notebook, and are enlarged by this much.
const LETTERING = 1.55;
const main = document.querySelector("main");
const slides = main.children;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// An output may be a whole report. Its headings, tables and notes each become a block.
function parts(block) {
  const inner = block.matches(".output") && block.querySelector(":scope > div");
  if (!inner) return [block];
  return [...inner.children].map((child, at, all) => {
    const part = element("div", { className: block.className }, child);
    const heads = (each) => each.matches("h2, h3, h4") || each.querySelector("strong:only-child");
    part.toggleAttribute("data-joined", at === 0 || Boolean(heads(all[at - 1])));
    return part;
  });
}

// Each run of blocks that should share a slide, with the heading that it stands under.
function groups() {
  const found = [];
  let heading = "";
  for (const each of [...document.querySelector("#blocks").content.children].flatMap(parts)) {
    if (each.matches("h2")) heading = each.textContent;
    else if (each.hasAttribute("data-joined") && found.at(-1)?.heading === heading) {
      found.at(-1).blocks.push(each);
    } else found.push({ heading, blocks: [each] });
  }
  return found;
}

function layOut() {
  let content;
  let current;
  const fits = () => content.scrollHeight <= content.clientHeight;
  const turn = (heading) => {
    content = element("div", { className: "content" });
    const number = element("span", {}, slides.length + 1);
    const footer = element("footer", {}, element("span", {}, document.title), number);
    const title = element("h2", {}, heading);
    main.append(element("section", { className: "slide" }, title, content, footer));
    current = heading;
  };
  const tryHere = (blocks) => {
    content.append(...blocks);
    if (fits()) return true;
    for (const block of blocks) block.remove();
    return false;
  };
  // A block that is too tall for a slide is divided between its rows, items or lines.
  const divide = (block) => {
    const list = "tbody, ul, pre";
    const rest = block.cloneNode(true);
    const rows = block.querySelector(list)?.children ?? [];
    rest.querySelector(list)?.replaceChildren();
    content.append(block);
    const before = rows.length;
    while (!fits() && rows.length > 1) rest.querySelector(list).prepend(rows[rows.length - 1]);
    // The last slide of a table should not be left with a single row.
    if (before - rows.length === 1 && rows.length > 2) {
      rest.querySelector(list).prepend(rows[rows.length - 1]);
    }
    if (rows.length < before) place(rest);
  };
  const place = (block) => {
    if (tryHere([block])) return;
    if (content.children.length) turn(current);
    if (!tryHere([block])) divide(block);
  };

  for (const { heading, blocks } of groups()) {
    // Nothing follows a chart's own remarks, and no other output stands above a chart.
    const crowds = blocks[0].matches(".chart") ? ".chart, .picture, .output" : ".chart, .picture";
    if (heading !== current || content.querySelector(crowds)) turn(heading);
    if (tryHere(blocks)) continue;
    // Start a new slide if the whole group would fit on that. Otherwise go on from here.
    const earlier = content;
    turn(heading);
    if (earlier.children.length && tryHere(blocks)) continue;
    main.lastElementChild.remove();
    content = earlier;
    blocks.forEach(place);
  }
}

function enlarged(key, value) {
  if (/font$/.test(key) && value?.size) {
    return { ...value, size: Math.max(18, value.size * LETTERING) };
  }
  if (key === "line" && value?.width) return { ...value, width: value.width * LETTERING };
  return value;
}

function draw(holder) {
  const { data, layout } = JSON.parse(holder.dataset.chart, enlarged);
  for (const side of Object.keys(layout.margin ?? {})) layout.margin[side] *= 1.3;
  for (const axis of Object.keys(layout).filter((key) => /^[xy]axis/.test(key))) {
    layout[axis].automargin = true;
  }
  holder.setAttribute("role", "figure");
  holder.setAttribute("aria-label", layout.title?.text ?? "Chart");
  const size = { width: holder.clientWidth, height: holder.clientHeight };
  return Plotly.newPlot(holder, data, { ...layout, ...size }, { displayModeBar: false });
}

let shown = 0;

function show(wanted) {
  shown = Math.min(Math.max(wanted, 0), slides.length - 1);
  [...slides].forEach((slide, at) => slide.classList.toggle("shown", at === shown));
  // The address holds the slide's number, so that a reload keeps the place.
  history.replaceState(null, "", `#${shown + 1}`);
}

const showAddress = () => show((Number.parseInt(location.hash.slice(1), 10) || 1) - 1);
const fitWindow = () => {
  main.style.transform = `scale(${Math.min(innerWidth / WIDTH, innerHeight / HEIGHT)})`;
};

// A number and then Enter goes to that slide. A presenter's clicker sends Page Up and Page Down.
let typed = "";

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  const number = typed;
  typed = /^\d$/.test(key) ? typed + key : "";
  if (key === "Enter" && number) show(number - 1);
  else if (["ArrowLeft", "ArrowUp", "PageUp", "Backspace"].includes(key)) show(shown - 1);
  else if (key === " ") show(shown + (event.shiftKey ? -1 : 1));
  else if (["ArrowRight", "ArrowDown", "PageDown", "Enter"].includes(key)) show(shown + 1);
  else if (key === "Home") show(0);
  else if (key === "End") show(slides.length);
  else if (key === "f" && document.fullscreenElement) document.exitFullscreen();
  else if (key === "f") document.documentElement.requestFullscreen();
  else if (key !== "b" && key !== ".") return;
  const blanks = key === "b" || key === ".";
  document.body.classList.toggle("blank", blanks && !document.body.classList.contains("blank"));
  event.preventDefault();
}

layOut();
showAddress();
addEventListener("keydown", onKey);
addEventListener("hashchange", showAddress);
Promise.all([...main.querySelectorAll("[data-chart]")].map(draw)).then(() => {
  fitWindow();
  addEventListener("resize", fitWindow);
  document.body.dataset.ready = "";
});
