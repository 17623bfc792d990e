// The threshold's slider. While it moves, it shows what the server has worked out for each step, and tells the plots.
const KEY_PAUSE_MS = 350;
const sliders = new WeakMap();

class Slider {
  constructor(root) {
    [this.range, this.field] = root.querySelectorAll("input");
    this.range.oninput = () => this.move(Number(this.range.value));
    this.range.onkeydown = () => { this.byKey = true; };
    this.range.onpointerdown = () => { this.byKey = false; };
    // A drag that ends where it began fires no change.
    this.range.onpointerup = this.range.onpointercancel = this.range.onchange = () => {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.release(), this.byKey ? KEY_PAUSE_MS : 0);
    };
    this.field.oninput = () => this.field.setCustomValidity("");
    this.field.onchange = () => this.typed();
  }

  update(component) {
    this.component = component;
    // An answer to an earlier release must not take the handle out of the hand.
    if (!this.isHeld) this.rest();
  }

  rest() {
    const { threshold, thresholds } = (this.data = this.component.data);
    this.range.max = thresholds.length - 1;
    this.show(thresholds.indexOf(threshold));
    preview(null);
  }

  show(step) {
    this.range.value = step;
    this.range.setAttribute("aria-valuetext", (this.field.value = this.data.labels[step]));
    this.field.setCustomValidity("");
  }

  move(step) {
    this.isHeld = true;
    clearTimeout(this.timer);
    this.show(step);
    preview(this.data.thresholds[step], this.data.headlines[step]);
  }

  release() {
    if (!this.isHeld) return;
    this.isHeld = false;
    const chosen = this.data.thresholds[this.range.value];
    // The server may still be working on another value, so it is always told.
    this.component.setTriggerValue("chosen", chosen);
    if (chosen === this.component.data.threshold) this.rest();
  }

  typed() {
    const text = this.field.value.trim().replace(",", ".");
    const value = Number(text.endsWith("%") ? `${text.slice(0, -1).trim()}e-2` : text);
    if (value >= 1e-300 && value <= 1) return this.component.setTriggerValue("chosen", value);
    this.field.setCustomValidity("Enter a number above 0 and at most 1, such as 0.05, 5% or 5e-8.");
    this.field.reportValidity();
  }
}

// Lays a headline over the page's own, and has the plots follow. A threshold of null ends that.
function preview(threshold, headline) {
  const heading = document.querySelector(".st-key-answer :is(h2, h3)");
  if (threshold) heading?.setAttribute("data-preview", headline);
  else heading?.removeAttribute("data-preview");
  document.querySelector("[data-testid=stMain]")?.toggleAttribute("data-dragging", Boolean(threshold));
  window.draggedThreshold = threshold;
  window.dispatchEvent(new Event("thresholdmoved"));
}

export default function (component) {
  const root = component.parentElement;
  if (!sliders.has(root)) sliders.set(root, new Slider(root));
  sliders.get(root).update(component);
  return () => preview(null);
}
