// The server renders every state. This sends what the user does, and patches the answer into the
// page in place, so that focus, scrolling and half-typed numbers survive.
"use strict";

const unsent = new Set(); // Fields that show something the server has not had.
const sent = new WeakMap();
let queue = Promise.resolve(); // Requests go one at a time, in the order in which they were made.
let watching = new AbortController();
let waiting = 0;
let sliding;

function patch(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return;
  }
  for (const { name } of [...old.attributes]) {
    if (!fresh.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  if (old.matches("input:not([type=file])") && !unsent.has(old)) {
    if (old.value !== fresh.value) old.value = fresh.value;
    old.checked = fresh.checked;
  }
  let next = old.firstChild;
  for (const wanted of [...fresh.childNodes]) {
    const fits = (node) => node.nodeName === wanted.nodeName && node.id === wanted.id;
    let found = next;
    while (wanted.id && found && !fits(found)) found = found.nextSibling;
    if (!found || !fits(found)) {
      old.insertBefore(wanted, next);
      continue;
    }
    while (next !== found) next = removed(next);
    patch(found, wanted);
    next = found.nextSibling;
  }
  while (next) next = removed(next);
}

function removed(node) {
  const next = node.nextSibling;
  node.remove();
  return next;
}

function complain(words) {
  const trouble = document.getElementById("trouble");
  trouble.textContent = words || trouble.dataset.unreachable;
}

async function fetched(address, options) {
  const response = await fetch(address, options);
  return { response, text: await response.text() };
}

function show({ response, text }) {
  if (!response.headers.get("Content-Type").includes("html")) return complain(text);
  const fresh = new DOMParser().parseFromString(text, "text/html");
  const focused = document.activeElement;
  const screen = document.querySelector("main").id;
  const asked = document.getElementById("asked")?.textContent;
  document.title = fresh.title;
  document.documentElement.lang = fresh.documentElement.lang;
  patch(document.body, fresh.body);
  if (screen !== document.querySelector("main").id) {
    scrollTo(0, 0);
    document.getElementById("heading").focus();
  } else if (![asked, undefined].includes(document.getElementById("asked")?.textContent)) {
    document.getElementById("asked").focus();
  } else if (!focused.isConnected) {
    const near = ["#retry", "#tabs [aria-current]", "#heading"].map((each) => document.querySelector(each));
    near.find(Boolean).focus({ preventScroll: !near[0] });
  }
  watch();
}

// While there is work under way, the server answers this as soon as it has news.
async function watch() {
  watching.abort();
  if (!("busy" in document.body.dataset)) return;
  const { signal } = (watching = new AbortController());
  const address = new URL(location);
  address.searchParams.set("after", document.body.dataset.version);
  try {
    const answer = await fetched(address, { signal });
    if (!signal.aborted) show(answer);
  } catch {
    if (!signal.aborted) complain();
  }
}

function request(address, options = {}, whenTaken = () => {}) {
  waiting++;
  document.documentElement.classList.add("waiting");
  queue = queue.then(async () => {
    watching.abort();
    try {
      const answer = await fetched(address, options);
      const { ok, url } = answer.response;
      if (ok && url !== location.href) history.pushState(null, "", url);
      whenTaken();
      show(answer);
    } catch {
      complain();
    }
    if (!--waiting) document.documentElement.classList.remove("waiting");
  });
}

function send(field) {
  const valueOf = () => (field.type === "checkbox" && !field.checked ? "off" : field.value);
  const value = valueOf();
  if (!unsent.has(field) || sent.get(field) === value || !field.matches("[data-live] *")) return;
  sent.set(field, value);
  const body = new URLSearchParams({ key: field.name, value });
  request(field.form.action, { method: "POST", body }, () => {
    if (sent.get(field) === value) sent.delete(field);
    if (valueOf() !== value) return;
    unsent.delete(field);
    unsent.delete(document.getElementById(field.dataset.shownIn));
  });
}

addEventListener("input", ({ target }) => {
  unsent.add(target);
  const twin = document.getElementById(target.dataset.shownIn);
  if (!twin) return;
  unsent.add(twin);
  twin.value = target.value.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, " "));
});

addEventListener("change", ({ target }) => {
  if ("opens" in target.dataset) {
    const { mostBytes, tooLarge } = target.form.dataset;
    const bytes = [...target.files].reduce((sum, file) => sum + file.size, 0);
    if (bytes > mostBytes) complain(tooLarge);
    else if (target.files.length) target.form.requestSubmit();
    target.value = ""; // Or the same file, once corrected, could not be chosen again.
  } else if (target.type === "range") {
    clearTimeout(sliding); // An arrow key that is held down asks only once.
    sliding = setTimeout(send, 120, target);
  } else send(target);
});

addEventListener("focusout", ({ target }) => send(target));
addEventListener("keydown", ({ key, target }) => key === "Enter" && send(target));

addEventListener("submit", (event) => {
  event.preventDefault();
  const form = event.target;
  if ("live" in form.dataset) return;
  request(form.action, { method: "POST", body: new FormData(form, event.submitter) }, () => {
    for (const field of form.elements) unsent.delete(field);
  });
});

addEventListener("click", (event) => {
  const link = event.target.closest("a:not([download])");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  request(link.href);
});

addEventListener("popstate", () => request(location.href));

// What was typed but not yet entered survives a reload too.
const drafts = () => `drafts ${location.pathname} ${document.querySelector("main").id}`;
addEventListener("pagehide", () => {
  const typed = [...unsent].filter((field) => field.isConnected && field.type === "text");
  sessionStorage.setItem(drafts(), JSON.stringify(typed.map(({ id, value }) => [id, value])));
});
for (const [id, value] of JSON.parse(sessionStorage.getItem(drafts())) || []) {
  const field = document.getElementById(id);
  if (!field) continue;
  field.value = value;
  unsent.add(field);
  field.closest("details")?.setAttribute("open", "");
  field.focus();
}

watch();
