// The page's controls. The worker does all that is slow.
import { Stage } from "./stage.js";
import { showTree } from "./tree.js";

/** @import { Answer, Meshed, Request } from "./worker.js" */

const MOST_WARNINGS = 5;

/** @param {string} id */
const element = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/** @type {Stage | undefined} */
let stage;
/** @type {Worker | undefined} */
let worker;
/** The model's file, and then any that it names. @type {File[] | undefined} */
let shown;
let isMirrored = false;
/** What the worker has in hand. @type {Request | undefined} */
let pending;

/** @param {string} text */
function tell(text, hasFailed = false) {
  element("status").textContent = text;
  element("status").classList.toggle("failed", hasFailed);
}

/** @param {Request | undefined} request */
function setPending(request) {
  pending = request;
  element("progress").hidden = element("stop").hidden = !request;
  element("progress").removeAttribute("value");
  element("mirror").checked = request?.mirror ?? isMirrored;
  element("controls").disabled = Boolean(request) || !shown;
}

/** @param {Meshed} made */
function showMesh(made) {
  if (pending?.files && pending.files !== shown) {
    shown = pending.files;
    isMirrored = Boolean(pending.mirror);
    element("mirroring").hidden = !/\.(csv|tsv|txt)$/i.test(shown[0].name);
    element("name").textContent = shown[0].name;
    element("welcome").hidden = true;
    stage?.fit(made.bounds);
    showTree(element("tree"), made.tree, made.parts, (...which) => stage?.show(...which));
  }
  stage?.setParts(made.parts);

  const tolerance = String(Number(made.tolerance.toPrecision(3)));
  element("tolerance").value = tolerance;
  element("units").textContent = made.units;
  const flaw = made.openEdges ? `${made.openEdges} open edges` : "miswound";
  const closure = made.closed ? "closed" : flaw;
  const summary = `${made.triangles.toLocaleString("en")} triangles within ${tolerance} ${made.units}, ${closure}`;
  tell([summary, ...made.warnings.slice(0, MOST_WARNINGS)].join("\n"));
}

/** @param {Uint8Array} bytes */
function download(bytes) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([/** @type {BlobPart} */ (bytes)]));
  link.download = `${shown?.[0].name.replace(/\.[^.]*(\.gz)?$/, "")}.${pending?.format}`;
  link.click();
  URL.revokeObjectURL(link.href);
  tell(`downloaded ${link.download}`);
}

/** @param {MessageEvent<Answer>} event */
function hear({ data }) {
  if (data.kind === "progress") {
    element("progress").setAttribute("value", String(data.fraction));
    tell(data.stage);
    return;
  }

  if (data.kind === "meshed") showMesh(data);
  else if (data.kind === "written") download(data.bytes);
  else tell(data.message, true);

  const isFileToCome = data.kind === "meshed" && pending?.format;
  if (!isFileToCome) setPending(undefined);
}

/** A worker cannot be interrupted, so it is ended. @param {string} reason */
function stop(reason, hasFailed = false) {
  worker?.terminate();
  worker = undefined;
  setPending(undefined);
  tell(reason, hasFailed);
}

/** @param {Request} request */
function ask(request) {
  if (pending) stop("");
  if (!worker) {
    worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    worker.onmessage = hear;
    worker.onerror = () =>
      stop("batten could not be started; this page needs a server, and a browser with WebAssembly", true);
    request = request.files
      ? request
      : { files: shown, mirror: isMirrored, tolerance: element("tolerance").valueAsNumber || 0, ...request };
  }

  setPending(request);
  worker.postMessage(request);
}

/** A table may come with its airfoils. @param {FileList | null | undefined} files */
function openFiles(files) {
  const rank = (/** @type {File} */ file) => Number(/\.dat$/i.test(file.name));
  if (files?.length) ask({ files: Array.from(files).sort((a, b) => rank(a) - rank(b)) });
}

try {
  stage = new Stage(/** @type {HTMLCanvasElement} */ (document.getElementById("stage")));
} catch (error) {
  tell(String(error), true);
}

document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  event.preventDefault();
  openFiles(event.dataTransfer?.files);
};
element("open").onclick = () => element("file").click();
element("file").onchange = () => {
  openFiles(element("file").files);
  element("file").value = "";
};
element("example").onclick = async () =>
  ask({ files: [new File([await (await fetch("pulley.step")).blob()], "pulley.step")] });
element("stop").onclick = () => stop("stopped");
element("tolerance").onchange = () => ask({ tolerance: element("tolerance").valueAsNumber || 0 });
element("mirror").onchange = () => ask({ files: shown && [...shown], mirror: element("mirror").checked });
element("download").onclick = () => ask({ format: /** @type {Request["format"]} */ (element("format").value) });
element("edges").onchange = () => {
  if (!stage) return;
  stage.showsEdges = element("edges").checked;
  stage.redraw();
};
