// Draws parts and their edges with WebGL 2, as instances, under a camera that the pointer turns. Z is up.

/** @import { Part } from "./batten.js" */

const VERTEX_SHADER = `#version 300 es
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in mat4 placement; // from the middle of the model
uniform mat3 toView;
uniform vec3 target, scale;
uniform float lift; // towards the eye
out vec3 seenNormal;

void main() {
  gl_Position = vec4((toView * ((placement * vec4(position, 1)).xyz - target) + vec3(0, 0, lift)) * scale, 1);
  seenNormal = toView * mat3(placement) * normal;
}`;

const FRAGMENT_SHADER = `#version 300 es
precision highp float;
uniform vec4 color;
uniform bool isLit;
in vec3 seenNormal;
out vec4 pixel;

void main() {
  vec3 n = normalize(seenNormal.z < -0.1 ? -seenNormal : seenNormal);
  float light = 0.22 + 0.68 * max(dot(n, vec3(-0.42, 0.57, 0.706)), 0.0) + 0.17 * max(dot(n, vec3(0.8, -0.2, 0.566)), 0.0);
  float gleam = pow(max(dot(n, vec3(-0.227, 0.309, 0.924)), 0.0), 60.0);
  pixel = vec4(isLit ? sqrt((0.025 + 0.86 * color.rgb * color.rgb) * light + 0.14 * gleam) : color.rgb, color.a);
}`;

const PLAIN_COLOR = [0.66, 0.73, 0.82];
const EDGE_COLOR = [0.07, 0.08, 0.11, 0.8];
const RADIANS_PER_PIXEL = 0.007;
const EDGE_LIFT = 2; // pixels, so that an edge is seen on the faces that it lies in
const MATRIX_BYTES = 64;

/** @typedef {{ part: Part, array: WebGLVertexArrayObject, buffers: WebGLBuffer[], shown: number }} Drawn */

/** @param {WebGL2RenderingContext} gl */
function makeProgram(gl) {
  const program = gl.createProgram();
  for (const [kind, source] of /** @type {const} */ ([
    [gl.VERTEX_SHADER, VERTEX_SHADER],
    [gl.FRAGMENT_SHADER, FRAGMENT_SHADER],
  ])) {
    const shader = /** @type {WebGLShader} */ (gl.createShader(kind));
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }

  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(String(gl.getProgramInfoLog(program)));
  return program;
}

/** Its buffers are the positions, the normals, the placements, the triangles and the edges.
 * @param {WebGL2RenderingContext} gl @param {Part} part @returns {Drawn} */
function upload(gl, part) {
  const array = gl.createVertexArray();
  gl.bindVertexArray(array);
  const buffers = [part.positions, part.normals, new Float32Array(), part.indices, part.edges].map((data) => {
    const buffer = gl.createBuffer();
    const kind = data instanceof Uint32Array ? gl.ELEMENT_ARRAY_BUFFER : gl.ARRAY_BUFFER;
    gl.bindBuffer(kind, buffer);
    gl.bufferData(kind, data, gl.STATIC_DRAW);
    return buffer;
  });

  for (let location = 0; location < 6; location++) {
    const column = location - 2;
    gl.bindBuffer(gl.ARRAY_BUFFER, buffers[Math.min(location, 2)]);
    gl.enableVertexAttribArray(location);
    if (column < 0) gl.vertexAttribPointer(location, 3, gl.FLOAT, false, 0, 0);
    else gl.vertexAttribPointer(location, 4, gl.FLOAT, false, MATRIX_BYTES, 16 * column);
    gl.vertexAttribDivisor(location, column < 0 ? 0 : 1);
  }
  return { part, array, buffers, shown: 0 };
}

export class Stage {
  /** @type {Drawn[]} */
  parts = [];
  /** Of each part, the placements that are hidden. @type {Set<number>[]} */
  hidden = [];
  showsEdges = true;
  isPlaced = false;
  isDue = false;

  middle = [0, 0, 0];
  diagonal = 1;
  target = [0, 0, 0];
  height = 1;
  azimuth = -0.96;
  elevation = 0.44;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    const gl = canvas.getContext("webgl2", { alpha: false });
    if (!gl) throw new Error("this browser has no WebGL 2, so it can mesh a file but not draw it");
    this.canvas = canvas;
    this.gl = gl;
    this.program = makeProgram(gl);

    canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
    canvas.onpointermove = (event) => this.drag(event);
    canvas.oncontextmenu = (event) => event.preventDefault();
    canvas.addEventListener("wheel", (event) => this.zoom(event), { passive: false });
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  /** Starts on another model. @param {number[]} bounds */
  fit(bounds) {
    this.middle = [0, 1, 2].map((k) => (bounds[k] + bounds[k + 3]) / 2);
    this.diagonal = Math.hypot(...[0, 1, 2].map((k) => bounds[k + 3] - bounds[k])) || 1;
    this.target = [0, 0, 0];
    this.height = this.diagonal * Math.max(this.canvas.clientHeight / this.canvas.clientWidth, 1);
    this.hidden = [];
  }

  /** @param {Part[]} parts */
  setParts(parts) {
    for (const { array, buffers } of this.parts) {
      this.gl.deleteVertexArray(array);
      buffers.forEach((buffer) => this.gl.deleteBuffer(buffer));
    }
    this.parts = parts.map((part) => upload(this.gl, part));
    this.isPlaced = false;
    this.redraw();
  }

  /** @param {number} part @param {number} placement @param {boolean} isShown */
  show(part, placement, isShown) {
    const hidden = (this.hidden[part] ??= new Set());
    if (isShown) hidden.delete(placement);
    else hidden.add(placement);
    this.isPlaced = false;
    this.redraw();
  }

  /** Right, up, and towards the eye. */
  axes() {
    const [cos, sin] = [Math.cos(this.azimuth), Math.sin(this.azimuth)];
    const [level, rise] = [Math.cos(this.elevation), Math.sin(this.elevation)];
    return [
      [-sin, cos, 0],
      [-rise * cos, -rise * sin, level],
      [level * cos, level * sin, rise],
    ];
  }

  /** By pixels. @param {number} x @param {number} y */
  pan(x, y) {
    const [right, up] = this.axes();
    const pixel = this.height / this.canvas.clientHeight;
    this.target = this.target.map((at, k) => at - (right[k] * x - up[k] * y) * pixel);
  }

  /** @param {PointerEvent} event */
  drag({ buttons, shiftKey, movementX, movementY }) {
    if (!buttons) return;
    if (buttons > 1 || shiftKey) {
      this.pan(movementX, movementY);
    } else {
      this.azimuth -= RADIANS_PER_PIXEL * movementX;
      this.elevation = Math.min(Math.max(this.elevation + RADIANS_PER_PIXEL * movementY, -Math.PI / 2), Math.PI / 2);
    }
    this.redraw();
  }

  /** @param {WheelEvent} event */
  zoom(event) {
    event.preventDefault();
    const height = Math.min(Math.max(this.height * 1.002 ** event.deltaY, this.diagonal / 1e4), 30 * this.diagonal);
    const growth = height / this.height - 1;
    this.pan(
      (event.offsetX - this.canvas.clientWidth / 2) * growth,
      (event.offsetY - this.canvas.clientHeight / 2) * growth,
    );
    this.height = height;
    this.redraw();
  }

  redraw() {
    if (!this.isDue) requestAnimationFrame(() => this.draw());
    this.isDue = true;
  }

  place() {
    this.parts.forEach((drawn, number) => {
      const shown = drawn.part.placements.filter((_, k) => !this.hidden[number]?.has(k));
      const fromMiddle = shown.flatMap((matrix) => matrix.map((x, k) => x - (this.middle[k - 12] ?? 0)));
      this.gl.bindBuffer(this.gl.ARRAY_BUFFER, drawn.buffers[2]);
      this.gl.bufferData(this.gl.ARRAY_BUFFER, new Float32Array(fromMiddle), this.gl.STATIC_DRAW);
      drawn.shown = shown.length;
    });
    this.isPlaced = true;
  }

  /** @param {string} name */
  uniform(name) {
    return this.gl.getUniformLocation(this.program, name);
  }

  /** @param {boolean} transparentOnes */
  drawFaces(transparentOnes) {
    const { gl } = this;
    gl.uniform1i(this.uniform("isLit"), 1);
    gl.uniform1f(this.uniform("lift"), 0);
    gl.depthMask(!transparentOnes);
    for (const { part, array, buffers, shown } of this.parts) {
      gl.bindVertexArray(array);
      gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, buffers[3]);
      for (const group of part.groups.filter(({ opacity }) => opacity < 1 === transparentOnes)) {
        gl.uniform4fv(this.uniform("color"), [...(group.color ?? PLAIN_COLOR), group.opacity]);
        gl.drawElementsInstanced(gl.TRIANGLES, group.count, gl.UNSIGNED_INT, 4 * group.start, shown);
      }
    }
    gl.depthMask(true);
  }

  drawEdges() {
    const { gl } = this;
    gl.uniform1i(this.uniform("isLit"), 0);
    gl.uniform1f(this.uniform("lift"), (EDGE_LIFT * this.height) / this.canvas.height);
    gl.uniform4fv(this.uniform("color"), EDGE_COLOR);
    for (const { part, array, buffers, shown } of this.parts) {
      gl.bindVertexArray(array);
      gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, buffers[4]);
      gl.drawElementsInstanced(gl.LINES, part.edges.length, gl.UNSIGNED_INT, 0, shown);
    }
  }

  draw() {
    const { gl, canvas } = this;
    this.isDue = false;
    if (!this.isPlaced) this.place();

    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
    gl.viewport(0, 0, canvas.width, canvas.height);
    gl.clearColor(1, 1, 1, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);

    gl.enable(gl.DEPTH_TEST);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);

    const depth = this.diagonal + Math.hypot(...this.target) + this.height / 10;
    gl.useProgram(this.program);
    gl.uniformMatrix3fv(this.uniform("toView"), true, this.axes().flat());
    gl.uniform3fv(this.uniform("target"), this.target);
    gl.uniform3f(
      this.uniform("scale"),
      (2 * canvas.height) / (this.height * canvas.width),
      2 / this.height,
      -1 / depth,
    );

    this.drawFaces(false);
    if (this.showsEdges) this.drawEdges();
    this.drawFaces(true);
  }
}
