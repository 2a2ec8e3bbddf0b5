// batten as an ES module. batten.d.ts describes it, and binding.c is the other side.
import createCore from "./batten-core.js";
import { BattenError, withCall } from "./call.js";
import { amongFiles, gatherOutput } from "./files.js";

/** @import * as api from "./batten.js" */
/** @import { Core } from "./batten-core.js" */
/** @import { Call } from "./call.js" */

export { BattenError };

const KINDS = { parts: 3, nodes: 4 };
const VERTEX_FLOATS = 6;
const PLACEMENT_BYTES = 96;

class Handle {
  /** @param {Core} core @param {number} address */
  constructor(core, address) {
    this.core = core;
    this.own = address;
  }

  get address() {
    if (!this.own) throw new BattenError("this has been disposed of", "input");
    return this.own;
  }
}

/** @param {Call} call @param {number} model @param {Uint32Array} faces of each triangle */
function groupsOf(call, model, faces) {
  /** @type {api.Group[]} */
  const groups = [];
  for (let first = 0, end = 0; first < faces.length; first = end) {
    while (end < faces.length && faces[end] === faces[first]) end++;
    const [address, transparency] = call.numbers(call.core._web_look(model, faces[first]), 2);
    const color = address ? /** @type {[number, number, number]} */ (call.numbers(address, 3)) : null;

    const last = groups.at(-1);
    if (last?.opacity === 1 - transparency && String(last.color) === String(color)) last.count += 3 * (end - first);
    else groups.push({ start: 3 * first, count: 3 * (end - first), color, opacity: 1 - transparency });
  }
  return groups;
}

/** @param {Call} call @param {number} model @param {number} mesh or 0, for those of the model alone */
function findingsOf(call, model, mesh) {
  /** @type {api.Finding[]} */
  const findings = [];
  for (let address; (address = call.core._web_finding(model, mesh, findings.length)); ) {
    const members = call.numbers(address, 11);
    const [kind, part, body, file, cause, message] = members.slice(0, 6).map((at) => call.core.UTF8ToString(at));
    const [fault, line, entity, surface, distance] = members.slice(6);
    findings.push({
      kind,
      fault: Boolean(fault),
      part: part || null,
      body: body || null,
      file: file || null,
      line: line || null,
      entity: entity || null,
      surface: surface ? surface - 1 : null,
      distance: distance || null,
      cause,
      message,
    });
  }
  return findings;
}

/** The placement of vertices that are measured from `origin`. @param {api.Matrix} matrix @param {number[]} origin */
function aboutOrigin(matrix, origin) {
  for (let row = 0; row < 3; row++) for (let k = 0; k < 3; k++) matrix[12 + row] += matrix[4 * k + row] * origin[k];
  return matrix;
}

/** @param {Call} call @param {number} model @param {number} mesh @param {number} number
 * @param {boolean} measures @returns {api.Part} */
function readPart(call, model, mesh, number, measures) {
  const { core } = call;
  const [vertices, triangles, lines, area, volume, ...origin] = call.numbers(
    call.check(core._web_part_facts(mesh, number, Number(measures))),
    8,
  );
  const [vertexAt, indexAt, faceAt, lineAt] = [VERTEX_FLOATS * vertices, 3 * triangles, triangles, 2 * lines].map(
    (words) => call.allocate(4 * words),
  );
  call.check(core._web_read_part(mesh, number, vertexAt, indexAt, faceAt, lineAt));

  const [positions, normals] = [0, 3].map((offset) => {
    const floats = core.HEAPF32.subarray(vertexAt / 4 + offset);
    const own = new Float32Array(3 * vertices);
    for (let i = 0; i < vertices; i++) for (let k = 0; k < 3; k++) own[3 * i + k] = floats[VERTEX_FLOATS * i + k];
    return own;
  });

  const [name, placements, count] = number ? call.numbers(core._web_part(model, number - 1), 3) : [0, 0, 1];
  return {
    name: core.UTF8ToString(name),
    placements: Array.from({ length: count }, (_, k) =>
      aboutOrigin(call.matrix(placements && placements + PLACEMENT_BYTES * k), origin),
    ),
    positions,
    normals,
    indices: call.words(indexAt, 3 * triangles),
    edges: call.words(lineAt, 2 * lines),
    groups: groupsOf(call, model, call.words(faceAt, triangles)),
    area,
    volume,
  };
}

/** @implements {api.Mesh} */
class Mesh extends Handle {
  /** @param {Call} call @param {Model} model @param {number} address @param {boolean} keepsPrecision */
  constructor(call, model, address, keepsPrecision) {
    super(call.core, address);
    this.model = model;
    this.keepsPrecision = keepsPrecision;
    const facts = call.numbers(call.core._web_mesh_facts(address), 6);
    this.triangles = facts[0];
    this.tolerance = facts[1];
    this.openEdges = facts[2];
    this.lostFaces = facts[3];
    this.unprovenFaces = facts[4];
    this.miswoundEdges = facts[5];
    this.closed = !this.openEdges && !this.miswoundEdges;
    this.findings = findingsOf(call, model.address, address);
  }

  /** @param {api.Hooks & { measures?: boolean }} options */
  parts(options = {}) {
    const measures = (options.measures ?? true) || this.keepsPrecision; // the origin comes with them
    const length = this.core._web_count(this.model.address, KINDS.parts) + 1;
    return Array.from({ length }, (_, number) =>
      withCall(this.core, options, (call) => readPart(call, this.model.address, this.address, number, measures)),
    );
  }

  /** @param {string} format @param {api.Hooks & { edges?: boolean }} options */
  write(format, options = {}) {
    const edges = Number(options.edges ?? false);
    return withCall(this.core, options, (call) =>
      gatherOutput(call, (path) =>
        call.check(this.core._web_write(this.address, call.copy(path), call.copy(format), edges)),
      ),
    );
  }

  dispose() {
    withCall(this.core, {}, () => this.core._web_free_mesh(this.own));
    this.model.meshes.delete(this);
    this.own = 0;
  }
}

/** @implements {api.Model} */
class Model extends Handle {
  /** @type {Set<Mesh>} */
  meshes = new Set();

  get units() {
    return this.core.UTF8ToString(this.core._web_units(this.address));
  }

  get findings() {
    return withCall(this.core, {}, (call) => findingsOf(call, this.address, 0));
  }

  bounds() {
    return withCall(this.core, {}, (call) => call.numbers(call.check(this.core._web_bounds(this.address)), 6));
  }

  tree() {
    return withCall(this.core, {}, (call) => {
      /** @type {api.TreeNode[][]} */
      const childrenOf = [[]];
      /** @type {number[]} */
      const placed = [];
      for (let index = 0; index < this.core._web_count(this.address, KINDS.nodes); index++) {
        const [name, parent, part, transform] = call.numbers(this.core._web_node(this.address, index), 4);
        const placement = placed[part] ?? 0;
        placed[part] = placement + 1;

        childrenOf.push([]);
        childrenOf[parent].push({
          name: this.core.UTF8ToString(name),
          matrix: call.matrix(transform),
          part: part || null,
          placement: part ? placement : null,
          children: childrenOf[index + 1],
        });
      }
      return childrenOf[0];
    });
  }

  /** @param {api.MeshOptions} options */
  mesh(options = {}) {
    return withCall(this.core, options, (call) => {
      const { tolerance = 0, angle = 0, maxEdge = 0, keepPrecision = false } = options;
      const address = call.check(this.core._web_mesh(this.address, tolerance, angle, maxEdge, Number(keepPrecision)));
      const mesh = new Mesh(call, this, address, keepPrecision);
      this.meshes.add(mesh);
      return mesh;
    });
  }

  dispose() {
    this.meshes.forEach((mesh) => mesh.dispose());
    withCall(this.core, {}, () => this.core._web_free_model(this.own));
    this.own = 0;
  }
}

async function compileCore() {
  const url = new URL("batten-core.wasm", import.meta.url);
  if (url.protocol === "file:") {
    const files = "node:fs/promises"; // in a variable, so that a bundler leaves it alone
    return WebAssembly.compile(await (await import(files)).readFile(url));
  }

  const response = await fetch(url);
  if (!response.ok) throw new BattenError(`${url.href}: cannot read: ${response.status}`, "file");

  // A browser may keep the optimised code of a streamed module for the next visit. Not every server allows that.
  const canStream = response.headers.get("Content-Type") === "application/wasm";
  return canStream ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
}

/** @param {WebAssembly.Module} compiled @returns {Promise<Core>} */
function startCore(compiled) {
  return new Promise((resolve, reject) => {
    createCore({
      instantiateWasm: (imports, receive) => WebAssembly.instantiate(compiled, imports).then(receive, reject),
    }).then(resolve, reject);
  });
}

/** @param {string} name @param {api.Bytes} given */
function bytesOf(name, given) {
  if (ArrayBuffer.isView(given)) return new Uint8Array(given.buffer, given.byteOffset, given.byteLength);
  if (typeof given?.byteLength === "number") return new Uint8Array(given);
  throw new BattenError(`${name}: its bytes must be an ArrayBuffer or a Uint8Array`, "input");
}

/** @param {Call} call @param {string} name @param {api.Bytes} given @param {api.ReadOptions} options */
function readModel(call, name, given, { units, beside = {}, mirror }) {
  const { core } = call;
  const bytes = bytesOf(name, given);
  const [nameAt, unitsAt] = [call.copy(name), call.copy(units ?? "")];
  if (!mirror && !Object.keys(beside).length)
    return call.check(core._web_read(nameAt, call.copy(bytes), bytes.length, unitsAt));

  /** @type {[string, Uint8Array][]} */
  const files = Object.entries({ ...beside, [name]: bytes }).map(([own, content]) => [own, bytesOf(own, content)]);
  const read = () => (mirror ? core._web_read_mirrored(nameAt, unitsAt) : core._web_read(nameAt, 0, 0, unitsAt));
  return call.check(amongFiles(call, files, read));
}

/** @type {typeof api.loadBatten} */
export async function loadBatten({ wasm } = {}) {
  const core = await startCore(await (wasm ? WebAssembly.compile(/** @type {BufferSource} */ (wasm)) : compileCore()));
  return {
    version: core.UTF8ToString(core._web_version()),
    read: (name, bytes, options = {}) =>
      withCall(core, options, (call) => new Model(core, readModel(call, name, bytes, options))),
  };
}
