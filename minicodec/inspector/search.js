// A macroblock's error surface, and the searches' paths over it.

function probesOf(data, search) {
  const [block, dx, dy, cost] = ["block", "dx", "dy", "cost"].map((name) => data[`path${search}_${name}`]);
  const first = block.indexOf(state.macroblock);
  const count = first < 0 ? 0 : block.lastIndexOf(state.macroblock) + 1 - first;
  return range(count).map((i) => ({ dx: dx[first + i], dy: dy[first + i], cost: cost[first + i] }));
}

const mostProbes = (data) => Math.max(1, ...about.searches.names.map((_, search) => probesOf(data, search).length));

function surfaceOf(data) {
  const count = (2 * about.searches.range + 1) ** 2;
  const errors = [...data.surface.subarray(count * state.macroblock, count * (state.macroblock + 1))];
  return { errors, least: errors.reduce((a, b) => Math.min(a, b)), most: errors.reduce((a, b) => Math.max(a, b)) };
}

const shade = (share) => `hsl(205 55% ${14 + 82 * Math.sqrt(share)}%)`;

function searchFigure(data, search) {
  const reach = about.searches.range, side = 2 * reach + 1, { errors, least, most } = surfaceOf(data);
  const cell = Math.ceil(500 / side), all = probesOf(data, search), probes = all.slice(0, state.probes);
  const canvas = make("canvas", { width: side * cell, height: side * cell }), context = canvas.getContext("2d");
  const centre = ({ dx, dy }) => [(dx + reach + 0.5) * cell, (dy + reach + 0.5) * cell];
  errors.forEach((error, i) => {
    const square = [(i % side) * cell, Math.floor(i / side) * cell, cell, cell];
    context.fillStyle = error === least ? "#009e73" : shade((error - least) / (most - least));
    context.fillRect(...square);
  });
  const bests = [];
  for (const probe of probes) if (probe.cost >= 0 && !(bests.at(-1)?.cost <= probe.cost)) bests.push(probe);
  outlined(context, "#e69f00", 4, () => bests.forEach((probe) => context.lineTo(...centre(probe))));
  Object.assign(context, { font: `${0.46 * cell}px sans-serif`, textAlign: "center", textBaseline: "middle" });
  probes.forEach((probe, i) => {
    context.beginPath();
    context.arc(...centre(probe), 0.37 * cell, 0, 7);
    context.fillStyle = bests.includes(probe) ? "#e69f00" : "white";
    context.fill();
    Object.assign(context, { fillStyle: "black", strokeStyle: "black", lineWidth: probe === bests.at(-1) ? 4 : 1 });
    context.stroke();
    if (cell > 20) context.fillText(i + 1, ...centre(probe));
  });
  canvas.onmousemove = ({ offsetX, offsetY }) => {
    const [x, y] = [offsetX, offsetY].map((at) => Math.max(0, Math.min(side - 1, Math.floor(side * at / canvas.clientWidth))));
    canvas.title = `(${x - reach}, ${y - reach}): ${about.searches.error} ${number(errors[y * side + x])}`;
  };
  const describe = ({ dx, dy, cost }) => `(${dx}, ${dy}) ${cost < 0 ? "dropped" : `costs ${number(cost)}`}`;
  const lines = probes.length
    ? [`probe ${probes.length} of ${all.length}: ${describe(probes.at(-1))}`, make("br"), `best: ${describe(bests.at(-1))}`]
    : ["not searched: its detector saw no motion"];
  const name = make("b", {}, about.searches.names[search]);
  return make("figure", { class: "search" },
    make("figcaption", {}, name, " ", make("small", {}, `cost: ${about.searches.costs[search]}`)), canvas, note(...lines));
}

function searchSection(data) {
  const figures = () => about.searches.names.map((_, search) => searchFigure(data, search));
  const pair = make("div", { class: "pair" }, figures()), { least, most } = surfaceOf(data), max = mostProbes(data);
  const oninput = ({ target }) => {
    state.probes = target.valueAsNumber;
    pair.replaceChildren(...figures());
  };
  return [
    make("h3", {}, "Searches, run again for this page"),
    note(`The stream keeps no record of its encoder's search. These look within ±${about.searches.range} in the previous decoded picture.`),
    pair,
    make("input", { id: "probes", type: "range", "aria-label": "Probes shown", min: 1, max, value: Math.min(max, state.probes), oninput }),
    make("p", { class: "legend" }, key("#009e73", `least ${about.searches.error}, ${number(least)}`), key(shade(0), "near it"),
      key(shade(1), `most, ${number(most)}`), key("#e69f00", "probes that were the best so far")),
  ];
}
