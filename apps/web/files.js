// The core's own files, which lie in memory.
import { BattenError } from "./call.js";

/** @import { Call } from "./call.js" */

const OUTPUT = "/dev/output";
const OUTPUT_DEVICE = 64 << 8;
const FOLDER = "/input";
const OUT_OF_MEMORY = 48; // Emscripten's ENOMEM

/** Gives what `write` puts into a file.
 * @param {Call} call @param {(path: string) => void} write */
export function gatherOutput(call, write) {
  const { FS } = call.core;
  /** @type {Uint8Array[]} */
  const pieces = [];
  let size = 0;

  // An ordinary file that cannot grow would throw through C.
  FS.registerDevice(OUTPUT_DEVICE, {
    write(_stream, heap, start, length) {
      try {
        pieces.push(new Uint8Array(heap.buffer, start, length).slice());
      } catch {
        call.thrown.push(new BattenError(`out of memory (after ${size} bytes of the file)`, "memory"));
        throw new FS.ErrnoError(OUT_OF_MEMORY);
      }
      size += length;
      return length;
    },
  });

  FS.mkdev(OUTPUT, OUTPUT_DEVICE);
  try {
    write(OUTPUT);
    const whole = new Uint8Array(size);
    pieces.reduce((at, piece) => (whole.set(piece, at), at + piece.length), 0);
    return whole;
  } finally {
    FS.unlink(OUTPUT);
    pieces.length = 0;
  }
}

/** Runs `read` in a folder that holds only these files.
 * @template T @param {Call} call @param {[string, Uint8Array][]} files @param {() => T} read */
export function amongFiles(call, files, read) {
  const { FS } = call.core;
  const misnamed = files.find(([name]) => /^\.{0,2}$|^-$|[/\0]/.test(name));
  if (misnamed) throw new BattenError(`"${misnamed[0]}" is not a file's name without a folder`, "input");

  FS.mkdir(FOLDER);
  FS.chdir(FOLDER);
  try {
    for (const [name, bytes] of files) FS.writeFile(name, bytes);
    return read();
  } finally {
    for (const name of FS.readdir(FOLDER)) if (name !== "." && name !== "..") FS.unlink(name);
    FS.chdir("/");
    FS.rmdir(FOLDER);
  }
}
