// The zoom and pan that all pictures share.

/** The most that a picture is magnified shows this many of its pixels along its shorter side. */
const MIN_PIXELS_IN_VIEW = 8;
/** The room left around an inset that is zoomed to, as a factor of its size. */
const INSET_MARGIN = 1.1;

/** @type {(value: number, min: number, max: number) => number} */
const clamp = (value, min, max) => Math.min(Math.max(value, min), max);

class Zoom {
  /** 1 where a picture just fills its stage. */
  factor = 1;
  /** The middle of the view, in shares of a picture's sides. @type {Point} */
  centre = { x: 0.5, y: 0.5 };

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.onChange = onChange;
  }

  /**
   * @param {number} factor
   * @param {Point} centre
   */
  set(factor, centre) {
    this.factor = factor;
    const margin = Math.min(0.5 / factor, 0.5);
    this.centre = { x: clamp(centre.x, margin, 1 - margin), y: clamp(centre.y, margin, 1 - margin) };
    this.onChange();
  }

  fit() {
    this.set(1, this.centre);
  }

  /**
   * @param {number} ratio
   * @param {Point} anchor The point that stays still, in shares of a stage's sides.
   */
  multiply(ratio, anchor = { x: 0.5, y: 0.5 }) {
    const max = Math.max(Math.min(data.width, data.height) / MIN_PIXELS_IN_VIEW, this.factor);
    const factor = clamp(this.factor * ratio, Math.min(1, this.factor), max);
    const shift = 1 / this.factor - 1 / factor;
    this.set(factor, { x: this.centre.x + (anchor.x - 0.5) * shift, y: this.centre.y + (anchor.y - 0.5) * shift });
  }

  /** @param {Point} step How far the pictures move, in shares of a stage's sides. */
  pan(step) {
    this.set(this.factor, { x: this.centre.x - step.x / this.factor, y: this.centre.y - step.y / this.factor });
  }

  /**
   * @param {Inset} inset
   * @returns {number} The factor at which the inset fills a stage.
   */
  factorFor(inset) {
    return Math.max(Math.min(data.width / inset.width, data.height / inset.height) / INSET_MARGIN, 1);
  }

  /**
   * @param {Inset} inset
   * @returns {boolean}
   */
  hasReached(inset) {
    return this.factor >= this.factorFor(inset);
  }

  /** Zooms to an inset, or from there back out. @param {Inset} inset */
  toggle(inset) {
    const centre = { x: (inset.x + inset.width / 2) / data.width, y: (inset.y + inset.height / 2) / data.height };
    this.set(this.hasReached(inset) ? 1 : this.factorFor(inset), centre);
  }

  /**
   * Where a picture lies on a canvas. Its corner is on a whole pixel, so that at 1:1 nothing is resampled.
   * @param {HTMLCanvasElement} canvas
   * @returns {{x: number, y: number, scale: number}}
   */
  placeOn(canvas) {
    const scale = (this.factor * canvas.width) / data.width;
    return {
      x: Math.round(canvas.width / 2 - this.centre.x * data.width * scale),
      y: Math.round(canvas.height / 2 - this.centre.y * data.height * scale),
      scale,
    };
  }
}
