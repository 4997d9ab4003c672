// What the page is given. Every number was worked out in Python; these scripts only show them.

const $ = (selector) => document.querySelector(selector);
const about = JSON.parse($("#about").textContent);
const FIELD = about.fields;
const [SKIPPED, INTER, INTER_4V, INTRA] = about.modes.keys();
const columns = Math.ceil(about.width / 16), rows = Math.ceil(about.height / 16);
const range = (count) => [...Array(count).keys()];
const number = (value) => value.toLocaleString("en");

const state = {
  picture: Math.min(1, about.pictures.length - 1),
  view: "reconstruction",
  overlays: new Set(["vectors"]),
  macroblock: (rows >> 1) * columns + (columns >> 1),
  block: 0,
  probes: Infinity, // how many of each search's probes to show
  playing: false,
};

/** One picture's arrays by name, as page.py packed them. */
async function unpack({ layout, data }) {
  const packed = new Blob([Uint8Array.from(atob(data), (c) => c.charCodeAt(0))]);
  const stream = packed.stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const arrays = {};
  let at = 0;
  for (const [name, count, least, depth] of layout) {
    const values = (arrays[name] = new Int32Array(count).fill(least));
    for (let shift = 0; shift < 8 * depth; shift += 8)
      for (let i = 0; i < count; i++) values[i] += bytes[at++] << shift;
  }
  return { ...arrays, ...sortLog(arrays) };
}

/** Each macroblock's entries in the parser's log, as [index, block], and its bits. */
function sortLog({ field, value, length }) {
  const entries = range(rows * columns).map(() => []), bits = entries.map(() => 0);
  let macroblock, block;
  field.forEach((kind, i) => {
    if (kind === FIELD.MACROBLOCK) [macroblock, block] = [value[i], undefined];
    else if (kind === FIELD.BLOCK) block = value[i];
    else if (kind !== FIELD.HEADER) {
      entries[macroblock].push([i, block]);
      bits[macroblock] += length[i];
    }
  });
  return { entries, bits };
}

/** Where a sample lies in an array of the three planes. */
function place(plane, x, y) {
  const count = rows * columns;
  return plane ? 256 * count + 64 * count * (plane - 1) + 8 * columns * y + x : 16 * columns * y + x;
}

/** An element. Strings among its children become text, never markup. */
function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes))
    if (name.startsWith("on")) element[name] = value;
    else element.setAttribute(name, value);
  element.append(...children.flat());
  return element;
}

const key = (colour, label) =>
  make("span", { class: "key" }, make("i", { style: `background:${colour}` }), label);
