// The ballot's rows, read and written the same way whatever their style.

export const form = document.getElementById("ballot");
export const allItems = [...form.querySelectorAll(".item")];

/** The input that holds an item's rating: the number, the checked button, or else the first. */
export function fieldOf(item) {
  return item.querySelector(":checked") ?? item.querySelector("[name]");
}

/** The rating as text, or "" where there is none. */
export function ratingOf(item) {
  const field = fieldOf(item);
  return field.type === "radio" && !field.checked ? "" : field.value;
}

export function setRating(item, value) {
  for (const field of item.querySelectorAll("[name]")) {
    if (field.type === "radio") field.checked = field.value === value;
    else field.value = value;
  }
  fieldOf(item).dispatchEvent(new Event("input", { bubbles: true }));
}

const byName = new Map(allItems.map((item) => [fieldOf(item).name, item]));

export function itemNamed(name) {
  return byName.get(name);
}
