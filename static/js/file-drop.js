// A file dropped anywhere on a page with a form[data-drop] goes through that form.
export function startDrops() {
  const form = document.querySelector("form[data-drop]");
  if (!form) return;
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");

  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    form.classList.add("over");
  });
  addEventListener("dragleave", (event) => event.relatedTarget || form.classList.remove("over"));
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    form.classList.remove("over");
    const first = new DataTransfer();
    first.items.add(event.dataTransfer.files[0]);
    form.elements.file.files = first.files;
    form.submit();
  });
}
