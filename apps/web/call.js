// One call into the WebAssembly core: its hooks, its memory and its errors.

/** @import * as api from "./batten.js" */
/** @import { Core } from "./batten-core.js" */

/** @type {api.BattenError["status"][]} */
const STATUSES = ["input", "file", "memory", "limit", "device", "cancelled"];

export class BattenError extends Error {
  /** @param {string} message @param {api.BattenError["status"]} status */
  constructor(message, status) {
    super(message);
    this.name = "BattenError";
    this.status = status;
  }
}

/** One call's hooks and memory. The core's arrays move when it grows, so none is kept across a call into it. */
export class Call {
  /** @param {Core} core @param {api.Hooks} hooks */
  constructor(core, hooks) {
    this.core = core;
    /** @type {number[]} */
    this.blocks = [];
    /** @type {unknown[]} */
    this.thrown = [];

    core.onProgress = (stage, fraction) => this.guard(() => hooks.onProgress?.(stage, fraction));
    core.onMessage = (isWarning, text) => this.guard(() => hooks.onMessage?.(text, Boolean(isWarning)));
  }

  /** An exception must not unwind through C, which would leave its memory behind. So it is kept for `check`.
   * @param {() => void} work that the core has asked for */
  guard(work) {
    try {
      work();
    } catch (error) {
      this.thrown.push(error);
    }
    return this.thrown.length === 0;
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
export function withCall(core, hooks, body) {
  if (core.isBusy) throw new BattenError("a hook cannot call batten", "input");

  const call = new Call(core, hooks);
  core.isBusy = true;
  try {
    return body(call);
  } catch (error) {
    const isRefusedArray = error instanceof RangeError && !call.thrown.includes(error);
    throw isRefusedArray ? new BattenError(`out of memory (${error.message})`, "memory") : error;
  } finally {
    core.isBusy = false;
    call.blocks.forEach((block) => core._free(block));
  }
}
