// Keeps each slider and the number beside it in step. The number is the rating: empty is unrated.

import { fieldOf, form } from "./items.js";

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

// An untouched slider rests at 0, so choosing 0 moves nothing and the browser reports no change.
function chooseWhereItRests(slider) {
  if (slider.type !== "range" || fieldOf(slider.closest(".item")).value) return;
  for (const type of ["input", "change"]) slider.dispatchEvent(new Event(type, { bubbles: true }));
}

form.addEventListener("click", ({ target }) => chooseWhereItRests(target));
form.addEventListener("keyup", ({ target, key }) => {
  if (["Home", "ArrowLeft", "ArrowDown"].includes(key)) chooseWhereItRests(target);
});

for (const slider of form.querySelectorAll("[type=range]")) {
  if (slider.value !== slider.defaultValue && fieldOf(slider.closest(".item")).validity.valid) {
    fieldOf(slider.closest(".item")).value = slider.value; // Moved before this script arrived.
  }
  draw(slider);
}
