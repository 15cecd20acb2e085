// Starts Python, opens a dashboard in it, and carries its messages to and from site.js.

import { loadPyodide } from "./pyodide.js";

const PACKAGES = "/site/packages";
const fail = (error) => postMessage({ failed: String(error?.message ?? error) });

// One of the files that runtime.py compressed. Each piece is reported as it arrives.
async function expanded(name, type = "application/octet-stream") {
  const response = await fetch(name);
  if (!response.ok) throw new Error(`${name} is missing from the site.`);
  const counted = new TransformStream({
    transform(piece, onward) {
      postMessage({ arrived: piece.length });
      onward.enqueue(piece);
    },
  });
  const stream = response.body.pipeThrough(counted).pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream, { headers: { "Content-Type": type } });
}

function writeFiles(FS, bytes) {
  let at = bytes.indexOf(10) + 1;
  for (const [name, size] of JSON.parse(new TextDecoder().decode(bytes.subarray(0, at)))) {
    const path = `${PACKAGES}/${name}`;
    FS.mkdirTree(path.slice(0, path.lastIndexOf("/")));
    FS.writeFile(path, bytes.subarray(at, (at += size)), { canOwn: true });
  }
}

async function start({ dashboard, address }) {
  const blob = async (...file) => URL.createObjectURL(await (await expanded(...file)).blob());
  const compiled = WebAssembly.compileStreaming(expanded("python.bin", "application/wasm"));
  const loader = blob("loader.bin", "text/javascript").then((address) => import(address));
  const library = blob("stdlib.bin");
  const files = expanded("packages.bin").then((response) => response.arrayBuffer());
  // Pyodide would fetch its own WebAssembly, and wait for ever if that failed. It is given ours.
  const ownFetch = fetch;
  self.fetch = (url, ...rest) => (String(url).endsWith(".wasm") ? Promise.resolve() : ownFetch(url, ...rest));
  WebAssembly.instantiateStreaming = (_, imports) =>
    compiled.then(async (module) => ({ module, instance: await WebAssembly.instantiate(module, imports) })).catch(fail);
  const pyodide = await loadPyodide({
    indexURL: new URL(".", location).href,
    createPyodideModule: (await loader).default,
    stdLibURL: await library,
    lockFileContents: { info: { abi_version: "2026_0" }, packages: {} },
    env: { PYTHONPATH: PACKAGES, PYTHONDONTWRITEBYTECODE: "1" },
    fsInit: async (FS) => writeFiles(FS, new Uint8Array(await files)),
  });
  const page = pyodide.pyimport("ogdenkit.apps.site.pages").open_page(dashboard, address);
  page.connect((text, buffers) => postMessage({ text, buffers: buffers.toJs() }));
  page.send_state(["view", "charts"]);
  postMessage({ ready: true });
  return (text, data) => page.receive(text, pyodide.toPy(new Uint8Array(data)));
}

// The first message says what to open. The rest wait, in order, until it is open.
let started;
onmessage = ({ data }) => {
  if (started) started.then((receive) => receive(data.text, data.data)).catch(fail);
  else (started = start(data)).catch(fail);
};
addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  fail(event.reason);
});
