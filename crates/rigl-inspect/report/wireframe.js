// A mesh as lines, which the reader turns with the mouse or the keys.

/** Of a mesh with more edges, only some are drawn, so that it still turns smoothly. */
const MAX_EDGES = 60_000;
const RADIANS_PER_PIXEL = 0.01;
const PIXELS_PER_KEY = 15;

/** How the wireframes are looked at. They all turn together. */
class Camera {
  yaw = 0;
  pitch = 0;
  zoom = 1;

  /** @param {() => void} onMove */
  constructor(onMove) {
    this.onMove = onMove;
  }

  /** @param {number[]} drag To the right and down, in pixels. */
  turn([right = 0, down = 0]) {
    this.yaw += right * RADIANS_PER_PIXEL;
    this.pitch += down * RADIANS_PER_PIXEL;
    this.onMove();
  }

  /** @param {number} factor */
  magnify(factor) {
    this.zoom = clamp(this.zoom * factor, 0.5, 1000);
    this.onMove();
  }

  reset() {
    [this.yaw, this.pitch, this.zoom] = [0, 0, 1];
    this.onMove();
  }

  /** @param {string} key */
  onKey(key) {
    const step = ARROWS.get(key);
    if (step) this.turn(step.map((it) => it * PIXELS_PER_KEY));
    else if (key === "+" || key === "=") this.magnify(1.5);
    else if (key === "-") this.magnify(1 / 1.5);
    else if (key === "0") this.reset();
    else return false;
    return true;
  }
}

/** @typedef {[number, number, number]} Position */

class Wireframe {
  /** @type {Position[]} */
  #positions = [];
  /** @type {number[]} */
  #edges = [];
  /** @type {Position} */
  #centre = [0, 0, 0];
  #radius = 1;
  /** @type {Point[]} Where each vertex was last drawn, in CSS pixels. */
  #projected = [];

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Camera} camera
   * @param {(row: number) => void} onPick
   */
  constructor(canvas, camera, onPick) {
    this.canvas = canvas;
    this.camera = camera;
    let dragged = 0;
    canvas.onpointerdown = ({ pointerId }) => {
      dragged = 0;
      canvas.setPointerCapture(pointerId);
    };
    canvas.onpointermove = ({ pointerId, movementX, movementY }) => {
      if (!canvas.hasPointerCapture(pointerId)) return;
      dragged += Math.hypot(movementX, movementY);
      camera.turn([movementX, movementY]);
    };
    canvas.onclick = ({ offsetX, offsetY }) => {
      if (dragged < 4) onPick(this.#rowAt([offsetX, offsetY]));
    };
    // Without the focus, the wheel goes on scrolling the page.
    canvas.addEventListener("wheel", (event) => {
      if (document.activeElement !== canvas) return;
      event.preventDefault();
      camera.magnify(event.deltaY < 0 ? 1.25 : 0.8);
    }, { passive: false });
    onKeys(canvas, ({ key }) => camera.onKey(key));
    new ResizeObserver(() => camera.onMove()).observe(canvas);
  }

  /**
   * @param {Position[]} positions
   * @param {number[]} edges
   */
  load(positions, edges) {
    const finite = positions.filter((position) => position.every(Number.isFinite));
    /** @param {0 | 1 | 2} axis */
    const middle = (axis) => {
      const low = finite.reduce((least, it) => Math.min(least, it[axis]), Infinity);
      const high = finite.reduce((most, it) => Math.max(most, it[axis]), -Infinity);
      return (low + high) / 2;
    };
    const [x, y, z] = (this.#centre = [middle(0), middle(1), middle(2)]);
    this.#radius = finite.reduce((most, it) => Math.max(most, Math.hypot(it[0] - x, it[1] - y, it[2] - z)), 0) || 1;
    [this.#positions, this.#edges] = [positions, edges];
  }

  /** @param {Point} point */
  #rowAt([x, y]) {
    let best = { row: 0, distance: Infinity };
    this.#projected.forEach((point, row) => {
      const distance = Math.hypot(point[0] - x, point[1] - y);
      if (distance < best.distance) best = { row, distance };
    });
    return best.row;
  }

  /**
   * Projects in parallel. The nearer the camera comes, the more it looks at the selected vertex.
   * @param {number} selected
   */
  #project(selected) {
    const [{ clientWidth, clientHeight }, { yaw, pitch, zoom }] = [this.canvas, this.camera];
    const scale = (0.47 * zoom * Math.min(clientWidth, clientHeight)) / this.#radius;
    const target = this.#positions[selected];
    const [centreX = 0, centreY = 0, centreZ = 0] = this.#centre.map((it, axis) => {
      const offset = (target?.[axis] ?? it) - it;
      return it + (Number.isFinite(offset) ? offset * Math.max(0, 1 - 1 / zoom ** 2) : 0);
    });
    const [cosYaw, sinYaw, cosPitch, sinPitch] = [Math.cos(yaw), Math.sin(yaw), Math.cos(pitch), Math.sin(pitch)];
    this.#projected = this.#positions.map(([x, y, z]) => {
      const right = (x - centreX) * cosYaw + (z - centreZ) * sinYaw;
      const near = (z - centreZ) * cosYaw - (x - centreX) * sinYaw;
      const up = (y - centreY) * cosPitch - near * sinPitch;
      return [clientWidth / 2 + right * scale, clientHeight / 2 - up * scale];
    });
  }

  /** @param {number} selected */
  draw(selected) {
    const { canvas } = this;
    const context = canvas.getContext("2d");
    if (!context || canvas.clientWidth === 0) return;
    Object.assign(canvas, { width: canvas.clientWidth * devicePixelRatio, height: canvas.clientHeight * devicePixelRatio });
    context.scale(devicePixelRatio, devicePixelRatio);
    this.#project(selected);

    const [{ color, accentColor }, count] = [getComputedStyle(canvas), this.#edges.length / 2];
    const stride = Math.ceil(count / MAX_EDGES);
    // Lines of one device pixel are drawn many times faster than wider ones.
    Object.assign(context, { strokeStyle: color, lineWidth: 1 / devicePixelRatio, globalAlpha: count > 2000 ? 0.35 : 0.9 });
    this.#stroke(context, (edge) => edge % stride === 0);
    Object.assign(context, { strokeStyle: accentColor, lineWidth: 2, globalAlpha: 1 });
    this.#stroke(context, (_, from, to) => from === selected || to === selected);
    context.beginPath();
    context.arc(...(this.#projected[selected] ?? [NaN, NaN]), 6, 0, 2 * Math.PI);
    context.stroke();
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {(edge: number, from: number, to: number) => boolean} isWanted
   */
  #stroke(context, isWanted) {
    context.beginPath();
    for (let edge = 0; 2 * edge < this.#edges.length; edge++) {
      const from = this.#edges[2 * edge] ?? 0;
      const to = this.#edges[2 * edge + 1] ?? 0;
      const start = this.#projected[from];
      const end = this.#projected[to];
      if (!start || !end || !isWanted(edge, from, to) || !Number.isFinite(start[0] + end[0])) continue;
      if (from === to) context.rect(start[0] - 1, start[1] - 1, 2, 2);
      context.moveTo(start[0], start[1]);
      context.lineTo(end[0], end[1]);
    }
    context.stroke();
  }
}
