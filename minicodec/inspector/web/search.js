// A macroblock's error surface, and the searches' paths over it.

const REACH = about.searches?.range;
const SIDE = 2 * REACH + 1;
const SURFACE_SIZE = 220; // in the canvas's own units, like the next two
const SURFACE_MARGIN = { left: 26, top: 6, right: 10, bottom: 16 };
const CELL = SURFACE_SIZE / SIDE;

const LEAST_COLOUR = "#00d68f";
const BEST_COLOUR = "#e69f00";
const OWN_COLOUR = "#ff4fc3";
const COST_NAMES = { sad: "SAD", mse: "squared error", rd: "SAD + qp × the vector's bits" };

const shade = (share) => `hsl(205 55% ${14 + 82 * Math.sqrt(share)}%)`;
const centreOf = (vector) => vector.map((value) => (value + REACH + 0.5) * CELL);
const isOnSurface = (vector) => vector.every((value) => Math.abs(value) <= REACH + 0.5);

function surfaceOf(data) {
  const start = SIDE * SIDE * state.macroblock;
  const errors = data.surface.subarray(start, start + SIDE * SIDE);
  return { errors, least: smallest(errors), most: largest(errors) };
}

/** What each search did for this macroblock. A candidate that it dropped early costs Infinity. */
function searchesOf(data) {
  return about.searches.estimators.map((estimator, search) => {
    const array = (name) => data[`search${search}_${name}`];
    const probes = [];
    const owners = array("macroblock");
    const whole = String(array("whole").subarray(2 * state.macroblock, 2 * state.macroblock + 2));
    for (let i = owners.indexOf(state.macroblock); owners[i] === state.macroblock; i++) {
      const vector = [array("dx")[i], array("dy")[i]];
      const cost = array("dropped")[i] ? Infinity : array("cost")[i];
      probes.push({ vector, cost, wins: String(vector) === whole });
    }
    const result = vectorAt(array("result"), state.macroblock);
    return { ...estimator, probes, result, isActive: array("active")[state.macroblock] };
  });
}

const mostProbes = (data) => largest(searchesOf(data).map((search) => search.probes.length));

/** The probes that were the best so far. Costs are rounded down, so the winner's may seem a tie. */
function improvements(probes) {
  const bests = [];
  for (const probe of probes) {
    if (probe.wins || probe.cost < (bests.at(-1)?.cost ?? Infinity)) bests.push(probe);
  }
  return bests;
}

function ownVectors(data) {
  const mode = data.mode[state.macroblock];
  const blocks = mode === SKIPPED ? [0] : blocksWithVectors(mode);
  return blocks.map((block) => vectorOf(data, state.macroblock, block));
}

function drawSurface(context, { errors, least, most }) {
  errors.forEach((error, i) => {
    context.fillStyle = error === least ? LEAST_COLOUR : shade((error - least) / (most - least));
    context.fillRect((i % SIDE) * CELL, Math.floor(i / SIDE) * CELL, CELL + 0.3, CELL + 0.3);
  });
  context.fillStyle = "#57606a";
  context.font = "10px sans-serif";

  for (const value of [-REACH, 0, REACH]) {
    const [at] = centreOf([value]);
    context.fillText(value, at, SURFACE_SIZE + 9);
    context.fillText(value, -13, at);
  }
  context.fillText("x →", 0.75 * SURFACE_SIZE, SURFACE_SIZE + 9);
  context.fillText("y ↓", -13, 0.75 * SURFACE_SIZE);
}

/** Numbered discs or, if so many would hide the surface, dots. */
function drawProbes(context, probes, areMany) {
  const bests = improvements(probes);
  const path = lineThrough(bests.map((probe) => centreOf(probe.vector)));
  strokeWithEdge(context, path, BEST_COLOUR, 1.5);
  context.strokeStyle = "black";
  probes.forEach((probe, i) => {
    const isBest = bests.includes(probe);
    const isDot = areMany && !isBest && probe !== probes.at(-1);
    const radius = isDot ? Math.min(0.14 * CELL, 2) : clamp(0.42 * CELL, 1.5, 9);
    const disc = circle(...centreOf(probe.vector), radius);
    context.fillStyle = isBest ? BEST_COLOUR : "white";
    context.lineWidth = radius / 12;
    context.fill(disc);
    context.stroke(disc);
    if (radius > 4) {
      context.font = `${1.2 * radius}px sans-serif`;
      context.fillStyle = "black";
      context.fillText(i + 1, ...centreOf(probe.vector), 1.8 * radius);
    }
  });
}

/** A cross for each of the stream's vectors, with arms that stand out from under the probes. */
function drawOwnVectors(context, vectors) {
  const arm = vectors.length === 1 ? 40 : 16;
  context.save();
  context.clip(rectangle(0, 0, SURFACE_SIZE, SURFACE_SIZE));
  for (const [x, y] of vectors.filter(isOnSurface).map(centreOf)) {
    const cross = rectangle(x - arm, y, 2 * arm, 0);
    cross.rect(x, y - arm, 0, 2 * arm);
    strokeWithEdge(context, cross, OWN_COLOUR, 1.6);
  }
  context.restore();
}

function surfaceCanvas(data, search, probes) {
  const { left, top, right, bottom } = SURFACE_MARGIN;
  const width = left + SURFACE_SIZE + right;
  const surface = surfaceOf(data);
  const canvas = make("canvas");
  const context = freshContext(canvas, width, top + SURFACE_SIZE + bottom, 3);
  context.translate(left, top);
  context.textAlign = "center";
  context.textBaseline = "middle";
  drawSurface(context, surface);
  drawOwnVectors(context, ownVectors(data));
  drawProbes(context, probes, search.probes.length > (SIDE * SIDE) / 3);
  if (search.probes.length === 0 && isOnSurface(search.result)) {
    strokeWithEdge(context, circle(...centreOf(search.result), 5), BEST_COLOUR, 2);
  }

  canvas.onmousemove = (event) => {
    const units = width / canvas.clientWidth;
    const cellAt = (at) => clamp(Math.floor(at / CELL), 0, SIDE - 1);
    const x = cellAt(event.offsetX * units - left);
    const y = cellAt(event.offsetY * units - top);
    const error = number(surface.errors[y * SIDE + x]);
    canvas.title = `${vectorText([x - REACH, y - REACH])}: ${about.searches.error} ${error}`;
  };
  return canvas;
}

function describeSearch(search, probes) {
  const result = vectorText(search.result);
  if (!search.isActive) return [`Not searched: its detector saw no motion, so it keeps ${result}.`];
  if (search.probes.length === 0) {
    const where = isOnSurface(search.result) ? "at the orange ring" : "off this surface";
    return [`It makes no probes, and gives ${result}, ${where}.`];
  }
  function describe({ vector, cost }) {
    return `${vectorText(vector)} ${isFinite(cost) ? `costs ${number(cost)}` : "dropped early"}`;
  }
  return [
    `probe ${probes.length} of ${search.probes.length}: ${describe(probes.at(-1))}`,
    `best: ${describe(improvements(probes).at(-1))}`,
    `refined to half samples: ${result}`,
    `cost: ${COST_NAMES[search.cost] ?? search.cost}`,
  ];
}

function searchFigure(data, search) {
  const probes = search.probes.slice(0, state.probes);
  const names = [make("b", {}, search.name), " ", make("small", {}, search.title)];
  const canvas = surfaceCanvas(data, search, probes);
  const lines = describeSearch(search, probes).map((line) => note(line));
  const parts = [make("figcaption", {}, names), canvas, make("div", {}, lines)];
  return make("figure", { class: "search" }, parts);
}

function describeOwnVectors(data) {
  const vectors = ownVectors(data);
  if (vectors.length === 0) return ["The stream has no vector here: its encoder chose intra."];
  const subject = vectors.length === 1 ? "vector is" : "vectors are";
  const text = `The stream's own ${subject} ${vectors.map(vectorText).join(", ")}.`;
  const reach = Math.ceil(largest(vectors.flat().map(Math.abs)));
  const advice = vectors.every(isOnSurface)
    ? ""
    : `That is off this surface: use --range ${reach}.`;
  return [key(OWN_COLOUR, text, "✚"), advice];
}

function showSearches(data) {
  $("#no-search").hidden = Boolean(data.surface);
  $("#search").hidden = !data.surface;
  if (!data.surface) return;
  $("#surfaces").replaceChildren(...searchesOf(data).map((search) => searchFigure(data, search)));
  const count = mostProbes(data);
  $("#probes-label").hidden = count === 0;
  $("#probes").max = count;
  $("#probes").value = Math.min(count, state.probes);
  const { least, most } = surfaceOf(data);
  $("#search-legend").replaceChildren(
    key(LEAST_COLOUR, `least ${about.searches.error}, ${number(least)}`),
    key(shade(0), "near it"),
    key(shade(1), `most, ${number(most)}`),
    key("white", "probe", "●"),
    key(BEST_COLOUR, "best so far", "●"),
  );
  $("#own-vector").replaceChildren(...describeOwnVectors(data));
}
