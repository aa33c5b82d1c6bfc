// Keeps each slider and the number beside it in step. The number is the rating: empty is unrated.

import { fieldOf, form, ratingOf, setRating } from "./items.js";

const THUMB_PX = 28;
const isRightToLeft = document.dir === "rtl";
const TOWARD_ZERO = ["Home", "ArrowDown", isRightToLeft ? "ArrowRight" : "ArrowLeft"];
let pressed = null; // The slider under the finger, and its rating before the touch.

function draw(slider) {
  const { value } = fieldOf(slider.closest(".item"));
  slider.value = value || 0;
  slider.style.setProperty("--filled", slider.value / slider.max);
  if (value) slider.removeAttribute("aria-valuetext");
  else slider.setAttribute("aria-valuetext", form.dataset.unrated);
}

form.addEventListener("input", ({ target }) => {
  const item = target.closest(".item");
  const slider = item?.querySelector("[type=range]");
  if (!slider) return;
  if (target === slider) fieldOf(item).value = slider.value;
  draw(slider);
});

function isUntouched(target) {
  return target.type === "range" && !target.matches(":disabled") && !ratingOf(target.closest(".item"));
}

function choose(slider, value) {
  slider.value = value;
  for (const type of ["input", "change"]) slider.dispatchEvent(new Event(type, { bubbles: true }));
}

form.addEventListener("pointerdown", ({ target }) => {
  pressed = target.type === "range" ? { slider: target, before: ratingOf(target.closest(".item")) } : null;
});

// The thumb jumps as soon as a finger lands, even one that then turns out to be scrolling.
form.addEventListener("pointercancel", () => {
  if (pressed) setRating(pressed.slider.closest(".item"), pressed.before);
});

// An untouched slider rests at 0, so choosing 0 moves nothing and the browser reports no change.
// The rating is read from the finger's position, as some phones do not move the thumb to a tap.
form.addEventListener("pointerup", ({ target, clientX, button }) => {
  if (button !== 0 || target !== pressed?.slider || !isUntouched(target)) return;
  const { left, right, width } = target.getBoundingClientRect();
  const along = isRightToLeft ? right - clientX : clientX - left;
  choose(target, ((along - THUMB_PX) / (width - 2 * THUMB_PX)) * target.max);
});

form.addEventListener("keyup", ({ target, key }) => {
  if (TOWARD_ZERO.includes(key) && isUntouched(target)) choose(target, 0);
});

for (const slider of form.querySelectorAll("[type=range]")) {
  if (slider.value !== slider.defaultValue && fieldOf(slider.closest(".item")).validity.valid) {
    fieldOf(slider.closest(".item")).value = slider.value; // It was moved before this script ran.
  }
  draw(slider);
}
