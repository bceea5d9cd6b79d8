// The page's state, its controls and its keys.

/** @typedef {"side" | "wipe" | "flip" | "sweep"} Mode */

/** How far an arrow key pans, as a share of a stage. */
const PAN_STEP = 0.1;
/** A page holds fewer frames than a film, so it plays them more slowly. */
const FRAMES_PER_SECOND = 12;

const rowsElement = byId("rows", HTMLElement);
const modeButtons = [...byId("modes", HTMLElement).querySelectorAll("button")];
const choosers = [byId("first", HTMLSelectElement), byId("second", HTMLSelectElement)];
const wipeInput = byId("wipe", HTMLInputElement);
const frameInput = byId("frame", HTMLInputElement);
const outlinesInput = byId("outlines", HTMLInputElement);
const playButton = byId("play", HTMLButtonElement);
const firstCells = data.frames[0].cells[0];
const canCompare = firstCells.length > 1;
const wipeMoves = data.frames.some((frame) => frame.wipe !== data.frames[0].wipe);
const zoom = new Zoom(draw);
const sliders = (data.sweep?.sliders ?? []).map(addSlider);

/** @type {Mode} */
let mode = "side";
let wipe = data.frames[0].wipe;
let showsSecond = data.layout === "single";
/** @type {Stage[]} */
let stages = [];
/** The timer that plays the frames. @type {?number} */
let player = null;

/**
 * @param {Slider} slider
 * @returns {{stops: string[], input: HTMLInputElement, value: HTMLElement}}
 */
function addSlider({ label, stops }) {
  const input = element("input", "");
  input.type = "range";
  input.max = String(stops.length - 1);
  input.value = "0";
  input.ariaLabel = label;
  const value = element("span", "value");
  byId("sliders", HTMLElement).append(element("label", "", label, input, value));
  return { stops, input, value };
}

/** @returns {(() => number[])[]} For each stage of a row, a function that gives its panes. */
function stagePanes() {
  if (mode === "side") return firstCells.map((_, pane) => () => [pane]);
  if (mode !== "sweep") return [() => choosers.map((chooser) => chooser.selectedIndex)];
  const position = () => sliders.reduce((sum, { stops, input }) => sum * stops.length + input.valueAsNumber, 0);
  return (data.sweep?.series ?? []).map((panes) => () => [panes[panes.length > 1 ? position() : 0]]);
}

/** @param {Mode} chosen */
function setMode(chosen) {
  mode = chosen;
  for (const button of modeButtons) button.ariaPressed = String(button.value === mode);
  byId("pair", HTMLElement).hidden = mode !== "wipe" && mode !== "flip";
  byId("flip", HTMLElement).hidden = mode !== "flip";
  byId("sliders", HTMLElement).hidden = mode !== "sweep";
  wipeInput.hidden = mode !== "wipe";

  const panes = stagePanes();
  const columns = mode === "side" ? data.columns : panes.length;
  rowsElement.style.setProperty("--columns", String(columns));
  rowsElement.style.setProperty("--lines", String(Math.ceil(panes.length / columns)));
  rowsElement.replaceChildren();
  stages = [];
  data.rows.forEach(({ label }, row) => {
    const added = panes.map((ofStage) => new Stage(row, ofStage, zoom));
    const section = element("section", "", element("div", "panes", ...added.map((stage) => stage.figure)));
    if (label) section.prepend(element("h2", "", label));
    rowsElement.append(section);
    stages.push(...added);
  });
  for (const stage of stages) listenForGestures(stage, moveWipe);
  draw();
}

function draw() {
  const frame = frameInput.valueAsNumber;
  const split = mode === "wipe" ? wipe : Number(!showsSecond);
  rowsElement.classList.toggle("zoomed", zoom.factor > 1);
  for (const stage of stages) stage.draw(frame, split, mode === "wipe", outlinesInput.checked);
  wipeInput.valueAsNumber = 100 * wipe;
  for (const { stops, input, value } of sliders) {
    value.textContent = stops[input.valueAsNumber];
    input.ariaValueText = value.textContent;
  }
  frameInput.ariaValueText = `${frame + 1} / ${data.frames.length}`;
  byId("frame-number", HTMLElement).textContent = frameInput.ariaValueText;
  byId("scale", HTMLElement).textContent = `${Math.round(100 * zoom.placeOn(stages[0].canvas).scale)}%`;
}

/** @param {number} share */
function moveWipe(share) {
  wipe = share;
  draw();
}

function flip() {
  if (mode === "flip") {
    showsSecond = !showsSecond;
    draw();
  } else {
    setMode("flip");
  }
}

/** @param {number} frame */
function showFrame(frame) {
  frameInput.valueAsNumber = frame;
  moveWipe(wipeMoves ? data.frames[frame].wipe : wipe);
}

function togglePlay() {
  if (player === null) {
    const advance = () => showFrame((frameInput.valueAsNumber + 1) % data.frames.length);
    player = setInterval(advance, 1000 / FRAMES_PER_SECOND);
  } else {
    clearInterval(player);
    player = null;
  }
  playButton.textContent = player === null ? "Play" : "Pause";
}

function showActualPixels() {
  zoom.set(data.width / stages[0].canvas.width, zoom.centre);
}

/**
 * @param {KeyboardEvent} event
 * @returns {(() => void) | undefined} What the key does, unless it belongs to the browser or to the focused control.
 */
function actionOf(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || event.target instanceof HTMLSelectElement) return undefined;
  /** @type {Record<string, () => void>} */
  const actions = {
    "+": () => zoom.multiply(2),
    "=": () => zoom.multiply(2),
    "-": () => zoom.multiply(0.5),
    0: () => zoom.fit(),
    1: showActualPixels,
  };
  if (canCompare) {
    actions.s = () => setMode("side");
    actions.w = () => setMode("wipe");
    actions.f = flip;
  }
  if (data.frames.length > 1) actions.p = togglePlay;
  const isOnSlider = event.target instanceof HTMLInputElement && event.target.type === "range";
  if (zoom.factor > 1 && !isOnSlider) {
    actions.arrowleft = () => zoom.pan({ x: PAN_STEP, y: 0 });
    actions.arrowright = () => zoom.pan({ x: -PAN_STEP, y: 0 });
    actions.arrowup = () => zoom.pan({ x: 0, y: PAN_STEP });
    actions.arrowdown = () => zoom.pan({ x: 0, y: -PAN_STEP });
  }
  return actions[event.key.toLowerCase()];
}

function listen() {
  for (const button of modeButtons) button.addEventListener("click", () => setMode(/** @type {Mode} */ (button.value)));
  for (const control of [...choosers, outlinesInput, ...sliders.map(({ input }) => input)]) {
    control.addEventListener("input", draw);
  }
  wipeInput.addEventListener("input", () => moveWipe(wipeInput.valueAsNumber / 100));
  frameInput.addEventListener("input", () => showFrame(frameInput.valueAsNumber));
  playButton.addEventListener("click", togglePlay);
  byId("flip", HTMLElement).addEventListener("click", flip);
  byId("zoom-in", HTMLElement).addEventListener("click", () => zoom.multiply(2));
  byId("zoom-out", HTMLElement).addEventListener("click", () => zoom.multiply(0.5));
  byId("actual", HTMLElement).addEventListener("click", showActualPixels);
  byId("fit", HTMLElement).addEventListener("click", () => zoom.fit());
  addEventListener("resize", draw);
  addEventListener("keydown", (event) => {
    const action = actionOf(event);
    if (!action) return;
    event.preventDefault();
    action();
  });
}

/** @returns {Mode} The figure's own layout, or the sliders if its panes sweep through numbers. */
function firstMode() {
  if (!canCompare) return "side";
  if (data.layout !== "side") return data.layout === "wipe" ? "wipe" : "flip";
  return data.sweep?.sliders.every(({ numeric, stops }) => numeric && stops.length > 2) ? "sweep" : "side";
}

function start() {
  choosers.forEach((chooser, side) => {
    chooser.append(...firstCells.map((cell) => new Option(cell.label)));
    chooser.selectedIndex = data.pair[side];
  });
  frameInput.max = String(data.frames.length - 1);
  rowsElement.style.setProperty("--rows", String(data.rows.length));
  rowsElement.style.setProperty("--aspect", String(data.width / data.height));
  byId("size", HTMLElement).textContent = `${data.width} × ${data.height}`;
  for (const button of modeButtons) button.hidden = button.value === "sweep" && !data.sweep;
  const isShown = {
    controls: true,
    help: true,
    pictures: false,
    modes: canCompare,
    film: data.frames.length > 1,
    "play-key": data.frames.length > 1,
    outlining: data.rows.some((row) => row.insets.length > 0),
  };
  for (const [id, shown] of Object.entries(isShown)) byId(id, HTMLElement).hidden = !shown;
  listen();
  setMode(firstMode());
}

// A canvas can draw only the pictures that have loaded.
addEventListener("load", start);
