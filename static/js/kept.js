// Taps that the server has not acknowledged, kept in localStorage for the next visit.
// A key is "unsaved:GROUP:POLL:DIGEST:ITEM", so that it holds neither a name nor a link. Each tap
// has its own, so that two tabs do not overwrite each other's. Every page clears away what it can.

const PREFIX = "unsaved:";
const KEEP_FOR_MS = 7 * 24 * 60 * 60 * 1000;

/** Storage may be turned off or full. The warning on leaving the ballot still stands then. */
function attempt(action) {
  try {
    return action();
  } catch {
    return null;
  }
}

function read(name) {
  return attempt(() => JSON.parse(localStorage.getItem(PREFIX + name)));
}

function namesUnder(start) {
  const keys = attempt(() => Object.keys(localStorage)) ?? [];
  return keys.filter((key) => key.startsWith(PREFIX + start)).map((key) => key.slice(PREFIX.length));
}

function remove(name) {
  attempt(() => localStorage.removeItem(PREFIX + name));
}

export function keep(name, tap) {
  attempt(() => localStorage.setItem(PREFIX + name, JSON.stringify({ ...tap, until: Date.now() + KEEP_FOR_MS })));
}

/** Forgets a tap, unless another tab has kept a later one in its place. */
export function forget(name, tap) {
  if (!(read(name)?.at > tap.at)) remove(name);
}

/** The kept taps whose names begin with `start`, each with the rest of its name. */
export function keptUnder(start) {
  return namesUnder(start).map((name) => [name.slice(start.length), read(name)]);
}

export function forgetAllUnder(start) {
  namesUnder(start).forEach(remove);
}

for (const name of namesUnder("")) {
  if (!(read(name)?.until > Date.now())) remove(name);
}
if (document.body.dataset.closedPoll) forgetAllUnder(document.body.dataset.closedPoll);

document.addEventListener("submit", ({ target }) => {
  const start = target.querySelector("[data-forgets-taps]")?.dataset.forgetsTaps;
  if (start !== undefined) forgetAllUnder(start);
});
