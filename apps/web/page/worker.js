// Reads, meshes and writes, away from the page's own thread. It keeps the last good model.
import { loadBatten } from "./batten.js";

/** @import { Hooks, Mesh, Model, Part, ReadOptions, TreeNode } from "./batten.js" */

/**
 * @typedef {{ files?: File[], mirror?: boolean, tolerance?: number, format?: "glb" | "stl" | "3mf" }} Request
 * @typedef {{ kind: "meshed", parts: Part[], tree: TreeNode[], bounds: number[], units: string, tolerance: number,
 *             triangles: number, openEdges: number, closed: boolean, warnings: string[] }} Meshed
 * @typedef {Meshed | { kind: "progress", stage: string, fraction: number } | { kind: "written", bytes: Uint8Array } |
 *           { kind: "failed", message: string }} Answer
 */

const ANGLE = 30;
const PROGRESS_MILLISECONDS = 50;

const loading = loadBatten();
/** @type {{ model: Model, mesh: Mesh } | undefined} */
let kept;

/** @param {Answer} message @param {Transferable[]} transfer */
function answer(message, transfer = []) {
  self.postMessage(message, { transfer });
}

/** @param {string[]} warnings @returns {Hooks} */
function hooksInto(warnings) {
  let last = 0;
  return {
    onMessage: (text, isWarning) => isWarning && warnings.push(text),
    onProgress(stage, fraction) {
      if (performance.now() - last < PROGRESS_MILLISECONDS) return;
      last = performance.now();
      answer({ kind: "progress", stage, fraction });
    },
  };
}

/** @param {File[]} files the model, and then any that it names @param {ReadOptions} options */
async function read([file, ...others], options) {
  const beside = await Promise.all(others.map(async (other) => [other.name, await other.arrayBuffer()]));
  return (await loading).read(file.name, await file.arrayBuffer(), { beside: Object.fromEntries(beside), ...options });
}

/** @param {Request} request */
async function mesh({ files, mirror, tolerance }) {
  /** @type {string[]} */
  const warnings = [];
  const hooks = hooksInto(warnings);
  const model = files ? await read(files, { mirror, ...hooks }) : kept?.model;
  if (!model) throw new Error("no file is open");

  let made;
  try {
    made = model.mesh({ tolerance, angle: ANGLE, ...hooks });
    const parts = made.parts({ measures: false, ...hooks });
    const { triangles, openEdges, closed } = made;
    const facts = { tree: model.tree(), bounds: model.bounds(), units: model.units, tolerance: made.tolerance };
    const buffers = parts.flatMap((p) => [p.positions, p.normals, p.indices, p.edges].map((array) => array.buffer));
    answer({ kind: "meshed", parts, triangles, openEdges, closed, warnings, ...facts }, buffers);

    (files ? kept?.model : kept?.mesh)?.dispose();
    kept = { model, mesh: made };
  } catch (error) {
    (files ? model : made)?.dispose();
    throw error;
  }
}

self.onmessage = async (/** @type {MessageEvent<Request>} */ { data }) => {
  try {
    if (data.files || data.tolerance !== undefined) await mesh(data);
    const bytes = data.format && kept?.mesh.write(data.format, hooksInto([]));
    if (bytes) answer({ kind: "written", bytes }, [bytes.buffer]);
  } catch (error) {
    answer({ kind: "failed", message: error instanceof Error ? error.message : String(error) });
  }
};
