// What was typed outlives a redraw of the form, and the Back button. The server draws everything.
const byId = (id) => document.getElementById(id);
const plainControls = () => [...document.querySelectorAll("#form :is(input:not([type]), textarea, select:not([hx-post]))")];
const typed = new Map();
let opened = [];

// htmx is silent when a request fails. A page that has stopped updating must say so.
function setOffline(offline) {
  byId("offline").hidden = !offline;
  if (offline) for (const control of plainControls()) control.readOnly = false;
}
document.addEventListener("htmx:afterOnLoad", ({ detail }) => setOffline(detail.xhr.status >= 400));
document.addEventListener("htmx:sendError", () => setOffline(true));

// A button moves rows or changes the units, so what is typed would mean something else, and cannot be put back.
const movesRows = (detail) => detail.requestConfig.elt.tagName === "BUTTON";
document.addEventListener("htmx:beforeRequest", ({ detail }) => {
  if (movesRows(detail)) for (const control of plainControls()) control.readOnly = true;
});
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  opened = [...document.querySelectorAll("#form details[open]")].map((details) => details.id);
  if (movesRows(detail)) typed.clear();
  else for (const control of plainControls()) typed.set(control.name, control.value);
  const { type, name } = detail.requestConfig.elt;
  if (type === "file") typed.delete(name.replace(/\.@file$/, ""));  // The file takes the place of the table's text.
});
document.addEventListener("htmx:afterSwap", () => {
  for (const control of plainControls()) {
    const value = typed.get(control.name);
    const offered = !control.options || [...control.options].some((option) => option.value === value);
    if (value !== undefined && offered) control.value = value;
  }
  const moved = Object.entries(JSON.parse(byId("form")?.dataset.moved ?? "{}"));
  for (const id of opened) {  // An open fold follows its row.
    const [from, to] = moved.find(([row]) => id.startsWith(`inputs.${row}.`)) ?? ["", ""];
    if (to || !from) byId(id.replace(from, to))?.setAttribute("open", "");
  }
  byId(byId("form")?.dataset.focus)?.focus();
  remember();
});

function remember() {
  if (byId("form")) sessionStorage.setItem(history.state, new URLSearchParams(new FormData(byId("form"))));
}
document.addEventListener("input", remember);
document.addEventListener("submit", remember);

window.addEventListener("pageshow", async () => {
  const form = byId("form");
  if (byId("new-link")) history.replaceState(null, "", location.pathname.replace(/\/links$/, "") + "#links");
  if (!form) return;
  const kept = history.state && sessionStorage.getItem(history.state);
  history.replaceState(history.state || `form-${Date.now()}-${Math.random()}`, "", location.href);
  if (!kept) return;
  const body = new URLSearchParams(kept);
  body.set("csrf", form.elements.csrf.value);
  form.inert = true;
  try {
    const reply = await fetch(form.getAttribute("action"), { method: "POST", body });
    form.replaceWith(new DOMParser().parseFromString(await reply.text(), "text/html").querySelector("#form") ?? form);
    htmx.process(byId("form"));
  } catch {
    setOffline(true);
  } finally {
    form.inert = false;
  }
});
