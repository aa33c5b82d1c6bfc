// Search and "unrated only" on a long ballot. A row that has just been rated stays until the
// search next changes, or the next row would slide under a finger that is correcting a slip.

import { allItems, form, ratingOf } from "./items.js";

const search = document.getElementById("search");

function plain(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}

function textOf(item) {
  const parts = [...item.querySelectorAll("legend bdi, .note")].map((part) => part.textContent);
  return plain([item.closest(".question")?.querySelector("h2").textContent, ...parts].join(" "));
}

if (search) {
  const texts = allItems.map(textOf);
  const shown = document.getElementById("shown");

  search.addEventListener("input", () => {
    const words = plain(search.querySelector("[name=q]").value).match(/\S+/g) ?? [];
    const unratedOnly = search.querySelector("[name=unrated]").checked;
    let count = 0;
    allItems.forEach((item, row) => {
      const found = words.every((word) => texts[row].includes(word)) && !(unratedOnly && ratingOf(item));
      item.hidden = !found && item.dataset.state !== "failed"; // A failed save is never hidden.
      if (!item.hidden) count += 1;
    });
    shown.textContent = words.length || unratedOnly ? shown.dataset.text.replace("{count}", count) : "";
    document.getElementById("nothing").hidden = count > 0;
    const { top } = form.getBoundingClientRect();
    if (top < 0) scrollBy(0, top);
  });
}
