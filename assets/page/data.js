// The data that lapblend writes into the page. The page's scripts are joined into one module, with this one first.

/**
 * @typedef {{x: number, y: number}} Point
 * @typedef {{x: number, y: number, width: number, height: number, color: string}} Inset In a picture's pixels.
 * @typedef {{title: string, colors: string[], ends: string[]} | {swatches: {color: string, name: string}[]}} Legend
 * @typedef {{picture: number, label: string, caption: string, legend: ?Legend}} Cell One pane of a row in a frame.
 * @typedef {{label: string, stops: string[], numeric: boolean}} Slider
 *
 * @typedef {object} Data
 * @property {number} width
 * @property {number} height
 * @property {"side" | "wipe" | "single"} layout
 * @property {number} columns
 * @property {number[]} pair The two panes that a wipe or a flip starts with.
 * @property {boolean} below The insets are enlarged below their panes.
 * @property {{label: ?string, insets: Inset[]}[]} rows
 * @property {?{sliders: Slider[], series: number[][]}} sweep A series has a pane for each position, or just one.
 * @property {{wipe: number, cells: Cell[][]}[]} frames The cells are by row and then by pane.
 */

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
function byId(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`The page has no #${id}.`);
  return found;
}

/**
 * A new element. Strings among its children become text, and never markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** @type {Data} */
const data = JSON.parse(byId("data", HTMLScriptElement).text);
/** @type {HTMLImageElement[]} */
const pictures = [...byId("pictures", HTMLElement).querySelectorAll("img")];
