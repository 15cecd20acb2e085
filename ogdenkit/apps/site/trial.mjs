// Runs trial.py under Pyodide, on the folder that runtime.py has laid out: node trial.mjs FOLDER
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const folder = process.argv[2];
const { loadPyodide } = await import(pathToFileURL(join(folder, "npm", "pyodide.mjs")));
const env = { PYTHONPATH: "/site/packages", PYTHONDONTWRITEBYTECODE: "1" };
async function fsInit(FS) {
  FS.mkdir("/site");
  FS.mount(FS.filesystems.NODEFS, { root: folder }, "/site");
}
const pyodide = await loadPyodide({ indexURL: join(folder, "npm"), env, fsInit });
try {
  pyodide.pyimport("ogdenkit.apps.site.trial").main("/site");
} catch (error) {
  // Node would print a line of Pyodide's source as well, which is a megabyte long.
  console.error(error.message);
  process.exitCode = 1;
}
