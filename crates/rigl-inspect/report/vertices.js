// The vertices of a draw, and the primitives that they make. src/mesh.rs writes their file.

/**
 * For each mode: how many vertices a primitive has, and how far the next one starts after it.
 * @type {Record<string, [number, number]>}
 */
const PRIMITIVES = {
  GL_POINTS: [1, 1],
  GL_LINES: [2, 2],
  GL_LINE_STRIP: [2, 1],
  GL_LINE_LOOP: [2, 1],
  GL_TRIANGLES: [3, 3],
  GL_TRIANGLE_STRIP: [3, 1],
  GL_TRIANGLE_FAN: [3, 1],
  GL_QUADS: [4, 4],
  GL_QUAD_STRIP: [4, 2],
};

/** A vertex is known by its *row*, which is its position in `numbers`. */
class Mesh {
  /**
   * @param {Draw} draw
   * @param {MeshFile} description
   * @param {ArrayBuffer} buffer
   */
  constructor(draw, { vertices, indices, columns }, buffer) {
    this.draw = draw;
    this.numbers = new Uint32Array(buffer, 0, vertices);
    this.order = new Uint32Array(buffer, 4 * vertices, indices);
    let offset = 4 * (vertices + indices);
    this.columns = columns.map(({ name, size }) => {
      const values = new Float32Array(buffer, offset, vertices * size);
      offset += values.byteLength;
      return { name, size, values };
    });
  }

  /** @param {string} name */
  column(name) {
    return this.columns.find((column) => column.name === name);
  }

  /**
   * The components that a column stores.
   * @param {string} name
   * @param {number} row
   */
  components(name, row) {
    const { size = 0, values = new Float32Array() } = this.column(name) ?? {};
    return [...values.subarray(row * size, (row + 1) * size)];
  }

  /**
   * With GL's defaults for the rest of the four.
   * @param {string} name
   * @param {number} row
   */
  vector(name, row) {
    const [x = 0, y = 0, z = 0, w = 1] = this.components(name, row);
    return /** @type {[number, number, number, number]} */ ([x, y, z, w]);
  }

  /** The rows of each primitive's corners, in the order of its outline. */
  *primitives() {
    const [{ mode }, rows] = [this.draw, this.order];
    const [corners, step] = PRIMITIVES[mode ?? ""] ?? [rows.length, Infinity];
    for (let first = 0; first + corners <= rows.length; first += step) {
      const primitive = [...rows.subarray(first, first + corners)];
      if (mode === "GL_TRIANGLE_FAN") primitive[0] = rows[0] ?? 0;
      if (mode === "GL_QUAD_STRIP") primitive.push(...primitive.splice(2, 1));
      yield primitive;
    }
    if (mode === "GL_LINE_LOOP" && rows.length > 1) yield [rows.at(-1) ?? 0, rows[0] ?? 0];
  }

  /** The two rows of each edge, once. A point is an edge from itself to itself. */
  edges() {
    const [seen, count] = [new Set(), this.numbers.length];
    /** @type {number[]} */
    const ends = [];
    for (const primitive of this.primitives()) {
      primitive.forEach((from, i) => {
        const to = primitive[(i + 1) % primitive.length] ?? from;
        const key = Math.min(from, to) * count + Math.max(from, to);
        if (!seen.has(key)) ends.push(from, to);
        seen.add(key);
      });
    }
    return ends;
  }

  /**
   * The vertex with the most say in a pixel: a corner of the frontmost triangle there, or else the closest.
   * @param {Point} pixel From the top left.
   */
  rowNearest([x, y]) {
    const [left = 0, bottom = 0, width = 1, height = 1] = this.draw.state.GL_VIEWPORT?.split(",").map(Number) ?? [];
    const fromBottom = (this.draw.buffer?.size[1] ?? height) - y - 0.5;
    const [deviceX, deviceY] = [(2 * (x + 0.5 - left)) / width - 1, (2 * (fromBottom - bottom)) / height - 1];
    // With the pixel at the origin, and no division, so that corners behind the eye still work.
    const points = Array.from(this.numbers, (_, row) => {
      const [clipX, clipY, z, w] = this.vector("clip", row);
      return { row, x: clipX - deviceX * w, y: clipY - deviceY * w, z, w };
    });

    let best = { row: -1, depth: Infinity };
    for (const primitive of this.primitives()) {
      for (let i = 2; i < primitive.length; i++) {
        const [a, b, c] = [0, i - 1, i].map((corner) => points[primitive[corner] ?? 0]);
        if (!a || !b || !c) continue;
        const areas = [b.x * c.y - b.y * c.x, c.x * a.y - c.y * a.x, a.x * b.y - a.y * b.x];
        const [ofA = 0, ofB = 0, ofC = 0] = areas;
        const w = ofA * a.w + ofB * b.w + ofC * c.w;
        const [shares, depth] = [areas.map((area) => area / w), (ofA * a.z + ofB * b.z + ofC * c.z) / w];
        if (shares.every((share) => share >= 0) && depth >= -1 && depth < best.depth) {
          best = { row: [a, b, c][shares.indexOf(Math.max(...shares))]?.row ?? 0, depth };
        }
      }
    }
    if (best.row >= 0) return best.row;
    const distances = points.map((it) => (it.w > 0 ? Math.hypot(it.x * width, it.y * height) / it.w : Infinity));
    return distances.reduce((nearest, distance, row) => (distance < (distances[nearest] ?? 0) ? row : nearest), 0);
  }
}
