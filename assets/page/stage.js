// A stage: one canvas with its titles, legends and insets. It shows one pane, or two under a wipe or a flip.

/** From this magnification on, a picture's pixels are squares. Below it they would be visibly uneven. */
const CRISP_SCALE = 2;

/** @type {(share: number) => string} */
const percent = (share) => `${100 * share}%`;

/**
 * @param {Legend} legend
 * @returns {HTMLElement}
 */
function legendElement(legend) {
  if ("swatches" in legend) {
    const lines = legend.swatches.map(({ color, name }) => {
      const swatch = element("span", "swatch");
      swatch.style.background = color;
      return element("div", "", swatch, name);
    });
    return element("div", "legend", ...lines);
  }
  const bar = element("div", "bar");
  bar.style.background = `linear-gradient(to right, ${legend.colors.join(", ")})`;
  const ends = element("div", "ends", ...legend.ends.map((end) => element("span", "", end)));
  return element("div", "legend", legend.title, bar, ends);
}

class Stage {
  canvas = element("canvas", "");
  titles = element("figcaption", "");
  legends = element("div", "legends");
  divider = element("div", "divider");

  /**
   * @param {number} row
   * @param {() => number[]} panes The one or two panes that it shows at the moment.
   * @param {Zoom} zoom
   */
  constructor(row, panes, zoom) {
    this.row = row;
    this.panes = panes;
    this.zoom = zoom;
    this.outlines = data.rows[row].insets.map((inset, index) => {
      const button = element("button", "inset");
      button.ariaLabel = `Zoom to inset ${index + 1}`;
      button.style.color = inset.color;
      button.addEventListener("click", (event) => {
        if (event.detail < 2) zoom.toggle(inset);
      });
      return { inset, button };
    });
    const buttons = this.outlines.map(({ button }) => button);
    this.canvas.role = "img";
    this.area = element("div", "stage", this.canvas, ...buttons, this.divider, this.legends);
    this.enlargements = (data.below ? data.rows[row].insets : []).map((inset) => {
      const canvas = element("canvas", "");
      canvas.width = inset.width;
      canvas.height = inset.height;
      canvas.style.color = inset.color;
      return { inset, canvas };
    });
    this.strip = element("div", "enlargements", ...this.enlargements.map(({ canvas }) => canvas));
    this.figure = element("figure", "", this.titles, element("div", "", this.area, this.strip));
  }

  /**
   * @param {number} frame
   * @param {number} split The share of the width that the first of two panes takes.
   * @param {boolean} isWipe
   * @param {boolean} hasOutlines
   */
  draw(frame, split, isWipe, hasOutlines) {
    const cells = this.panes().map((pane) => data.frames[frame].cells[this.row][pane]);
    const edges = cells.length === 1 ? [0, 1] : [0, split, 1];
    this.drawText(cells, edges);
    this.drawPictures(cells, edges);
    this.placeOutlines(hasOutlines);
    // A wipe or a flip has the whole screen for itself.
    this.strip.hidden = !hasOutlines || cells.length > 1 || this.enlargements.length === 0;
    for (const { inset, canvas } of this.enlargements) {
      canvas.getContext("2d")?.drawImage(pictures[cells[0].picture], -inset.x, -inset.y);
    }
    this.divider.hidden = !isWipe;
    this.divider.style.left = percent(split);
  }

  /**
   * @param {Cell[]} cells
   * @param {number[]} edges Each cell lies between two of these shares of the width.
   */
  drawText(cells, edges) {
    this.titles.classList.toggle("wiped", cells.length > 1);
    this.titles.replaceChildren();
    this.legends.replaceChildren();
    cells.forEach(({ label, caption, legend }, index) => {
      const isShown = edges[index] < edges[index + 1];
      const title = element("span", isShown ? "title" : "title behind", label);
      if (caption) title.append(element("small", "", caption));
      this.titles.append(title);
      if (legend && isShown) {
        this.legends.appendChild(legendElement(legend)).classList.toggle("second", edges[index] > 0);
      }
    });
    const shown = cells.filter((_, index) => edges[index] < edges[index + 1]);
    this.canvas.ariaLabel = shown.map((cell) => cell.label).join(" and ");
  }

  /**
   * @param {Cell[]} cells
   * @param {number[]} edges
   */
  drawPictures(cells, edges) {
    const { canvas } = this;
    const box = this.area.getBoundingClientRect();
    // The canvas covers the screen's own pixels. Setting its size also clears it.
    canvas.width = Math.max(Math.round(box.width * devicePixelRatio), 1);
    canvas.height = Math.max(Math.round(box.height * devicePixelRatio), 1);
    canvas.style.width = `${canvas.width / devicePixelRatio}px`;
    canvas.style.height = `${canvas.height / devicePixelRatio}px`;
    const context = canvas.getContext("2d");
    if (!context) return;
    const { x, y, scale } = this.zoom.placeOn(canvas);
    const isActual = Math.abs(scale - 1) < 1e-6;
    context.imageSmoothingEnabled = scale < CRISP_SCALE && !isActual;
    context.imageSmoothingQuality = "high";
    cells.forEach((cell, index) => {
      const left = Math.round(edges[index] * canvas.width);
      const right = Math.round(edges[index + 1] * canvas.width);
      context.save();
      context.beginPath();
      context.rect(left, 0, right - left, canvas.height);
      context.clip();
      context.drawImage(pictures[cell.picture], x, y, data.width * scale, data.height * scale);
      context.restore();
    });
  }

  /** @param {boolean} areShown */
  placeOutlines(areShown) {
    const { width, height } = this.canvas;
    const { x, y, scale } = this.zoom.placeOn(this.canvas);
    for (const { inset, button } of this.outlines) {
      button.hidden = !areShown;
      button.classList.toggle("reached", this.zoom.hasReached(inset));
      button.style.left = percent((x + inset.x * scale) / width);
      button.style.top = percent((y + inset.y * scale) / height);
      button.style.width = percent((inset.width * scale) / width);
      button.style.height = percent((inset.height * scale) / height);
    }
  }
}
