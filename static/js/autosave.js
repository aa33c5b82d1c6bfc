// Autosave for the ballot. One request is in flight at a time, so ratings arrive in the order of
// the taps, and a rating stays in `unsaved` until the server has answered for it, so none is lost.

import { allItems, fieldOf, form, itemNamed, ratingOf } from "./items.js";

const RETRY_DELAY_MS = 3000;
const SAVED = 200;
const FORBIDDEN = 403;
const NOT_FOUND = 404;
const CLOSED = 409;
const INVALID = 422;

const dock = document.getElementById("autosave");
const failure = document.getElementById("failure");
const unfinished = document.getElementById("unfinished");
const storageKey = `unsaved:${location.pathname}`;

const unsaved = new Map(); // The item's field name -> its newest value.
let inFlight = null;
let timer;
let afterSaving = null;

export function save(item) {
  unsaved.set(fieldOf(item).name, ratingOf(item));
  mark(item, "saving");
  clearTimeout(timer);
  timer = setTimeout(send); // Wait a tick, so that changes made together share one request.
  keep();
}

export function showInvalid(item) {
  unsaved.delete(fieldOf(item).name);
  mark(item, "failed");
  item.append(Object.assign(document.createElement("p"), { className: "errorlist", textContent: form.dataset.invalid }));
  keep();
}

/** Calls `action` once nothing is left to save. A failed save cancels it, and says so. */
export function whenSaved(action) {
  // Offline, nothing can be saved, unless the server runs on this very computer.
  unfinished.hidden = navigator.onLine || ["localhost", "127.0.0.1"].includes(location.hostname);
  if (!unfinished.hidden) return;
  if (!unsaved.size) return action();
  afterSaving = action;
  send();
}

/** What was unsaved when this tab was last reloaded, or put to sleep by a phone. */
export function keptFromLastVisit() {
  try {
    const kept = JSON.parse(sessionStorage.getItem(storageKey)) ?? [];
    sessionStorage.removeItem(storageKey);
    return kept;
  } catch {
    return [];
  }
}

function keep() {
  dock.classList.toggle("unsaved", unsaved.size > 0 || form.querySelector("[data-state=failed]") !== null);
  if (!unsaved.size) failure.hidden = true;
  try {
    sessionStorage.setItem(storageKey, JSON.stringify([...unsaved]));
  } catch {
    // Storage is turned off or full. The warning on leaving the page still stands.
  }
}

function mark(item, state) {
  item.dataset.state = state;
  item.querySelector(".errorlist")?.remove();
  item.querySelector(".mark").textContent = form.dataset[state];
}

function send() {
  clearTimeout(timer);
  if (inFlight || !unsaved.size) return;
  inFlight = new Map(unsaved);
  htmx.trigger(dock, "save");
}

function settle(batch, state) {
  for (const [name, value] of batch) {
    if (unsaved.get(name) !== value) continue; // The rating was changed again in the meantime.
    unsaved.delete(name);
    mark(itemNamed(name), state);
  }
  keep();
}

function retryLater(status) {
  const refused = [FORBIDDEN, NOT_FOUND].includes(status);
  document.getElementById("refused").hidden = status !== FORBIDDEN;
  document.getElementById("gone").hidden = status !== NOT_FOUND;
  document.getElementById("retry").hidden = status === NOT_FOUND;
  document.getElementById("unreachable").hidden = refused;
  for (const name of unsaved.keys()) mark(itemNamed(name), "failed");
  if (!refused) timer = setTimeout(send, RETRY_DELAY_MS);
}

function markWithdrawn() {
  for (const name of document.getElementById("list-changed")?.dataset.withdrawn.split(" ") ?? []) {
    const item = itemNamed(name);
    if (!item) continue;
    item.disabled = true;
    mark(item, "withdrawn");
  }
}

function stopTakingRatings() {
  settle(unsaved, "failed");
  for (const item of allItems) item.disabled = true;
  document.getElementById("finish").hidden = true;
}

dock.addEventListener("htmx:configRequest", ({ detail }) => {
  for (const [name, value] of inFlight) detail.parameters[name] = value;
});

// Fires after every request, also one that timed out or never reached the server.
dock.addEventListener("htmx:afterRequest", ({ detail: { xhr } }) => {
  const batch = inFlight;
  inFlight = null;
  clearTimeout(timer);
  failure.hidden = [SAVED, CLOSED, INVALID].includes(xhr.status);
  if (xhr.status !== SAVED && afterSaving) {
    afterSaving = null;
    unfinished.hidden = [CLOSED, NOT_FOUND].includes(xhr.status);
  }
  if (!failure.hidden) return retryLater(xhr.status);

  if (xhr.status === CLOSED) stopTakingRatings();
  else settle(batch, xhr.status === SAVED ? "saved" : "failed");
  markWithdrawn();
  if (!unsaved.size) {
    afterSaving?.();
    afterSaving = null;
  }
  timer = setTimeout(send); // htmx counts this request as running until its handlers return.
});

htmx.process(dock); // A save may be due before htmx has looked at the page by itself.
document.getElementById("retry").addEventListener("click", send);
addEventListener("online", send);
addEventListener("beforeunload", (event) => {
  if (unsaved.size) event.preventDefault();
});
