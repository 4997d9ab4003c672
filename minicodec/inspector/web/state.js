// What is being looked at. The page's address holds it, so that a link or a reload returns there.

const FIRST_PICTURE = about.pictures[0].picture;
const LAST_PICTURE = about.pictures.at(-1).picture;
const VIEWS = all("#views button:enabled").map((button) => button.dataset.view);
const OVERLAYS = all("#overlays [data-overlay]").map((button) => button.dataset.overlay);

const DEFAULTS = {
  picture: Math.min(FIRST_PICTURE + 1, LAST_PICTURE), // its number in the stream
  macroblock: 0,
  block: 0,
  view: "reconstruction",
  overlays: ["vectors"],
  scale: about.arrowScale,
  probes: Infinity, // how many of each search's probes to show
  playing: false,
};
const state = { ...DEFAULTS };

const currentPicture = () => about.pictures[state.picture - FIRST_PICTURE];

function writeAddress() {
  const parts = [
    `picture=${state.picture}`,
    `macroblock=${state.macroblock}`,
    `block=${BLOCK_NAMES[state.block]}`,
    `view=${state.view}`,
    `overlays=${state.overlays.join(",")}`,
    `scale=${state.scale}`,
  ];
  const address = `#${parts.join("&")}`;
  if (address !== location.hash) history.replaceState(null, "", address);
}

/** The state that the address asks for, and the parts of it that this page does not have. */
function readAddress() {
  const address = new URLSearchParams(location.hash.slice(1));
  const missing = [];

  function read(name, choices, fallback = DEFAULTS[name]) {
    if (!address.has(name)) return fallback;
    const choice = choices.find((each) => `${each}` === address.get(name));
    if (choice === undefined) missing.push(`${name} ${address.get(name)}`);
    return choice ?? fallback;
  }

  const overlays = address.get("overlays")?.split(",") ?? DEFAULTS.overlays;
  const pictures = about.pictures.map((each) => each.picture);
  const asked = {
    ...DEFAULTS,
    picture: read("picture", pictures),
    macroblock: read("macroblock", range(ROWS * COLUMNS)),
    block: BLOCK_NAMES.indexOf(read("block", BLOCK_NAMES, BLOCK_NAMES[DEFAULTS.block])),
    view: read("view", VIEWS),
    overlays: OVERLAYS.filter((overlay) => overlays.includes(overlay)),
    scale: read("scale", about.arrowScales),
  };
  return { asked, missing };
}
