// Uniform blocks as maps of their bytes, sixteen to a row.

const WORD_BYTES = 4;
const ROW_WORDS = 4;

/** @typedef {{ member: Member, hue: number, element: number, column: number }} Owner One column of one element. */

/**
 * @param {Block} block
 * @returns {(Owner | undefined)[]} What each word holds.
 */
function owners(block) {
  const words = Array.from({ length: block.size / WORD_BYTES }, () => /** @type {Owner | undefined} */ (undefined));
  block.members.forEach((member, index) => {
    for (let element = 0; element < member.count; element++) {
      for (let column = 0; column < member.columns; column++) {
        const first = (member.offset + element * member.stride + column * member.column_stride) / WORD_BYTES;
        words.fill({ member, hue: 250 + index * 137, element, column }, first, first + member.rows);
      }
    }
  });
  return words;
}

/** @param {Owner} owner */
function ownerName({ member: { name, count, columns }, element, column }) {
  const indexed = name.includes("[]") || count === 1 ? name : `${name}[]`;
  return indexed.replace("[]", `[${element}]`) + (columns > 1 ? ` column ${column}` : "");
}

/**
 * @param {(Owner | undefined)[]} row
 * @param {string} prefix The block's name, which its members' names need not repeat.
 */
function byteCells(row, prefix) {
  return row.map((owner, at) => {
    if (at > 0 && row[at - 1] === owner) return null;
    const end = row.findIndex((other, i) => i > at && other !== owner);
    const words = (end < 0 ? row.length : end) - at;
    const cell = owner ? make("span", "value", ownerName(owner).replace(prefix, "")) : make("span", "padding", "padding");
    cell.title = `${owner ? `${owner.member.type} ${ownerName(owner)}` : "padding"}: ${words * WORD_BYTES} bytes`;
    cell.style.gridColumn = `span ${words}`;
    cell.style.setProperty("--hue", String(owner?.hue ?? 0));
    return cell;
  });
}

/** @param {Block} block */
function byteMap(block) {
  const [words, map] = [owners(block), make("div", "bytes")];
  /** @type {Member | undefined} */
  let repeated;
  for (let first = 0; first < words.length; first += ROW_WORDS) {
    const row = words.slice(first, first + ROW_WORDS);
    const used = row.filter((owner) => owner !== undefined);
    // One element shows the pattern of a struct, and two show that of anything else.
    const isRepeat = used.every(({ member, element }) => element >= (member.name.includes("[]") ? 1 : 2));
    const member = isRepeat ? used[0]?.member : undefined;
    if (!member) {
      add(map, [make("span", "offset", String(first * WORD_BYTES)), byteCells(row, `${block.name}.`)]);
    } else if (repeated?.name.split("[]")[0] !== member.name.split("[]")[0]) {
      const text = `… ${counted(member.count, "element")} in all, each ${member.stride} bytes after the last`;
      add(map, [make("span", "offset"), make("span", "gap", text)]);
    }
    repeated = member;
  }
  return map;
}

/** @param {Block} block */
function blockLayout(block) {
  const rows = block.members.map((member) => [
    member.name,
    member.type + (member.count > 1 ? `[${member.count}]` : ""),
    String(member.offset),
    member.count > 1 && String(member.stride),
    member.columns > 1 && String(member.column_stride),
    member.columns > 1 && String(member.padding),
  ]);
  const headings = ["Name", "Type", "Offset", "Stride", "Column", "Padding"];
  return make(
    "section",
    "block",
    make("h4", "", block.name, make("span", "quiet", ` · binding ${block.binding} · ${counted(block.size, "byte")}`)),
    byteMap(block),
    make("details", "", make("summary", "quiet", "Offsets and strides"), table("mono", headings, rows)),
  );
}
