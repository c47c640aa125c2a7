// Tables of inputs: a spare last row, arrow keys, and a paste from a spreadsheet.
const ROWS_IN_THE_PAGE = 50; // under MOST_ROWS_AS_INPUTS in record_tables.py
const ROWS_ABOVE = 16; // of those, how many lie above the part in view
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

/** A long table keeps only the rows near its scrolled part in the page. The rest wait outside. */
class Table {
  constructor(section) {
    this.name = section.dataset.table;
    this.section = section;
    this.body = section.querySelector("tbody");
    this.scroller = section.querySelector(".scroll");
    this.all = [...this.body.rows];
    this.blank = this.all.at(-1).cloneNode(true);
    this.columns = controlsOf(this.blank).map((control) => control.name.slice(this.name.length + 1));
    this.count = this.all.length;
    this.hasErrors = Boolean(this.body.querySelector(".error")); // its rows then differ in height
    this.addLaterRows();
    this.body.addEventListener("input", (event) => {
      if (event.target.closest("tr") !== this.all.at(-1)) return;
      this.addSpareRow();
      this.show();
    });
    this.body.addEventListener("click", (event) => {
      if (event.target.matches(".remove")) this.remove(event.target.closest("tr"));
    });
    this.body.addEventListener("keydown", (event) => this.move(event));
    this.body.addEventListener("paste", (event) => this.paste(event));
    this.scroller.addEventListener("scroll", () => this.show(), { passive: true });
    section.closest("form")?.addEventListener("formdata", ({ formData }) => this.send(formData));
    addEventListener("hashchange", () => this.focusTarget());
    this.show();
  }

  /** The filled rows, without the spare one. */
  get rows() {
    return this.all.slice(0, -1);
  }

  get isLong() {
    return this.all.length > ROWS_IN_THE_PAGE + 1 && !this.hasErrors;
  }

  control(row, column) {
    return row.cells[this.columns.indexOf(column) + 1]?.querySelector("input, select") ?? null;
  }

  addLaterRows() {
    const later = this.section.querySelector("[data-later-rows]");
    if (!later) return;
    this.all.pop().remove();
    this.count -= 1;
    for (const values of JSON.parse(later.value)) {
      const row = this.addSpareRow();
      row.id = `id_${this.name}-${this.count - 1}`;
      controlsOf(row).forEach((control, i) => values[i] && put(control, values[i]));
    }
    this.addSpareRow();
    later.remove();
  }

  addSpareRow() {
    const row = this.blank.cloneNode(true);
    row.removeAttribute("id");
    row.cells[0].textContent = ++this.count;
    for (const control of controlsOf(row)) {
      control.removeAttribute("id");
      control.ariaLabel = control.ariaLabel.replace(/\d+\)$/, `${this.count})`);
    }
    this.all.push(row);
    return row;
  }

  /** Put the right rows into the page, leaving in place those that are there, and so the focus. */
  show() {
    let [first, end, height] = [0, this.all.length, 0];
    if (this.isLong) {
      height = this.rowHeight ||= this.body.rows[0].getBoundingClientRect().height;
      const wanted = Math.floor(this.scroller.scrollTop / height) - ROWS_ABOVE || 0;
      first = Math.max(0, Math.min(wanted, this.all.length - ROWS_IN_THE_PAGE));
      end = first + ROWS_IN_THE_PAGE;
    }
    const shown = this.all.slice(first, end);
    const staying = new Set(shown);
    for (const row of [...this.body.rows]) if (!staying.has(row)) row.remove();
    shown.forEach((row, i) => row.isConnected || this.body.insertBefore(row, this.body.rows[i] ?? null));
    this.body.parentElement.style.marginBlock = `${first * height}px ${(this.all.length - end) * height}px`;
  }

  focus(row, column, options) {
    if (!row.isConnected) {
      this.scroller.scrollTop = (this.all.indexOf(row) - 3) * this.rowHeight;
      this.show();
    }
    this.control(row, column).focus(options);
  }

  /** A check's link may name a cell that is not in the page. */
  focusTarget() {
    const [, name, index, column] = location.hash.match(/^#id_(\w+)-(\d+)(?:-(\w+))?$/) ?? [];
    const row = name === this.name && this.isLong && this.all.find(({ id }) => id === `id_${name}-${index}`);
    if (row) this.focus(row, this.columns.includes(column) ? column : this.columns[0]);
  }

  send(formData) {
    if (!this.isLong) return;
    for (const column of this.columns) formData.delete(`${this.name}.${column}`);
    const values = this.all.map((row) => controlsOf(row).map(({ value }) => value));
    formData.set(`${this.name}.later-rows`, JSON.stringify(values));
  }

  /** Write values by column name into a row, or into a new one. */
  write(values, row = null) {
    if (!row) {
      row = this.all.at(-1);
      this.addSpareRow();
    }
    for (const [column, text] of Object.entries(values)) put(this.control(row, column), text);
    this.changed();
    return row;
  }

  remove(row) {
    const index = this.all.indexOf(row);
    this.all.splice(index, 1);
    this.changed();
    this.focus(this.all[index], this.columns[0]);
  }

  changed() {
    this.show();
    this.section.dispatchEvent(new Event("input", { bubbles: true }));
  }

  move(event) {
    const row = event.target.closest("tr");
    const ownsArrows = event.target.tagName === "SELECT" || event.target.list;
    const down = event.key === "Enter" || (event.key === "ArrowDown" && !ownsArrows);
    const up = event.key === "ArrowUp" && !ownsArrows;
    if (event.target.matches("button") || !(down || up)) return;
    event.preventDefault();
    const next = this.all[this.all.indexOf(row) + (down ? 1 : -1)];
    if (next) this.focus(next, this.columns[controlsOf(row).indexOf(event.target)]);
  }

  paste(event) {
    const cells = splitPaste(event.clipboardData.getData("text/plain"));
    if (cells.length === 1 && cells[0].length === 1) return;
    event.preventDefault();
    let index = this.all.indexOf(event.target.closest("tr"));
    const first = controlsOf(this.all[index]).indexOf(event.target);
    for (const values of cells) {
      const row = this.all[index++];
      if (index === this.all.length) this.addSpareRow();
      controlsOf(row).slice(first, first + values.length).forEach((control, i) => put(control, values[i]));
    }
    const room = controlsOf(this.blank).length - first;
    this.section.querySelector(".overflow").hidden = !cells.some((values) => values.slice(room).some(Boolean));
    this.changed();
  }
}

export function startTables() {
  for (const section of document.querySelectorAll("[data-table]")) {
    if (tables.has(section.dataset.table)) continue;
    tables.set(section.dataset.table, new Table(section));
    tables.get(section.dataset.table).focusTarget();
  }
  return tables;
}
