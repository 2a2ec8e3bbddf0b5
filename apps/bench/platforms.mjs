// What `./run dist` made, beside the native command: from a file to an STL, on one thread.
// Usage: node apps/bench/platforms.mjs FILES...
// It runs itself with --cold FILE, to time a module that has done nothing yet.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { loadBatten } from "../../dist/web/batten.js";

const RUNS = 5;
const SMALLEST_BYTES = 1e6; // below which a command's time is that of starting it
const WINE = { WINEPREFIX: `${process.cwd()}/build-dist/wine`, WINEDEBUG: "-all" };

/** @param {() => void} work */
function timesOf(work) {
  return Array.from({ length: RUNS }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  });
}

/** @param {string[]} line */
function timeCommand([program, ...words]) {
  const run = () => {
    try {
      execFileSync(program, words, { stdio: "ignore", env: { ...process.env, ...WINE }, timeout: 60e3 });
    } catch (error) {
      const hasOnlyFindings = /** @type {{ status?: number }} */ (error).status === 3;
      if (!hasOnlyFindings) throw error;
    }
  };
  return Math.min(...timesOf(run));
}

/** Without the time that the program takes to start. @param {string[]} program @param {string} path */
function timeProgram(program, path) {
  const words = ["mesh", path, "-o", "-", "--format", "stl", "--threads", "1", "--device", "cpu"];
  return timeCommand([...program, ...words]) - timeCommand([...program, "--version"]);
}

const batten = await loadBatten();

/** @param {Uint8Array} bytes */
function convert(bytes) {
  const model = batten.read("file", bytes);
  model.mesh().write("stl");
  model.dispose();
}

/** @param {string} path @param {Uint8Array} bytes @returns {Record<string, number>} times the native time */
function compare(path, bytes) {
  const native = timeProgram(["build/batten"], path);
  return {
    "Linux wheel with the viewer": timeProgram(["build-dist/x86-64/batten"], path) / native,
    "Linux wheel without": timeProgram(["build-dist/old-linux/batten"], path) / native,
    "Windows, under Wine": timeProgram(["wine", "dist/windows/batten.exe"], path) / native,
    WebAssembly: Math.min(...timesOf(() => convert(bytes))) / native,
    "WebAssembly, cold": Number(execFileSync(process.argv[0], [process.argv[1], "--cold", path])) / native,
  };
}

/** @param {string[]} paths */
function benchmark(paths) {
  const files = paths
    .map((path) => ({
      name: basename(path, ".gz"),
      bytes: (path.endsWith(".gz") ? gunzipSync : Buffer.from)(readFileSync(path)),
    }))
    .filter(({ bytes }) => bytes.length >= SMALLEST_BYTES);

  // Node optimises what has run for a while. Wine's server stays, so that no run waits for it to start.
  files.forEach(({ bytes }) => convert(bytes));
  spawnSync("wineserver", ["-p30"], { stdio: "ignore", env: { ...process.env, ...WINE } });

  const folder = mkdtempSync(join(tmpdir(), "batten-bench-"));
  const rows = files.map(({ name, bytes }) => {
    writeFileSync(join(folder, name), bytes);
    return compare(join(folder, name), bytes);
  });
  rmSync(folder, { recursive: true });

  console.log(`Times the native time, on ${rows.length} files: the geometric mean, and the maximum`);
  for (const column of Object.keys(rows[0] ?? {})) {
    const ratios = rows.map((row) => row[column]);
    const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
    const worst = Math.max(...ratios);
    console.log(`${column}: ${mean.toFixed(2)}, ${worst.toFixed(2)} (${files[ratios.indexOf(worst)].name})`);
  }
}

if (process.argv[2] === "--cold") {
  const bytes = readFileSync(process.argv[3]);
  const start = performance.now();
  convert(bytes);
  process.stdout.write(String(performance.now() - start));
} else {
  benchmark(process.argv.slice(2));
}
