// Says how many items are listed, beside the question of how many to pick.

const items = document.getElementById("id_items");
const counter = document.getElementById("item-count");

function count() {
  const listed = items.value.split("\n").filter((line) => /[^\s|]/.test(line)).length;
  counter.textContent = listed ? counter.dataset.text.replace("{count}", listed) : "";
}

if (counter) {
  items.addEventListener("input", count);
  addEventListener("pageshow", count);
  count();
}
