// Buttons, mouse and keyboard. Each changes the state, and the page is drawn from that.

const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
let loaded = { index: -1 }, timer;

async function update(changes = {}) {
  Object.assign(state, changes);
  const index = state.picture, picture = about.pictures[index];
  if (loaded.index !== index) loaded = { index, unpacking: unpack(picture) };
  const data = await loaded.unpacking;
  if (index !== state.picture) return;
  loaded.data = data;
  for (const button of $("#views").children) button.setAttribute("aria-pressed", button.dataset.view === state.view);
  for (const button of $("#overlays").children) button.setAttribute("aria-pressed", state.overlays.has(button.dataset.overlay));
  $("#play").setAttribute("aria-pressed", state.playing);
  [...$("#chart").children].forEach((bar, i) => bar.classList.toggle("current", i === index));
  $("#status").textContent = `Picture ${picture.picture}: ${picture.type}, qp ${picture.qp}, ${number(picture.bits)} bits`;
  drawPicture(data);
  showMacroblock(data);
  clearTimeout(timer);
  if (state.playing) timer = setTimeout(() => update({ picture: (index + 1) % about.pictures.length }), clamp(1000 / about.fps, 40, 500));
}

const goTo = (picture) => update({ picture: clamp(picture, 0, about.pictures.length - 1), probes: Infinity, playing: false });

/** Choose a macroblock and, having most to show, its dearest block. */
function select(column, row) {
  const macroblock = clamp(row, 0, rows - 1) * columns + clamp(column, 0, columns - 1);
  const bits = range(6).map((block) => (loaded.data ? blockBits(loaded.data, macroblock, block) : 0));
  update({ macroblock, block: bits.indexOf(Math.max(...bits)), probes: Infinity });
}

function stepProbes(step) {
  if (!loaded.data?.surface) return;
  const most = mostProbes(loaded.data);
  update({ probes: (Math.min(state.probes, most) - 1 + step + most) % most + 1 });
}

for (const button of $("#views").children) button.onclick = () => update({ view: button.dataset.view });
for (const button of $("#overlays").children)
  button.onclick = () => {
    if (!state.overlays.delete(button.dataset.overlay)) state.overlays.add(button.dataset.overlay);
    update();
  };
$("#previous").onclick = () => goTo(state.picture - 1);
$("#next").onclick = () => goTo(state.picture + 1);
$("#play").onclick = () => update({ playing: !state.playing });
$("#picture").onclick = ({ offsetX, offsetY, target }) => {
  const macroblocks = about.width / target.clientWidth / 16;
  select(Math.floor(offsetX * macroblocks), Math.floor(offsetY * macroblocks));
};

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const KEYS = {
  ArrowLeft: () => goTo(state.picture - 1),
  ArrowRight: () => goTo(state.picture + 1),
  Home: () => goTo(0),
  End: () => goTo(Infinity),
  " ": () => $("#play").click(),
  "[": () => update({ block: (state.block + 5) % 6 }),
  "]": () => update({ block: (state.block + 1) % 6 }),
  ",": () => stepProbes(-1),
  ".": () => stepProbes(1),
};
for (const button of document.querySelectorAll("#views button, #overlays button"))
  KEYS[button.querySelector("kbd").textContent] = () => button.click();

onkeydown = (event) => {
  const arrow = ARROWS[event.key];
  if (event.ctrlKey || event.metaKey || event.altKey || (arrow && event.target.id === "probes")) return;
  if (arrow && event.shiftKey) select(state.macroblock % columns + arrow[0], Math.floor(state.macroblock / columns) + arrow[1]);
  else if (KEYS[event.key]) KEYS[event.key]();
  else return;
  event.preventDefault();
};

buildChart(goTo);
new ResizeObserver(() => update()).observe($("#screen"));
