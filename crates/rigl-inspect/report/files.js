// Decodes the capture's files, each when it is first needed.

/** @typedef {{ width: number, height: number, rgba: Uint8ClampedArray<ArrayBuffer> }} Pixels From the top row. */

/** @param {Uint8Array<ArrayBuffer>[]} parts Of one zlib stream. */
async function inflate(parts) {
  const stream = new ReadableStream({
    start(controller) {
      for (const part of parts) controller.enqueue(part);
      controller.close();
    },
  });
  return new Response(stream.pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
}

/**
 * What a PNG filter expects a byte to be.
 * @param {number} filter
 * @param {number} left
 * @param {number} above
 * @param {number} corner
 */
function predicted(filter, left, above, corner) {
  if (filter === 1) return left;
  if (filter === 2) return above;
  if (filter === 3) return (left + above) >> 1;
  if (filter !== 4) return 0;
  const toLeft = Math.abs(above - corner);
  const toAbove = Math.abs(left - corner);
  const toCorner = Math.abs(left + above - 2 * corner);
  if (toLeft <= toAbove && toLeft <= toCorner) return left;
  return toAbove <= toCorner ? above : corner;
}

/**
 * Reads the RGB and RGBA files that rigl writes. A canvas would lose the colour of what is transparent.
 * @param {Uint8Array<ArrayBuffer>} bytes
 * @returns {Promise<Pixels>}
 */
async function decodePng(bytes) {
  const [SIGNATURE_BYTES, IDAT, RGBA] = [8, 0x49444154, 6];
  const view = new DataView(bytes.buffer);
  const [width, height, channels] = [view.getUint32(16), view.getUint32(20), view.getUint8(25) === RGBA ? 4 : 3];
  const parts = [];
  for (let at = SIGNATURE_BYTES; at < bytes.length; at += 12 + view.getUint32(at)) {
    if (view.getUint32(at + 4) === IDAT) parts.push(bytes.subarray(at + 8, at + 8 + view.getUint32(at)));
  }
  const filtered = new Uint8Array(await inflate(parts));
  if (filtered.length !== height * (1 + width * channels)) throw new Error("it is no picture of rigl's");

  const rgba = new Uint8ClampedArray(4 * width * height).fill(255);
  for (let y = 0, from = 0; y < height; y++) {
    const filter = filtered[from++] ?? 0;
    for (let x = 0; x < width; x++) {
      for (let to = 4 * (y * width + x), end = to + channels; to < end; to++) {
        const left = x > 0 ? (rgba[to - 4] ?? 0) : 0;
        const above = y > 0 ? (rgba[to - 4 * width] ?? 0) : 0;
        const corner = x > 0 && y > 0 ? (rgba[to - 4 * width - 4] ?? 0) : 0;
        rgba[to] = ((filtered[from++] ?? 0) + predicted(filter, left, above, corner)) & 255;
      }
    }
  }
  return { width, height, rgba };
}

/** The pixels that something changed. src/patch.rs writes it. */
class Patch {
  /** @param {ArrayBuffer} buffer */
  constructor(buffer) {
    const words = new Uint32Array(buffer);
    const colorsStart = 1 + 2 * (words[0] ?? 0);
    this.spans = words.subarray(1, colorsStart);
    this.colors = words.subarray(colorsStart);
  }

  /** @param {(start: number, length: number, firstColor: number) => void} visit */
  #forEachSpan(visit) {
    for (let i = 0, end = 0, color = 0; i < this.spans.length; i += 2) {
      const start = end + (this.spans[i] ?? 0);
      const length = this.spans[i + 1] ?? 0;
      visit(start, length, color);
      end = start + length;
      color += length;
    }
  }

  /** @param {Uint32Array} pixels */
  applyTo(pixels) {
    this.#forEachSpan((start, length, color) => {
      for (let i = 0; i < length; i++) pixels[start + i] = this.colors[color + i] ?? 0;
    });
  }

  /**
   * @param {number} pixel
   * @returns {Color | undefined}
   */
  colorAt(pixel) {
    let found;
    this.#forEachSpan((start, length, color) => {
      if (pixel < start || pixel >= start + length) return;
      found = [...new Uint8Array(this.colors.slice(color + pixel - start, color + pixel - start + 1).buffer)];
    });
    return found;
  }
}

class Files {
  /** @param {Record<string, string>} encoded */
  constructor(encoded) {
    this.encoded = encoded;
    this.patch = this.#decoder(async (bytes) => new Patch(await inflate([bytes])));
    this.unpacked = this.#decoder((bytes) => inflate([bytes]));
    this.png = this.#decoder(decodePng);
  }

  /**
   * @template T
   * @param {(bytes: Uint8Array<ArrayBuffer>) => Promise<T>} decode
   * @returns {(name: string) => Promise<T>}
   */
  #decoder(decode) {
    /** @type {Map<string, Promise<T>>} */
    const known = new Map();
    /** @param {string} name */
    const read = async (name) => {
      if (!Object.hasOwn(this.encoded, name)) throw new Error(`The dump lacks the file ${name}.`);
      try {
        const text = atob(this.encoded[name] ?? "");
        const bytes = new Uint8Array(text.length);
        for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
        return await decode(bytes);
      } catch (cause) {
        throw new Error(`The file ${name} is damaged.`, { cause });
      }
    };
    return (name) => {
      const decoded = known.get(name) ?? read(name);
      known.set(name, decoded);
      return decoded;
    };
  }
}

/** @type {WeakMap<Element, Promise<unknown>>} */
const latestWork = new WeakMap();

/**
 * Shows a result, unless something later has been asked of the box. A failure is told in the box.
 * @template T
 * @param {Element} box
 * @param {Promise<T>} work
 * @param {(result: T) => void} show
 */
async function showWhenReady(box, work, show) {
  latestWork.set(box, work);
  box.ariaBusy = "true";
  try {
    const result = await work;
    if (latestWork.get(box) === work) show(result);
  } catch (error) {
    if (latestWork.get(box) === work) fill(box, make("p", "warning", error instanceof Error && error.message));
  }
  if (latestWork.get(box) === work) box.ariaBusy = null;
}

/**
 * Fills a box at once, in place of whatever it was waiting for.
 * @param {Element} box
 * @param {Content[]} content
 */
function showNow(box, ...content) {
  latestWork.delete(box);
  box.ariaBusy = null;
  fill(box, content);
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Pixels} pixels
 */
function paint(canvas, { width, height, rgba }) {
  Object.assign(canvas, { width, height });
  canvas.getContext("2d")?.putImageData(new ImageData(rgba, width, height), 0, 0);
}

/**
 * @param {Pixels} pixels
 * @param {Point} point
 * @returns {Color}
 */
function colorOf({ width, rgba }, [x, y]) {
  return [...rgba.subarray(4 * (y * width + x), 4 * (y * width + x + 1))];
}
