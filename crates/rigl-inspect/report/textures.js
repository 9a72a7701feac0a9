// The textures of a draw: as small cards, and large enough to read their texels.

const CUBE_FACES = ["+X", "−X", "+Y", "−Y", "+Z", "−Z"];

/** @param {Texture} texture */
function textureTitle({ unit, name, label }) {
  return `Unit ${unit}: texture ${name} ${label}`.trimEnd();
}

/** @param {Texture} texture */
function textureFacts({ target, format, size, levels }) {
  const sides = size.slice(0, { GL_TEXTURE_1D: 1, GL_TEXTURE_3D: 3 }[target] ?? 2);
  return [target, format, format && sides.join("×"), levels > 0 && counted(levels, "level")].filter(Boolean).join(" · ");
}

/** @param {Texture} texture */
function textureFault({ incomplete }) {
  return incomplete ? `It is incomplete, so it is not sampled: ${incomplete}.` : "";
}

/** @param {Texture} texture */
function textureDetails(texture) {
  return [
    texture.incomplete && make("p", "warning", textureFault(texture)),
    table("mono", [], Object.entries(texture.sampling)),
  ];
}

/**
 * @param {Capture} capture
 * @param {Draw} draw
 */
function whyNoTextures({ draws }, { state }) {
  // Version 1 stored neither meshes nor textures, and named these only in the state.
  const isUnrecorded = !draws.some((it) => it.patches || it.mesh) && Object.keys(state).some((it) => /^GL_TEXTURE\d/.test(it));
  return isUnrecorded ? "This capture has no textures. The state names them." : "None: this draw samples no texture.";
}

/**
 * @param {Dump} dump
 * @param {Draw} draw
 * @param {DrawLink} linkTo
 */
function textureCards({ files }, draw, linkTo) {
  return draw.textures.map((texture) => {
    const png = texture.picture && files[texture.picture];
    const image = png && Object.assign(make("img", "checked"), { src: `data:image/png;base64,${png}`, alt: "" });
    const title = linkTo(draw, textureTitle(texture), { tab: "textures" });
    const words = make("div", "", title, make("p", "facts", textureFacts(texture)));
    return make("div", "texture", make("div", "thumbnail", image, words), textureDetails(texture));
  });
}

/**
 * @param {Pixels} pixels
 * @param {string} channels
 * @returns {Pixels}
 */
function withChannels(pixels, channels) {
  if (channels === "rgba") return pixels;
  const rgba = pixels.rgba.slice();
  for (let i = 0; i < rgba.length; i += 4) {
    if (channels === "alpha") rgba.fill(rgba[i + 3] ?? 0, i, i + 3);
    rgba[i + 3] = 255;
  }
  return { ...pixels, rgba };
}

class TexturesPane {
  #box = byId("texture-views", HTMLElement);

  /**
   * @param {Files} files
   * @param {() => void} onChange
   */
  constructor(files, onChange) {
    this.files = files;
    this.channels = new Choice(byId("texture-channels", HTMLElement), { rgba: "RGBA", rgb: "RGB", alpha: "Alpha" }, onChange);
    const places = { top: "Row 0 at the top", bottom: "At the bottom" };
    this.rowZero = new Choice(byId("texture-rows", HTMLElement), places, onChange);
  }

  /**
   * @param {Capture} capture
   * @param {Draw} draw
   */
  show(capture, draw) {
    const views = draw.textures.map((texture) => {
      const words = [make("h4", "", textureTitle(texture)), make("p", "facts", textureFacts(texture)), textureDetails(texture)];
      return make("div", "beside texture", this.#viewer(texture), make("div", "", words));
    });
    byId("texture-controls", HTMLElement).hidden = views.length === 0;
    fill(this.#box, views.length > 0 ? views : make("p", "empty", whyNoTextures(capture, draw)));
  }

  /** @param {Texture} texture */
  #viewer({ picture, size: [width, height, layers], target }) {
    if (!picture) return make("p", "empty", "The capture has no picture of it.");
    const [canvas, marker, caption] = [make("canvas", "checked"), make("div", "picked"), make("figcaption", "")];
    const frame = Object.assign(make("div", "picture", canvas, marker), { tabIndex: 0, role: "application" });
    const columns = Math.ceil(Math.sqrt(layers));
    /** @type {Point} */
    const gridSize = [width * columns, height * Math.ceil(layers / columns)];
    const isFlipped = this.rowZero.value === "bottom";
    frame.ariaLabel = "The texture. The arrow keys choose a texel.";
    canvas.classList.toggle("flipped", isFlipped);
    marker.hidden = true;
    shapeFrame(frame, gridSize);

    showWhenReady(caption, this.files.png(picture), (pixels) => {
      const factor = Math.ceil(Math.max(...gridSize) / Math.max(pixels.width, pixels.height));
      /** @type {Point | undefined} */
      let at;
      /** @param {Point} cell */
      const readTexel = (cell) => {
        const [x, y] = [cell[0], isFlipped ? gridSize[1] - 1 - cell[1] : cell[1]];
        const layer = Math.floor(y / height) * columns + Math.floor(x / width);
        const layerName = target === "GL_TEXTURE_CUBE_MAP" ? `face ${CUBE_FACES[layer]}` : `slice ${layer}`;
        const place = layers > 1 ? ` of ${layerName}` : "";
        const color = colorOf(pixels, [Math.floor(x / factor), Math.floor(y / factor)]);
        at = cell;
        placeOver(marker, gridSize, [...cell, 1, 1]);
        fill(caption, layer < layers ? [`Texel ${x % width}, ${y % height}${place}: `, swatch(color)] : "No slice is here.");
        add(caption, factor > 1 && ` That is the mean of ${factor}×${factor} texels.`);
      };
      paint(canvas, withChannels(pixels, this.channels.value));
      pickCells(frame, () => ({ size: gridSize, at }), readTexel);
      fill(caption, "This is the base level. Click a texel to read it.");
    });
    return make("figure", "", frame, caption);
  }
}
