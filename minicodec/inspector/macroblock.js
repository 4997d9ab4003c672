// One macroblock on its way through the codec.

const BLOCK_NAMES = ["Y0", "Y1", "Y2", "Y3", "Cb", "Cr"];
const SCAN_NAMES = ["zigzag", "horizontal", "vertical"];
const TYPE_NAMES = ["inter", "inter, new qp", "four vectors", "intra", "intra, new qp", "stuffing"];

const table = (headings, lines, attributes = {}) =>
  make("table", { class: "list", ...attributes }, make("tr", {}, headings.map((text) => make("th", {}, text))), lines);
const line = (cells, attributes = {}) =>
  make("tr", attributes, cells.map((cell) => (cell instanceof Node ? cell : make("td", {}, cell))));
const note = (...text) => make("p", { class: "note" }, ...text);

function motionSection(data) {
  const macroblock = state.macroblock, mode = data.mode[macroblock];
  if (mode === INTRA) return [note("Intra: nothing is taken from the previous picture.")];
  if (mode === SKIPPED) return [note("Skipped: a copy of the same place in the previous picture.")];
  const pair = (array, block) => [0, 1].map((axis) => array[12 * macroblock + 2 * block + axis] / 2);
  const text = ([x, y]) => `(${x}, ${y})`;
  const lines = range(mode === INTER_4V ? 4 : 1).map((block) =>
    line([mode === INTER_4V ? BLOCK_NAMES[block] : "luma", text(pair(data.vectors, block)), text(pair(data.predictors, block))]));
  lines.push(line(["chroma", text(pair(data.vectors, 4)), "follows from the luma, and is not sent"]));
  return [table(["in samples", "vector", "predictor, from the neighbours"], lines, { id: "vectors" })];
}

function blockSamples(samples) {
  const [left, top] = corner(state.macroblock), block = state.block;
  const [x, y] = block < 4 ? [left + 8 * (block & 1), top + 8 * (block >> 1)] : [left / 2, top / 2];
  return range(64).map((i) => samples[place(Math.max(0, block - 3), x + (i & 7), y + (i >> 3))]);
}

function grid(id, title, hint, values, isSigned) {
  const most = Math.max(8, ...values.map(Math.abs));
  const style = (value) => isSigned
    ? `background:rgb(${value > 0 ? "230 159 0" : "86 180 233"} / ${0.8 * Math.sqrt(Math.abs(value) / most)})`
    : `background:rgb(${value} ${value} ${value});color:${value < 128 ? "white" : "black"}`;
  const cell = (value) => make("td", { style: style(value), class: value ? "" : "zero" }, value);
  return make("figure", {},
    make("figcaption", {}, title, " ", make("small", {}, hint)),
    make("table", { class: "grid", id }, range(8).map((row) => make("tr", {}, values.slice(8 * row, 8 * row + 8).map(cell)))));
}

const blockBits = (data, macroblock, block) =>
  data.entries[macroblock].reduce((sum, [i, its]) => sum + (its === block ? data.length[i] : 0), 0);

function blockSection(data) {
  const at = 6 * state.macroblock + state.block, isIntra = data.mode[state.macroblock] === INTRA;
  const of = (array) => [...array.subarray(64 * at, 64 * at + 64)];
  const prediction = blockSamples(data.prediction), reconstruction = blockSamples(data.reconstruction);
  const lessPrediction = (samples) => samples.map((value, i) => value - prediction[i]);
  const grids = [grid("prediction", "Prediction", "", prediction)];
  if (about.hasSource) {
    const source = blockSamples(data.source);
    grids.unshift(grid("source", "Source", "", source));
    grids.push(
      grid("residual", "Residual", "source − prediction", lessPrediction(source), true),
      grid("coefficients", "DCT coefficients", "low frequencies top left", of(data.coefficients), true));
  }
  grids.push(
    grid("levels", "Levels", `quantised at qp ${data.qp[state.macroblock]}`, of(data.levels), true),
    grid("dequantised", "Decoded coefficients", "from the levels", of(data.dequantised), true),
    grid("decoded", "Decoded residual", "inverse DCT", lessPrediction(reconstruction), true),
    grid("reconstruction", "Reconstruction", "", reconstruction));

  const buttons = BLOCK_NAMES.map((name, block) =>
    make("button", { "aria-pressed": block === state.block, onclick: () => update({ block }) }, `${name}: ${blockBits(data, state.macroblock, block)} bits`));
  const order = about.scans[data.scans[at]];
  const scanned = of(data.scanned).map((level, i) =>
    make(level ? "b" : "span", { class: level ? "" : "zero", title: `row ${order[i] >> 3}, column ${order[i] & 7}` }, `${level} `));
  const events = data.entries[state.macroblock].filter(([, block]) => block === state.block);
  return [
    make("div", { id: "blocks", class: "controls" }, buttons),
    make("div", { class: "pair" }, grids),
    make("h3", {}, `Levels in ${SCAN_NAMES[data.scans[at]]} order${isIntra ? ", less their prediction from a neighbour" : ""}`),
    make("p", { id: "scanned" }, scanned),
    events.length
      ? make("p", { id: "events" }, "Sent as (last, run, level): ", events.map(([i]) => meaningOf(data, i)[1]).join(" "))
      : note("This block has no levels, and takes no bits."),
  ];
}

function meaningOf(data, i) {
  const value = data.value[i], binary = (digits) => (value & (2 ** digits - 1)).toString(2).padStart(digits, "0");
  switch (data.field[i]) {
    case FIELD.NOT_CODED: return ["not coded?", value ? "skipped" : "coded"];
    case FIELD.MCBPC: return ["type", `${TYPE_NAMES[value >> 2]}; Cb, Cr ${binary(2)}`];
    case FIELD.AC_PRED_FLAG: return ["AC prediction", value ? "on" : "off"];
    case FIELD.CBPY: return ["luma pattern", binary(4)];
    case FIELD.DQUANT: return ["qp change", `${value}`];
    case FIELD.MVD: return ["vector − predictor", `${value / 2}`];
    case FIELD.DC: return ["DC", `[DC ${value}]`];
    default: return ["event", `(${data.last[i]}, ${data.run[i]}, ${value})`];
  }
}

function wordsSection(data) {
  const firstBit = 8 * about.pictures[state.picture].firstByte;
  const bitAt = (offset) => (data.bytes[offset >> 3] >> (7 - (offset & 7))) & 1;
  const lines = data.entries[state.macroblock].map(([i, block]) => {
    const [name, meaning] = meaningOf(data, i), word = range(data.length[i]).map((bit) => bitAt(data.offset[i] + bit));
    const cells = [`${firstBit + data.offset[i]}`, `${BLOCK_NAMES[block] ?? ""} ${name}`, meaning];
    return line([...cells, make("td", { class: "word" }, word.join(""))], { class: block === state.block ? "chosen" : "" });
  });
  return [table(["at bit", "field", "meaning", "code word"], lines, { id: "words" })];
}

function showMacroblock(data) {
  const macroblock = state.macroblock, [x, y] = corner(macroblock), panel = $("#macroblock");
  const scrolled = panel.scrollTop;
  panel.replaceChildren(
    make("h2", {}, `Macroblock ${macroblock} at (${x}, ${y})`),
    make("p", {}, `${about.modes[data.mode[macroblock]]}; qp ${data.qp[macroblock]}; ${number(data.bits[macroblock])} bits`),
    make("h3", {}, "Motion"), ...motionSection(data),
    ...(data.surface ? searchSection(data) : []),
    make("h3", {}, "One block, stage by stage"), ...blockSection(data),
    make("h3", {}, "The code words, as they stand in the stream"), ...wordsSection(data));
  panel.scrollTop = scrolled;
}
