// Tables of inputs: a spare last row, arrow keys, and a paste from a spreadsheet.
const tables = new Map();

/** Split the clipboard's tab-separated text. A cell with a line break comes in quotes. */
export function splitPaste(text) {
  const rows = [[]];
  const cell = /(?:"((?:[^"]|"")*)"(?=\t|\n|$)|([^\t\n]*))(\t|\n|$)/g;
  for (const [, quoted, plain, end] of text.replace(/\r\n?/g, "\n").replace(/\n+$/, "").matchAll(cell)) {
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).replace(/\s+/g, " ").trim());
    if (end === "") break;
    if (end === "\n") rows.push([]);
  }
  return rows;
}

const controlsOf = (row) => [...row.querySelectorAll("input, select")];

function put(control, text) {
  if (control.tagName !== "SELECT") {
    control.value = text;
  } else if (text) {
    const wanted = text.toLowerCase();
    const matches = (option) => [option.value, option.text].some((name) => name.toLowerCase() === wanted);
    // An unknown value is kept, so that the server can say what is wrong with it.
    const option = [...control.options].find(matches) ?? control.appendChild(new Option(text, text));
    option.selected = true;
  }
}

class Table {
  constructor(section) {
    this.name = section.dataset.table;
    this.section = section;
    this.body = section.querySelector("tbody");
    this.blank = this.body.lastElementChild.cloneNode(true);
    this.count = this.body.rows.length;
    this.body.addEventListener("input", (event) => {
      if (event.target.closest("tr") === this.body.lastElementChild) this.addSpareRow();
    });
    this.body.addEventListener("click", (event) => {
      if (event.target.matches(".remove")) this.remove(event.target.closest("tr"));
    });
    this.body.addEventListener("keydown", (event) => this.move(event));
    this.body.addEventListener("paste", (event) => this.paste(event));
  }

  /** The filled rows, without the spare one. */
  get rows() {
    return [...this.body.rows].slice(0, -1);
  }

  control(row, column) {
    return row.querySelector(`[name="${this.name}.${column}"]`);
  }

  addSpareRow() {
    const row = this.blank.cloneNode(true);
    row.removeAttribute("id");
    row.cells[0].textContent = ++this.count;
    for (const control of controlsOf(row)) {
      control.removeAttribute("id");
      control.ariaLabel = control.ariaLabel.replace(/\d+\)$/, `${this.count})`);
    }
    this.body.append(row);
  }

  /** Write values by column name into a row, or into a new one. */
  write(values, row = null) {
    if (!row) {
      row = this.body.lastElementChild;
      this.addSpareRow();
    }
    for (const [column, text] of Object.entries(values)) put(this.control(row, column), text);
    this.changed();
    return row;
  }

  remove(row) {
    const next = row.nextElementSibling;
    row.remove();
    controlsOf(next)[0].focus();
    this.changed();
  }

  changed() {
    this.section.dispatchEvent(new Event("input", { bubbles: true }));
  }

  move(event) {
    const row = event.target.closest("tr");
    const ownsArrows = event.target.tagName === "SELECT" || event.target.list;
    const down = event.key === "Enter" || (event.key === "ArrowDown" && !ownsArrows);
    const up = event.key === "ArrowUp" && !ownsArrows;
    if (event.target.matches("button") || !(down || up)) return;
    event.preventDefault();
    const next = down ? row.nextElementSibling : row.previousElementSibling;
    if (next) controlsOf(next)[controlsOf(row).indexOf(event.target)].focus();
  }

  paste(event) {
    const cells = splitPaste(event.clipboardData.getData("text/plain"));
    if (cells.length === 1 && cells[0].length === 1) return;
    event.preventDefault();
    let row = event.target.closest("tr");
    const first = controlsOf(row).indexOf(event.target);
    for (const values of cells) {
      if (row === this.body.lastElementChild) this.addSpareRow();
      controlsOf(row).slice(first, first + values.length).forEach((control, i) => put(control, values[i]));
      row = row.nextElementSibling;
    }
    const room = controlsOf(this.blank).length - first;
    this.section.querySelector(".overflow").hidden = !cells.some((values) => values.slice(room).some(Boolean));
    this.changed();
  }
}

export function startTables() {
  for (const section of document.querySelectorAll("[data-table]")) {
    if (!tables.has(section.dataset.table)) tables.set(section.dataset.table, new Table(section));
  }
  return tables;
}
