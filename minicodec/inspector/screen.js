// The picture with its overlays, and the chart of bits.

const GAIN = 4; // differences are shown this many times larger
const MODE_COLOURS = ["#00000000", "#0072b266", "#009e7399", "#d55e0099"];
const BIT_COLOURS = { texture: "#0072b2", vector: "#e69f00", mode: "#009e73", header: "#8c959f" };

function viewOf(data) {
  const minus = (a, b) => a.map((value, i) => 128 + GAIN * (value - b[i]));
  const scale = ` Grey is 0; differences are ×${GAIN}.`;
  switch (state.view) {
    case "source":
      return [data.source, "What the encoder was given."];
    case "prediction":
      return [data.prediction, "The previous picture, moved by the vectors. Intra macroblocks have none: black."];
    case "residual":
      return about.hasSource
        ? [minus(data.source, predictionToShow(data)), "Source less prediction (intra: less mid-grey)." + scale]
        : [minus(data.reconstruction, predictionToShow(data)), "The decoded residual (intra: less mid-grey)." + scale];
    case "error":
      return [minus(data.reconstruction, data.source), "Reconstruction less source: what was lost." + scale];
    default:
      return [data.reconstruction, "What a decoder shows."];
  }
}

const modeAt = (data, x, y) => data.mode[(y >> 4) * columns + (x >> 4)];

/** An intra macroblock's prediction is zero, which would leave its residual all white. */
function predictionToShow(data) {
  const shown = data.prediction.slice();
  for (let y = 0; y < 16 * rows; y++)
    for (let x = 0; x < 16 * columns; x++) if (modeAt(data, x, y) === INTRA) shown[place(0, x, y)] = 128;
  return shown;
}

function toImage(data, samples) {
  const image = new ImageData(about.width, about.height);
  const isDifference = state.view === "residual" || state.view === "error";
  const [black, lumaScale, chromaScale] = about.fullRange || isDifference ? [0, 1, 1] : [16, 255 / 219, 255 / 224];
  for (let y = 0, at = 0; y < about.height; y++)
    for (let x = 0; x < about.width; x++) {
      const grey = isDifference || (state.view === "prediction" && modeAt(data, x, y) === INTRA);
      const luma = (samples[place(0, x, y)] - black) * lumaScale;
      const u = grey ? 0 : (samples[place(1, x >> 1, y >> 1)] - 128) * chromaScale;
      const v = grey ? 0 : (samples[place(2, x >> 1, y >> 1)] - 128) * chromaScale;
      image.data[at++] = luma + 1.402 * v; // BT.601
      image.data[at++] = luma - 0.344 * u - 0.714 * v;
      image.data[at++] = luma + 1.772 * u;
      image.data[at++] = 255;
    }
  const canvas = make("canvas", { width: about.width, height: about.height });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

function outlined(context, colour, width, trace) {
  for (const [style, extra] of [["#000000b0", 2], [colour, 1]]) {
    context.beginPath();
    trace();
    Object.assign(context, { strokeStyle: style, lineWidth: width * extra, lineCap: "round" });
    context.stroke();
  }
}

const corner = (macroblock) => [16 * (macroblock % columns), 16 * Math.floor(macroblock / columns)];

function traceVectors(context, data) {
  data.mode.forEach((mode, macroblock) => {
    const [left, top] = corner(macroblock);
    for (const block of range(mode === INTER ? 1 : mode === INTER_4V ? 4 : 0)) {
      const [x, y] = mode === INTER ? [left + 8, top + 8] : [left + 4 + 8 * (block & 1), top + 4 + 8 * (block >> 1)];
      const at = 12 * macroblock + 2 * block;
      context.moveTo(x, y);
      context.arc(x, y, 0.35, 0, 7);
      context.moveTo(x, y);
      context.lineTo(x + data.vectors[at] / 2, y + data.vectors[at + 1] / 2);
    }
  });
}

function drawPicture(data) {
  const canvas = $("#picture"), room = $("#screen").getBoundingClientRect();
  const zoom = Math.min(room.width / about.width, room.height / about.height);
  const scale = zoom * devicePixelRatio;
  Object.assign(canvas, { width: about.width * scale, height: about.height * scale });
  Object.assign(canvas.style, { width: `${about.width * zoom}px`, height: `${about.height * zoom}px` });
  const context = canvas.getContext("2d"), [samples, meaning] = viewOf(data);
  const legend = [meaning, make("br")];
  const tint = (colourOf) => data.mode.forEach((_, macroblock) => {
    context.fillStyle = colourOf(macroblock);
    context.fillRect(...corner(macroblock), 16, 16);
  });
  context.scale(scale, scale);
  context.imageSmoothingEnabled = scale < 1;
  context.drawImage(toImage(data, samples), 0, 0);
  if (state.overlays.has("types")) {
    tint((macroblock) => MODE_COLOURS[data.mode[macroblock]]);
    legend.push(...about.modes.map((name, mode) => key(MODE_COLOURS[mode], name)));
  }
  if (state.overlays.has("bits")) {
    const most = data.bits.reduce((a, b) => Math.max(a, b), 1);
    const heat = (bits) => `rgb(204 20 130 / ${0.85 * bits / most})`;
    if (!state.overlays.has("types")) { // two tints would mix
      tint((macroblock) => heat(data.bits[macroblock]));
      legend.push(key(heat(0), "0 bits"), key(heat(most), `${number(most)} bits`));
    }
    if (zoom > 1.5) {
      Object.assign(context, { fillStyle: "white", font: `${9 / zoom}px sans-serif`, shadowColor: "black", shadowBlur: 3 });
      data.bits.forEach((bits, macroblock) => context.fillText(bits, corner(macroblock)[0] + 1, corner(macroblock)[1] + 15));
      context.shadowBlur = 0;
    }
  }
  if (state.overlays.has("vectors")) {
    outlined(context, "#f0e442", 1.2 / zoom, () => traceVectors(context, data));
    legend.push(key("#f0e442", "vectors, from a block's centre to where it is copied from"));
  }
  outlined(context, "white", 2 / zoom, () => context.rect(...corner(state.macroblock), 16, 16));
  $("#legend").replaceChildren(...legend);
}

function buildChart(choose) {
  const most = about.pictures.reduce((a, picture) => Math.max(a, picture.bits), 1);
  $("#chart").append(...about.pictures.map((picture, index) =>
    make("div", { title: `picture ${picture.picture}: ${number(picture.bits)} bits`, onclick: () => choose(index) },
      Object.entries(BIT_COLOURS).map(([kind, colour]) =>
        make("div", { style: `height:${100 * picture[`${kind}_bits`] / most}%;background:${colour}` })))));
  $("#chart-legend").append("bits: ", ...Object.entries(BIT_COLOURS).map(([kind, colour]) => key(colour, kind)));
}
