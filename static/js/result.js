// The result page: printing, and live updates that leave the reader where they were.

/** Opens the folds that belong on paper, and closes them again afterwards. */
addEventListener("beforeprint", () => {
  for (const fold of document.querySelectorAll("details[data-prints]:not([open])")) {
    fold.open = true;
    addEventListener("afterprint", () => (fold.open = false), { once: true });
  }
});

document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-print]")) print();
});

document.addEventListener("htmx:beforeRequest", (event) => {
  const isPaused = document.hidden || !document.getElementById("follow")?.checked;
  if (event.target.id === "refresh" && isPaused) event.preventDefault();
});

// A fold without an id is known by its summary.
const nameOf = (fold) => fold.id || fold.querySelector("summary").textContent;
const folds = () => [...document.querySelectorAll("#result details")];

document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (detail.target.id !== "result" || !detail.shouldSwap) return;
  const open = new Set(folds().filter((fold) => fold.open).map(nameOf));
  const focused = document.activeElement.closest("#result details");
  const sideways = document.querySelector(".heat")?.scrollLeft;
  // htmx swaps within this task, so the folds are open again before anything is drawn.
  queueMicrotask(() => {
    for (const fold of folds()) {
      if (open.has(nameOf(fold))) fold.open = true;
      if (focused && nameOf(fold) === nameOf(focused)) {
        fold.querySelector("summary").focus({ preventScroll: true });
      }
    }
    document.querySelector(".heat")?.scrollTo(sideways, 0);
  });
});
