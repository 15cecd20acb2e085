// Keeps a copy of the site in the browser, so that a second visit needs no connection.
// The build puts VERSION and FILES above this line.

// Another site on the same host has a copy of its own.
const OURS = `ogdenkit ${registration.scope} `;
const COPY = OURS + VERSION;

addEventListener("install", (event) => {
  // A page is checked with the host, so that the copy never pairs an old page with new assets.
  const requests = FILES.map((file) => new Request(file, { cache: file.startsWith("assets-") ? "default" : "no-cache" }));
  event.waitUntil(caches.open(COPY).then((copy) => copy.addAll(requests)).then(skipWaiting.bind(self)));
});

addEventListener("activate", (event) => {
  const older = (name) => name.startsWith(OURS) && name !== COPY;
  event.waitUntil(caches.keys().then((names) => Promise.all(names.filter(older).map((name) => caches.delete(name)))));
});

// An asset's folder is named after its contents, so a copy is never out of date. A page is always
// asked for first, so that a visitor who is online has the latest rates and mended figures.
async function answer(request) {
  const kept = await (await caches.open(COPY)).match(request, { ignoreSearch: true, ignoreVary: true });
  if (!kept) return fetch(request);
  if (request.mode !== "navigate") return kept;
  return fetch(request, { cache: "no-cache" }).catch(() => new Response(kept.body, kept));
}

addEventListener("fetch", (event) => event.respondWith(answer(event.request)));
