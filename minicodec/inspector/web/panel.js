// The panel that follows the chosen macroblock. panel.html holds its headings and its fixed text.

function showChosen(data, words) {
  const { picture, macroblock, block } = state;
  const [x, y] = corner(macroblock);
  $("h2").textContent = `Picture ${picture}, macroblock ${macroblock}, ${BLOCK_NAMES[block]}`;
  const mode = about.modes[data.mode[macroblock]];
  $("#summary").replaceChildren(
    make("span", {}, `${mode}; qp ${data.qp[macroblock]}; ${bitsText(data.bits[macroblock])}`),
    make("small", {}, `row ${y / 16}, column ${x / 16}; at x = ${x}, y = ${y}`),
  );
  const bits = bitsByBlock(words);
  all("#blocks button").forEach((button, each) => {
    button.setAttribute("aria-pressed", each === block);
    button.querySelector("span").textContent = bitsText(bits[each]);
  });
}

function showPanel(data) {
  const words = wordsOf(data, state.macroblock);
  showChosen(data, words);
  $("#motion").replaceChildren(...motionSection(data, words));
  if (about.hasSource) showSearches(data);
  showBlock(data, words);
  $("#words").replaceChildren(...wordsTable(data, words));
}
