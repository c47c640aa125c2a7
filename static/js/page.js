// What every page does: lead to errors, guard unsaved edits, and start its tables.
import { startDrops } from "./file-drop.js";
import "./session.js";
import { startTables } from "./tables.js";

function focusTarget() {
  const target = document.getElementById(location.hash.slice(1));
  target?.focus();
  if (target?.matches("[data-table] input")) target.select();
}

for (const region of document.querySelectorAll(".scroll")) {
  // A keyboard can scroll only what it can reach.
  if (!region.querySelector("a, input, button")) region.tabIndex = 0;
}

for (const form of document.querySelectorAll("form[data-guarded]")) {
  let unsaved = Boolean(form.querySelector(".summary"));
  form.addEventListener("input", () => (unsaved = true));
  form.addEventListener("submit", () => (unsaved = false));
  addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
}

document.querySelector(".masthead .menu")?.addEventListener("click", ({ target }) => {
  target.ariaExpanded = String(target.ariaExpanded !== "true");
});

startTables();
startDrops();
addEventListener("hashchange", focusTarget);
if (document.querySelector(".summary")) document.querySelector(".summary").focus();
else focusTarget();
