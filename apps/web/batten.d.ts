/** What a call throws. The module goes on working after it. */
export class BattenError extends Error {
  readonly status: "input" | "file" | "memory" | "limit" | "device" | "cancelled";
}

export type Bytes = ArrayBuffer | Uint8Array;

/** They cannot call batten. */
export interface Hooks {
  /** What it throws cancels the call, and is thrown on. */
  onProgress?: (stage: string, fraction: number) => void;
  onMessage?: (text: string, isWarning: boolean) => void;
}

export interface ReadOptions extends Hooks {
  /** For a file that states none. */
  units?: "um" | "mm" | "cm" | "m" | "km" | "in" | "ft";
  /** The files that it names, such as a wing's airfoils or an assembly's parts. */
  beside?: Record<string, Bytes>;
  /** For a table of half a hull or a wing: adds the other half, across y = 0. */
  mirror?: boolean;
}

export interface MeshOptions extends Hooks {
  /** In the model's units; by default 1/1000 of its diagonal, with an angle of 30. */
  tolerance?: number;
  /** In degrees, between the normals of a triangle's corners. */
  angle?: number;
  /** The longest side of a triangle. It also gives the triangles good shapes, for simulation. */
  maxEdge?: number;
  /** For a model far from the origin: positions are measured from near it, and `Part.placements` put them back, which
   * the tree's matrices do not. Such a mesh can be written only as GLB or 3MF. */
  keepPrecision?: boolean;
}

/** Something that is wrong, or worth knowing. docs/findings.md lists the kinds. */
export interface Finding {
  kind: string;
  /** The mesh is wrong or incomplete. */
  fault: boolean;
  part: string | null;
  body: string | null;
  file: string | null;
  line: number | null;
  entity: number | null;
  surface: number | null;
  distance: number | null;
  cause: string;
  /** All of that as one line. */
  message: string;
}

/** Sixteen numbers, column by column, as `Matrix4.fromArray` takes them. */
export type Matrix = number[];

export interface TreeNode {
  name: string;
  /** Into its parent's frame. */
  matrix: Matrix;
  /** The index in `Mesh.parts()` of the part that it shows, and which of that part's placements it is. */
  part: number | null;
  placement: number | null;
  children: TreeNode[];
}

/** Triangles in a row that look alike, as `BufferGeometry.addGroup` takes them. */
export interface Group {
  start: number;
  count: number;
  /** sRGB, from 0 to 1; null if the file gives none. */
  color: [number, number, number] | null;
  opacity: number;
}

/** In the part's own frame. The arrays are the caller's to keep, or to transfer. */
export interface Part {
  name: string;
  placements: Matrix[];
  positions: Float32Array;
  normals: Float32Array;
  /** Three for each triangle, counter-clockwise from outside. */
  indices: Uint32Array;
  /** Two for each segment of the model's edges. */
  edges: Uint32Array;
  groups: Group[];
  /** Of its surfaces, exactly. */
  area: number;
  /** 0 unless it is closed. */
  volume: number;
}

export interface Mesh {
  readonly triangles: number;
  readonly tolerance: number;
  readonly openEdges: number;
  readonly lostFaces: number;
  readonly unprovenFaces: number;
  readonly miswoundEdges: number;
  /** No edge is open, and none is miswound. */
  readonly closed: boolean;
  /** Those of its model, and then its own. */
  readonly findings: Finding[];
  /** The first is all that is in no part, and may be empty. `measures: false` saves the time of integrating for `area`
   * and `volume`, and may leave them 0. */
  parts(options?: Hooks & { measures?: boolean }): Part[];
  write(format: "glb" | "stl" | "3mf" | "obj" | "ply", options?: Hooks & { edges?: boolean }): Uint8Array;
  dispose(): void;
}

export interface Model {
  readonly units: string;
  /** What reading its file found. */
  readonly findings: Finding[];
  /** The lowest x, y and z, and then the highest. */
  bounds(): number[];
  tree(): TreeNode[];
  mesh(options?: MeshOptions): Mesh;
  /** Disposes of its meshes too. */
  dispose(): void;
}

export interface Batten {
  readonly version: string;
  /** `name` serves for its extension, and in messages. */
  read(name: string, bytes: Bytes, options?: ReadOptions): Model;
}

/** `wasm` is the bytes of batten-core.wasm, if it does not lie beside this module. */
export function loadBatten(options?: { wasm?: Bytes }): Promise<Batten>;
