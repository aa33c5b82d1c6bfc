// The ballot: passes each rating to the autosave, and finishes once all are saved.

import { save, saveKeptTaps, showInvalid, whenSaved } from "./autosave.js";
import { allItems, fieldOf, form } from "./items.js";
import "./search.js";
import "./sliders.js";

form.addEventListener("change", ({ target }) => {
  const item = target.closest(".item");
  if (!item) return;
  if (fieldOf(item).reportValidity()) save(item);
  else showInvalid(item);
});

// Enter would press the form's first button. Here it means "next", never "I'm done".
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches("input")) return;
  event.preventDefault();
  const shown = allItems.filter((item) => !item.hidden);
  const next = shown[shown.indexOf(event.target.closest(".item")) + 1];
  if (event.target.type === "search") event.target.blur(); // Puts a phone's keyboard away.
  else (next ? fieldOf(next) : document.getElementById("finish")).focus();
});

// "I'm done" waits for the saves and sends no rating itself, so that a tab left open for days
// cannot undo what was changed on another device.
form.addEventListener("submit", (event) => {
  event.preventDefault();
  whenSaved(() => {
    const bare = Object.assign(document.createElement("form"), { method: "post", hidden: true });
    bare.action = form.action;
    bare.append(form.querySelector("[name=csrfmiddlewaretoken]").cloneNode());
    document.body.append(bare);
    bare.submit();
  });
});

// Save every rating that differs from the page as served, such as taps made before this script ran.
for (const item of allItems) {
  const field = fieldOf(item);
  const changed = field.type === "radio" ? field.checked !== field.defaultChecked : field.value !== field.defaultValue;
  if (changed && field.validity.valid) save(item);
}
saveKeptTaps();
