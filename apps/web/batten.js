// batten as an ES module. batten.d.ts describes it, and binding.c is the other side.
import createCore from "./batten-core.js";

/** @import * as api from "./batten.js" */
/** @import { Core } from "./batten-core.js" */

/** @type {api.BattenError["status"][]} */
const STATUSES = ["input", "file", "memory", "limit", "device", "cancelled"];
const KINDS = { parts: 3, nodes: 4 };
const VERTEX_FLOATS = 6;
const OUTPUT = "/mesh";

export class BattenError extends Error {
  /** @param {string} message @param {api.BattenError["status"]} status */
  constructor(message, status) {
    super(message);
    this.name = "BattenError";
    this.status = status;
  }
}

/** One call's hooks and memory. The core's arrays move when it grows, so none is kept across a call into it. */
class Call {
  /** @param {Core} core @param {api.Hooks} hooks */
  constructor(core, hooks) {
    this.core = core;
    /** @type {number[]} */
    this.blocks = [];
    /** @type {unknown[]} */
    this.thrown = [];

    // An exception must not unwind through C, which would leave its memory behind.
    /** @param {() => void} hook */
    const guarded = (hook) => {
      try {
        hook();
      } catch (error) {
        this.thrown.push(error);
      }
      return this.thrown.length === 0;
    };
    core.onProgress = (stage, fraction) => guarded(() => hooks.onProgress?.(stage, fraction));
    core.onMessage = (isWarning, text) => guarded(() => hooks.onMessage?.(text, Boolean(isWarning)));
  }

  /** @param {number} bytes */
  allocate(bytes) {
    const address = bytes < 2 ** 31 ? this.core._malloc(bytes + 1) : 0;
    if (!address) throw new BattenError(`out of memory (asking for ${bytes} bytes)`, "memory");
    this.blocks.push(address);
    return address;
  }

  /** It ends with a zero. @param {Uint8Array | string} given */
  copy(given) {
    const bytes = typeof given === "string" ? new TextEncoder().encode(given) : given;
    const address = this.allocate(bytes.length);
    this.core.HEAPU8.set(bytes, address);
    this.core.HEAPU8[address + bytes.length] = 0;
    return address;
  }

  /** @param {number} result */
  check(result) {
    if (result) return result;
    if (this.thrown.length) throw this.thrown[0];
    const message = this.core.UTF8ToString(this.core._web_error_message());
    throw new BattenError(message, STATUSES[this.core._web_error_status() - 1]);
  }

  /** @param {number} address @param {number} count */
  numbers(address, count) {
    return Array.from(this.core.HEAPF64.subarray(address / 8, address / 8 + count));
  }

  /** @param {number} address @param {number} count */
  words(address, count) {
    return this.core.HEAPU32.slice(address / 4, address / 4 + count);
  }

  /** From three rows of four, or from none. @param {number} address */
  matrix(address) {
    const rows = address ? this.numbers(address, 12) : [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0];
    return [0, 1, 2, 3].flatMap((k) => [rows[k], rows[4 + k], rows[8 + k], k === 3 ? 1 : 0]);
  }
}

/** @template T @param {Core} core @param {api.Hooks} hooks @param {(call: Call) => T} body @returns {T} */
function withCall(core, hooks, body) {
  const call = new Call(core, hooks);
  try {
    return body(call);
  } finally {
    call.blocks.forEach((block) => core._free(block));
  }
}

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

/** @param {Call} call @param {number} model @param {number} mesh @param {number} number @returns {api.Part} */
function readPart(call, model, mesh, number) {
  const { core } = call;
  const [vertices, triangles, lines, area, volume] = call.numbers(call.check(core._web_part_facts(mesh, number)), 5);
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
    placements: Array.from({ length: count }, (_, k) => call.matrix(placements && placements + 96 * k)),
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
  /** @param {Call} call @param {Model} model @param {number} address */
  constructor(call, model, address) {
    super(call.core, address);
    this.model = model;
    const facts = call.numbers(call.core._web_mesh_facts(address), 5);
    this.triangles = facts[0];
    this.tolerance = facts[1];
    this.openEdges = facts[2];
    this.lostFaces = facts[3];
    this.unprovenFaces = facts[4];
  }

  /** @param {api.Hooks} hooks */
  parts(hooks = {}) {
    const length = this.core._web_count(this.model.address, KINDS.parts) + 1;
    return Array.from({ length }, (_, number) =>
      withCall(this.core, hooks, (call) => readPart(call, this.model.address, this.address, number)),
    );
  }

  /** @param {string} format @param {api.Hooks & { edges?: boolean }} options */
  write(format, options = {}) {
    return withCall(this.core, options, (call) => {
      call.check(this.core._web_write(this.address, call.copy(OUTPUT), call.copy(format), Number(options.edges ?? 0)));
      try {
        return this.core.FS.readFile(OUTPUT);
      } finally {
        this.core.FS.unlink(OUTPUT);
      }
    });
  }

  dispose() {
    this.core._web_free_mesh(this.own);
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
      const address = call.check(this.core._web_mesh(this.address, options.tolerance ?? 0, options.angle ?? 0));
      const mesh = new Mesh(call, this, address);
      this.meshes.add(mesh);
      return mesh;
    });
  }

  dispose() {
    this.meshes.forEach((mesh) => mesh.dispose());
    this.core._web_free_model(this.own);
    this.own = 0;
  }
}

async function fetchCore() {
  const url = new URL("batten-core.wasm", import.meta.url);
  if (url.protocol === "file:") {
    const files = "node:fs/promises"; // in a variable, so that a bundler leaves it alone
    return (await import(files)).readFile(url);
  }

  const response = await fetch(url);
  if (!response.ok) throw new BattenError(`${url.href}: cannot read: ${response.status}`, "file");
  return response.arrayBuffer();
}

/** @type {typeof api.loadBatten} */
export async function loadBatten(options = {}) {
  const core = await createCore({ wasmBinary: options.wasm ?? (await fetchCore()) });
  return {
    version: core.UTF8ToString(core._web_version()),
    read(name, given, readOptions = {}) {
      const bytes = given instanceof Uint8Array ? given : new Uint8Array(given);
      return withCall(core, readOptions, (call) => {
        const units = call.copy(readOptions.units ?? "");
        return new Model(core, call.check(core._web_read(call.copy(name), call.copy(bytes), bytes.length, units)));
      });
    },
  };
}
