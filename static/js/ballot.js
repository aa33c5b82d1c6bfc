// Autosave. One request is in flight at a time, so ratings arrive in the order of the taps, and a
// rating stays in `unsaved` until the server has answered for it, so none is dropped.

const RETRY_DELAY_MS = 3000;
const SAVED = 200;
const CLOSED = 409;
const INVALID = 422;

const form = document.getElementById("ballot");
const dock = document.getElementById("autosave");
const failure = document.getElementById("failure");

const unsaved = new Map(); // The item's field name -> its newest value.
let inFlight = null;
let retryTimer;
let finishWhenSaved = false;

function mark(name, state) {
  const item = form.querySelector(`[name="${name}"]`).closest(".item");
  item.dataset.state = state;
  item.querySelector(".mark").textContent = form.dataset[state];
}

function send() {
  clearTimeout(retryTimer);
  dock.classList.toggle("unsaved", unsaved.size > 0);
  if (inFlight || !unsaved.size) return;
  inFlight = new Map(unsaved);
  htmx.trigger(dock, "save");
}

function settle(batch, state) {
  for (const [name, value] of batch) {
    if (unsaved.get(name) !== value) continue; // Tapped again in the meantime.
    unsaved.delete(name);
    mark(name, state);
  }
}

function retryLater() {
  for (const name of unsaved.keys()) mark(name, "failed");
  retryTimer = setTimeout(send, RETRY_DELAY_MS);
}

function stopTakingRatings() {
  settle(unsaved, "failed");
  for (const item of form.querySelectorAll(".item")) item.disabled = true;
  document.getElementById("finish").hidden = true;
}

form.addEventListener("change", ({ target }) => {
  if (!target.reportValidity()) return mark(target.name, "failed");
  unsaved.set(target.name, target.value);
  mark(target.name, "saving");
  send();
});

dock.addEventListener("htmx:configRequest", ({ detail }) => {
  for (const [name, value] of inFlight) detail.parameters[name] = value;
});

// Fires after every request, also one that timed out or never reached the server.
dock.addEventListener("htmx:afterRequest", ({ detail: { xhr } }) => {
  const batch = inFlight;
  inFlight = null;
  failure.hidden = [SAVED, CLOSED, INVALID].includes(xhr.status);
  if (xhr.status !== SAVED) finishWhenSaved = false;
  if (!failure.hidden) return retryLater();

  if (xhr.status === CLOSED) stopTakingRatings();
  else settle(batch, xhr.status === SAVED ? "saved" : "failed");
  if (finishWhenSaved && !unsaved.size) form.requestSubmit();
  setTimeout(send); // htmx counts this request as running until its handlers have returned.
});

// "I'm done" waits its turn, or an older save could land after it.
form.addEventListener("submit", (event) => {
  finishWhenSaved = unsaved.size > 0;
  if (!finishWhenSaved) return;
  event.preventDefault();
  send();
});

document.getElementById("retry").addEventListener("click", send);
addEventListener("online", send);
addEventListener("beforeunload", (event) => {
  if (unsaved.size) event.preventDefault();
});
