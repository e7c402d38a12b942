// Beside each limit stands the unit of its bare number. A limit that has a unit of its own needs none.
function showUnits() {
  for (const limit of document.querySelectorAll(".limit input")) {
    const row = limit.closest(".filters");
    const isBare = /^[-−+\d.,/\s]*(e[-+]?\d*)?$/i.test(limit.value);
    row.querySelector("output").value = (isBare && row.querySelector("[name=figure]").selectedOptions[0].dataset.unit) || "";
  }
}
document.addEventListener("input", showUnits);
window.addEventListener("pageshow", showUnits);  // The Back button restores what was typed.
showUnits();
