// What `./run dist` made, beside the native command: from a file to an STL, on one thread.
// Usage: node apps/bench/platforms.mjs FILES...
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { loadBatten } from "../../dist/web/batten.js";

const RUNS = 3;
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
const folder = mkdtempSync(join(tmpdir(), "batten-bench-"));
/** @type {Record<string, Record<string, number>>} */
const table = {};

// Wine's server stays, so that no run waits for it to start.
spawnSync("wineserver", ["-p30"], { stdio: "ignore", env: { ...process.env, ...WINE } });
for (const given of process.argv.slice(2)) {
  const bytes = given.endsWith(".gz") ? gunzipSync(readFileSync(given)) : readFileSync(given);
  if (bytes.length < SMALLEST_BYTES) continue;
  const name = basename(given, ".gz");
  const path = join(folder, name);
  writeFileSync(path, bytes);

  const native = timeProgram(["build/batten"], path);
  const windows = timeProgram(["wine", "dist/windows/batten.exe"], path);
  const web = timesOf(() => {
    const model = batten.read(name, bytes);
    model.mesh().write("stl");
    model.dispose();
  });
  table[name] = { windows: windows / native, web: Math.min(...web) / native, "web, first run": web[0] / native };
}
rmSync(folder, { recursive: true });

const rows = Object.values(table);
for (const column of Object.keys(rows[0] ?? {})) {
  const ratios = rows.map((row) => row[column]);
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  const worst = Math.max(...ratios);
  console.log(
    `${column}: ${mean.toFixed(2)} times the native time, and ${worst.toFixed(2)} at most (${rows.length} files)`,
  );
}
