// The mouse and fingers on a stage.

/** A press that moves fewer CSS pixels than this is a click. */
const CLICK_SLACK = 4;
/** The wheel doubles the zoom in this many pixels of scrolling. */
const SCROLL_PER_DOUBLING = 200;
const PIXELS_PER_SCROLLED_LINE = 30;

/** @type {(a: Point, b: Point) => number} */
const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/**
 * @param {Stage} stage
 * @param {(share: number) => void} moveWipe
 */
function listenForGestures({ area, divider, zoom }, moveWipe) {
  /** Where each pointer that is down was last used. @type {Map<number, Point>} */
  const pointers = new Map();
  let isWiping = false;

  /** @type {(point: Point) => Point} */
  const inShares = (point) => {
    const box = area.getBoundingClientRect();
    return { x: (point.x - box.left) / box.width, y: (point.y - box.top) / box.height };
  };

  area.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    pointers.set(event.pointerId, { x: event.x, y: event.y });
    // Where there is nothing to pan, a drag anywhere moves the wipe.
    isWiping = !divider.hidden && (event.target === divider || zoom.factor <= 1);
  });

  area.addEventListener("pointermove", (event) => {
    if (event.buttons === 0) pointers.delete(event.pointerId);
    const from = pointers.get(event.pointerId);
    const to = { x: event.x, y: event.y };
    if (!from || (!area.hasPointerCapture(event.pointerId) && distance(from, to) < CLICK_SLACK)) return;
    // The capture also keeps the end of a drag from clicking an inset.
    area.setPointerCapture(event.pointerId);
    const other = [...pointers.values()].find((point) => point !== from);
    pointers.set(event.pointerId, to);
    if (other) {
      isWiping = false;
      zoom.multiply(distance(to, other) / Math.max(distance(from, other), 1), inShares(other));
    } else if (isWiping) {
      moveWipe(clamp(inShares(to).x, 0, 1));
    } else {
      zoom.pan({ x: inShares(to).x - inShares(from).x, y: inShares(to).y - inShares(from).y });
    }
  });

  area.addEventListener("pointerup", (event) => pointers.delete(event.pointerId));
  area.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));

  area.addEventListener("dblclick", (event) => {
    if (event.target instanceof HTMLCanvasElement) zoom.multiply(event.shiftKey ? 0.5 : 2, inShares(event));
  });

  area.addEventListener(
    "wheel",
    (event) => {
      // The plain wheel scrolls the page. A touchpad's pinch arrives with Ctrl.
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_SCROLLED_LINE);
      zoom.multiply(2 ** (-pixels / SCROLL_PER_DOUBLING), inShares(event));
    },
    { passive: false },
  );
}
