// The ES module, in Node. BATTEN_WEB names its folder. Memory is capped by Node's flag --wasm-max-mem-pages.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";

const { BattenError, loadBatten } = await import(`${process.env.BATTEN_WEB}/batten.js`);
const THREE = createRequire(import.meta.url)("three/build/three.js");
const batten = await loadBatten();

const bytesOf = (path) => readFileSync(new URL(`../../${path}`, import.meta.url));
const read = (path, options) => batten.read(path.split("/").at(-1), bytesOf(path), options);
const text = (string) => new TextEncoder().encode(string);
const failure = (status, message) => (error) =>
  error instanceof BattenError && error.status === status && message.test(error.message);

function assertNear(value, expected, share) {
  assert.ok(Math.abs(value / expected - 1) <= share, `${value} is not ${expected}`);
}

/** Of all that three.js would draw. */
function volumeOf(parts) {
  let volume = 0;
  for (const part of parts)
    for (const placement of part.placements) {
      const matrix = new THREE.Matrix4().fromArray(placement);
      const geometry = new THREE.BufferGeometry();
      geometry.setAttribute("position", new THREE.BufferAttribute(part.positions, 3));
      geometry.setIndex(new THREE.BufferAttribute(part.indices, 1));

      const corners = geometry.toNonIndexed().getAttribute("position");
      const corner = (i) => new THREE.Vector3().fromBufferAttribute(corners, i).applyMatrix4(matrix);
      for (let i = 0; i < corners.count; i += 3)
        volume += (corner(i).dot(corner(i + 1).cross(corner(i + 2))) / 6) * matrix.determinant();
    }
  return volume;
}

function assertWorks() {
  const model = read("tests/cases/step/sphere.step");
  assertNear(volumeOf(model.mesh({ tolerance: 0.002 }).parts()), (32 * Math.PI) / 3, 0.003);
  model.dispose();
}

test("a ball is within its tolerance, with outward normals", () => {
  const mesh = read("tests/cases/step/sphere.step").mesh({ tolerance: 0.01 });
  const { positions, normals, indices, groups } = mesh.parts().find((part) => part.indices.length);
  const at = (vertex) => new THREE.Vector3().fromArray(positions, 3 * vertex);

  assert.deepEqual([mesh.triangles, mesh.openEdges, groups[0].count], [indices.length / 3, 0, indices.length]);
  for (let i = 0; i < indices.length; i += 3) {
    const center = at(indices[i])
      .add(at(indices[i + 1]))
      .add(at(indices[i + 2]))
      .divideScalar(3);
    assertNear(center.length(), 2, 0.01 / 2);
    assertNear(new THREE.Vector3().fromArray(normals, 3 * indices[i]).dot(at(indices[i])), 2, 0.01);
  }
});

test("an assembly's tree leads to its placements", () => {
  const model = read("tests/cases/step/assembly.step");
  const parts = model.mesh({ tolerance: 0.001 }).parts();
  assertNear(volumeOf(parts), (80 + (4 * 2.54 ** 3) / 3) * Math.PI, 0.002);

  let leaves = 0;
  const visit = (node, outer) => {
    const matrix = outer.clone().multiply(new THREE.Matrix4().fromArray(node.matrix));
    node.children.forEach((child) => visit(child, matrix));
    if (node.part === null) return;
    leaves++;
    parts[node.part].placements[node.placement].forEach((x, k) => assert.ok(Math.abs(x - matrix.elements[k]) < 1e-9));
  };
  model.tree().forEach((root) => visit(root, new THREE.Matrix4()));
  assert.equal(leaves, 5);
});

test("IGES is read", () => {
  assertNear(volumeOf(read("tests/cases/iges/sewn.igs").mesh({ tolerance: 0.001 }).parts()), 20 * Math.PI, 0.002);
});

test("a table finds its airfoil beside it", () => {
  const table = text("position,chord,airfoil\n0,10,oval.dat\n50,10,oval.dat\n");
  const turns = Array.from({ length: 81 }, (_, k) => (k * Math.PI) / 40);
  const oval = text(["oval", ...turns.map((a) => `${(1 + Math.cos(a)) / 2} ${Math.sin(a) / 10}`)].join("\n"));

  const model = batten.read("wing.csv", table, { beside: { "oval.dat": oval }, units: "cm" });
  assertNear(volumeOf(model.mesh({ tolerance: 0.001 }).parts()), 50 * 5 * Math.PI, 0.003);
  assert.equal(model.units, "cm");
  assert.throws(() => batten.read("wing.csv", table), failure("input", /^wing.csv:2: the airfoil "oval.dat"/));
  assert.throws(() => batten.read("wing.csv", table, { beside: { "../a": oval } }), failure("input", /folder/));
});

test("an assembly finds its parts beside it, and names one that is missing", () => {
  const folder = "tests/cases/dialects/external_parts";
  const model = read(`${folder}/fixture.step`, { beside: { "slab.stp": bytesOf(`${folder}/slab.stp`) } });
  const [lost] = model.findings;
  assert.deepEqual([lost.kind, lost.fault, lost.file], ["missing_file", true, "fixture.step"]);
  assert.match(lost.cause, /dowel\.stp/);

  const mesh = model.mesh();
  assert.ok(mesh.closed);
  assert.deepEqual(mesh.findings, model.findings);
  model.dispose();
});

test("a far model keeps its precision", () => {
  const model = read("tests/cases/dialects/far-from-origin.step");
  const mesh = model.mesh({ tolerance: 0.001, keepPrecision: true });
  const { positions, placements } = mesh.parts().find((part) => part.indices.length);
  const rim = new THREE.Vector3().fromArray(positions).applyMatrix4(new THREE.Matrix4().fromArray(placements[0]));
  assert.ok(Math.abs(Math.hypot(rim.x - 250000, rim.y - 120000) - 5) < 1e-5);
  model.dispose();
});

test("files are written", () => {
  const mesh = read("examples/pulley.step").mesh();
  const start = (format) => new TextDecoder().decode(mesh.write(format).subarray(0, 4));
  assert.equal(mesh.write("stl").length, 84 + 50 * mesh.triangles);
  assert.deepEqual([start("glb"), start("3mf")], ["glTF", "PK\x03\x04"]);
  assert.throws(() => mesh.write("doc"), failure("input", /doc/));
});

test("bad input is an exception", () => {
  const cut = bytesOf("examples/pulley.step").subarray(0, 5000);
  assert.throws(() => batten.read("cut.step", cut), failure("input", /^cut.step/));
  assert.throws(() => batten.read("a.step", "a string"), failure("input", /ArrayBuffer/));

  const model = read("examples/wing.csv");
  const mesh = model.mesh();
  assert.throws(() => model.mesh({ tolerance: -1 }), failure("input", /tolerance/));
  model.dispose();
  assert.throws(() => mesh.parts(), failure("input", /disposed/));
  assertWorks();
});

test("lack of memory is an exception", () => {
  const models = [];
  const fill = () => {
    for (;;) models.push(read("examples/pulley.step"));
  };
  assert.throws(fill, failure("memory", /out of memory/));
  assert.throws(() => models[0].mesh({ tolerance: 0.0005 }).parts(), failure("memory", /out of memory/));

  models.forEach((model) => model.dispose());
  assertWorks();
});

test("a hook can cancel, and cannot call in", () => {
  const model = read("examples/pulley.step");
  const cancel = () => assert.fail("enough");
  assert.throws(() => model.mesh({ onProgress: cancel }), /enough/);
  assert.throws(() => model.mesh({ onProgress: () => model.dispose() }), failure("input", /hook/));
  assert.equal(model.mesh().openEdges, 0);
});
