// htmx is silent when a request fails. A page that has stopped updating must say so.
document.addEventListener("htmx:afterRequest", ({ detail }) => {
  if (detail.successful) document.getElementById("offline").hidden = true;
});
for (const failure of ["htmx:sendError", "htmx:responseError"]) {
  document.addEventListener(failure, () => { document.getElementById("offline").hidden = false; });
}
