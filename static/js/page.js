// Helpers for every page: the copy and share buttons, busy labels, and the "unreachable" notice.
"use strict";
{
  const COPIED_FOR_MS = 2000;

  document.documentElement.classList.add("scripted");
  document.documentElement.classList.toggle("can-share", "share" in navigator);

  async function copy(input) {
    input.select();
    try {
      await navigator.clipboard.writeText(input.value);
      return true;
    } catch {
      // The clipboard API needs HTTPS, which a server on a home network lacks.
      return document.execCommand("copy");
    }
  }

  /** Changes a button's label, and returns a function that changes it back. */
  function relabel(button, label) {
    button.dataset.label ??= button.textContent;
    button.textContent = label;
    return () => {
      button.textContent = button.dataset.label;
      button.removeAttribute("aria-busy");
    };
  }

  document.addEventListener("click", async ({ target }) => {
    if (target.matches("[data-share]")) {
      // The promise rejects when the user closes the share sheet, which is no error.
      const { title, share: url, text } = target.dataset;
      navigator.share(text ? { text: document.getElementById(text).value } : { title, url }).catch(() => {});
    } else if (target.matches("[data-copy]") && (await copy(target.previousElementSibling))) {
      target.focus();
      setTimeout(relabel(target, target.dataset.copy), COPIED_FOR_MS);
    }
  });

  // A part of a page that htmx refreshes keeps its folds open.
  document.addEventListener("htmx:beforeSwap", ({ detail }) => {
    const open = [...detail.target.querySelectorAll("details[open][id]")];
    queueMicrotask(() => open.forEach(({ id }) => document.getElementById(id)?.setAttribute("open", "")));
  });

  // An answer from a network's login page or a proxy must not replace a part of our page.
  const isOurs = (xhr) => xhr.getResponseHeader("Fairvote-Time") !== null;
  document.addEventListener("htmx:beforeOnLoad", (event) => {
    if (!isOurs(event.detail.xhr)) event.preventDefault();
  });

  // Show that the server is unreachable. The next response replaces that part of the page.
  document.addEventListener("htmx:afterRequest", ({ target, detail: { xhr } }) => {
    if (!isOurs(xhr) || xhr.status >= 500) {
      target.querySelector(":scope > .unreachable")?.removeAttribute("hidden");
    }
  });

  document.addEventListener("submit", ({ submitter }) => {
    if (submitter?.dataset.busy) {
      submitter.setAttribute("aria-busy", "true");
      addEventListener("pagehide", relabel(submitter, submitter.dataset.busy), { once: true });
    }
  });
}
