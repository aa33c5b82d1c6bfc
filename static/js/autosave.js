// Autosave for the ballot. One request is in flight at a time, and the taps that are made meanwhile
// go together in the next. A tap stays in `unsaved` until our server has answered for it, so none is
// lost. It carries its time, so however late it arrives, it never replaces a newer rating.

import { allItems, fieldOf, form, itemNamed, ratingOf, setRating } from "./items.js";
import { forget, forgetAllUnder, keep, keptUnder } from "./kept.js";

const RETRY_DELAY_MS = 3000;
const UNANSWERED = 0;
const SAVED = 200;
const FORBIDDEN = 403;
const NOT_FOUND = 404;
const CLOSED = 409;
const INVALID = 422;

const dock = document.getElementById("autosave");
const failure = document.getElementById("failure");
const unfinished = document.getElementById("unfinished");
const address = new URL(dock.getAttribute("hx-post"), location).href;
const { keptAs } = form.dataset;

const unsaved = new Map(); // The item's field name -> its newest tap, as { value, at }.
let inFlight = null;
let timer;
let afterSaving = null;

// Taps are timed by the server's clock, because a device's own may be far out.
const pageAge = performance.now() - (performance.getEntriesByType("navigation")[0]?.responseStart ?? 0);
let clockOffset = form.dataset.now - (Date.now() - pageAge);
let lastTapAt = 0;

export function save(item) {
  lastTapAt = Math.max(lastTapAt + 1, Math.floor(Date.now() + clockOffset));
  const tap = { value: ratingOf(item), at: lastTapAt };
  keep(keptAs + fieldOf(item).name, tap);
  queue(item, tap);
}

/** Saves what was unsaved when this ballot was last closed, reloaded or put to sleep by a phone. */
export function saveKeptTaps() {
  for (const [name, tap] of keptUnder(keptAs)) {
    if (!tap || unsaved.has(name)) continue;
    const item = itemNamed(name);
    if (item) {
      setRating(item, tap.value);
      queue(item, tap);
    } else forget(keptAs + name, tap);
  }
}

export function showInvalid(item) {
  drop(fieldOf(item).name);
  mark(item, "failed");
  item.append(Object.assign(document.createElement("p"), { className: "errorlist", textContent: form.dataset.invalid }));
  showState();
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

function queue(item, tap) {
  unsaved.set(fieldOf(item).name, tap);
  mark(item, "saving");
  clearTimeout(timer);
  timer = setTimeout(send); // Wait a tick, so that changes made together share one request.
  showState();
}

function drop(name) {
  if (unsaved.has(name)) forget(keptAs + name, unsaved.get(name));
  unsaved.delete(name);
}

function showState() {
  dock.classList.toggle("unsaved", unsaved.size > 0 || form.querySelector("[data-state=failed]") !== null);
  if (!unsaved.size) failure.hidden = true;
}

function mark(item, state) {
  item.dataset.state = state;
  item.querySelector(".errorlist")?.remove();
  item.querySelector(".mark").textContent = form.dataset[state];
}

function fieldsOf(taps) {
  const tapped = [...taps].map(([name, { at }]) => `${name}:${at}`).join(" ");
  return [...[...taps].map(([name, { value }]) => [name, value]), ["tapped", tapped]];
}

function send() {
  clearTimeout(timer);
  if (inFlight || !unsaved.size) return;
  inFlight = new Map(unsaved);
  htmx.trigger(dock, "save");
}

/** A beacon outlives the page. Nobody hears its answer, so the taps are still kept. */
function sendWhileLeaving() {
  if (!unsaved.size) return;
  const token = form.querySelector("[name=csrfmiddlewaretoken]");
  navigator.sendBeacon(address, new URLSearchParams([...fieldsOf(unsaved), [token.name, token.value]]));
}

function settle(batch, state) {
  for (const [name, tap] of batch) {
    if (unsaved.get(name) !== tap) continue; // The rating was changed again in the meantime.
    drop(name);
    mark(itemNamed(name), state);
  }
  showState();
}

function retryLater(status) {
  const refused = [FORBIDDEN, NOT_FOUND].includes(status);
  document.getElementById("refused").hidden = status !== FORBIDDEN;
  document.getElementById("gone").hidden = status !== NOT_FOUND;
  document.getElementById("retry").hidden = status === NOT_FOUND;
  document.getElementById("unreachable").hidden = refused;
  for (const name of unsaved.keys()) mark(itemNamed(name), "failed");
  if (status === NOT_FOUND) forgetAllUnder(keptAs); // This link will never open a ballot again.
  if (!refused) timer = setTimeout(send, RETRY_DELAY_MS);
}

function showNewerRatings() {
  for (const pair of document.getElementById("newer")?.dataset.ratings.split(" ") ?? []) {
    const [name, value] = pair.split(":");
    if (unsaved.has(name)) continue;
    setRating(itemNamed(name), value);
    mark(itemNamed(name), "newer");
  }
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

/** A network's login page answers in our place, or redirects, perhaps to another page of ours. */
function serverTimeOf(xhr) {
  return xhr.responseURL === address ? xhr.getResponseHeader("Fairvote-Time") : null;
}

dock.addEventListener("htmx:configRequest", ({ detail }) => {
  for (const [name, value] of fieldsOf(inFlight)) detail.parameters[name] = value;
});

dock.addEventListener("htmx:beforeOnLoad", (event) => {
  if (!serverTimeOf(event.detail.xhr)) event.preventDefault();
});

// Fires after every request, also one that timed out or never reached the server.
dock.addEventListener("htmx:afterRequest", ({ detail: { xhr } }) => {
  const serverTime = serverTimeOf(xhr);
  const status = serverTime ? xhr.status : UNANSWERED;
  if (serverTime) clockOffset = serverTime - Date.now();
  const batch = inFlight;
  inFlight = null;
  clearTimeout(timer);
  failure.hidden = [SAVED, CLOSED, INVALID].includes(status);
  if (status !== SAVED && afterSaving) {
    afterSaving = null;
    unfinished.hidden = [CLOSED, NOT_FOUND].includes(status);
  }
  if (!failure.hidden) return retryLater(status);

  if (status === CLOSED) stopTakingRatings();
  else settle(batch, status === SAVED ? "saved" : "failed");
  showNewerRatings();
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
// iOS never asks before leaving, and a phone may end a hidden page without any further event.
addEventListener("pagehide", sendWhileLeaving);
document.addEventListener("visibilitychange", () => {
  if (document.hidden) sendWhileLeaving();
});
