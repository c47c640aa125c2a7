// Tables of inputs with a spare last row. A row's values are its state, and its inputs are made
// only when it comes into view, so that thousands of rows open as fast as thirty.
import { addSpreadsheetKeys, historyKey } from "./table-keys.js";

export { splitPaste } from "./table-keys.js";

const ROWS_IN_THE_PAGE = 32; // under MOST_ROWS_AS_INPUTS in record_tables.py
const ROWS_ABOVE = 8; // of those, how many lie above the part in view
const MOST_UNDOS = 200;
const tables = new Map();
// One history for all of a page's tables, so that Ctrl+Z undoes what was done last.
let [undos, redos] = [[], []];

const controlsOf = (element) => [...element.querySelectorAll("input, select")];
const valuesOf = (element) => controlsOf(element).map(({ value }) => value);

/** What a control holds for a text: a choice is taken by its value or its label, in any case. */
function valueFor(control, text) {
  if (control.tagName !== "SELECT") return text;
  const wanted = text.toLowerCase();
  const matches = (option) => [option.value, option.text].some((name) => name.toLowerCase() === wanted);
  return text ? ([...control.options].find(matches)?.value ?? text) : control.value;
}

function put(control, value) {
  if (control.value === value) return;
  // An unknown choice is kept, so that the server can say what is wrong with it.
  if (control.options && ![...control.options].some((option) => option.value === value)) {
    control.add(new Option(value, value));
  }
  control.value = value;
}

class Table {
  #rowOfElement = new WeakMap();
  #typingIn = null;

  constructor(section) {
    this.name = section.dataset.table;
    this.section = section;
    this.body = section.querySelector("tbody");
    this.scroller = section.querySelector(".scroll");
    this.all = [...this.body.rows].map((element) =>
      this.#adopt({ values: valuesOf(element), id: element.id }, element)
    );
    this.blank = this.all.at(-1).element.cloneNode(true);
    this.blankControls = controlsOf(this.blank);
    this.blankValues = this.all.at(-1).values;
    this.columns = this.blankControls.map((control) => control.name.slice(this.name.length + 1));
    this.count = this.all.length;
    this.hasErrors = Boolean(this.body.querySelector(".error")); // its rows then differ in height
    this.#addLaterRows();
    this.body.addEventListener("input", ({ target }) => this.#typed(target));
    this.body.addEventListener("focusout", () => (this.#typingIn = null));
    this.body.addEventListener("click", ({ target }) => target.matches(".remove") && this.remove(this.rowOf(target)));
    this.scroller.addEventListener("scroll", () => this.show(), { passive: true });
    section.closest("form")?.addEventListener("formdata", ({ formData }) => this.#send(formData));
    addEventListener("hashchange", () => this.focusTarget());
    addSpreadsheetKeys(this);
    this.show();
  }

  /** The filled rows, without the spare one. */
  get rows() {
    return this.all.slice(0, -1);
  }

  get isLong() {
    return this.all.length > ROWS_IN_THE_PAGE + 1 && !this.hasErrors;
  }

  rowOf(control) {
    return this.#rowOfElement.get(control.closest("tr"));
  }

  columnOf(control) {
    return this.columns[control.closest("td").cellIndex - 1];
  }

  /** A dash is as empty as a blank, and so is a choice that was left alone. */
  isFilled(row, columns = this.columns) {
    const isChosen = (column) => this.text(row, column) !== this.blankValues[this.columns.indexOf(column)];
    return columns.some((column) => isChosen(column) && /[^\s_\p{Pd}−]/u.test(this.text(row, column)));
  }

  isTypingIn(control) {
    return this.#typingIn === control;
  }

  holdsFigures(column) {
    return Boolean(this.section.querySelector(`th.number.column-${column}`));
  }

  text(row, column) {
    return row.values[this.columns.indexOf(column)]?.trim() ?? "";
  }

  control(row, column) {
    return controlsOf(this.#elementOf(row))[this.columns.indexOf(column)] ?? null;
  }

  #adopt(row, element) {
    this.#rowOfElement.set(element, row);
    return Object.assign(row, { element });
  }

  #elementOf(row) {
    if (row.element) return row.element;
    const element = this.blank.cloneNode(true);
    element.removeAttribute("id");
    if (row.id) element.id = row.id;
    element.cells[0].textContent = row.number;
    controlsOf(element).forEach((control, i) => {
      control.removeAttribute("id");
      control.ariaLabel = control.ariaLabel.replace(/\d+\)$/, `${row.number})`);
      put(control, row.values[i]);
    });
    return this.#adopt(row, element).element;
  }

  #addLaterRows() {
    const later = this.section.querySelector("[data-later-rows]");
    if (!later) return;
    this.all.pop().element.remove();
    this.count -= 1;
    for (const values of JSON.parse(later.value)) {
      Object.assign(this.addSpareRow(), { values, id: `id_${this.name}-${this.count - 1}` });
    }
    this.addSpareRow();
    later.remove();
  }

  addSpareRow() {
    this.all.push({ values: this.blankValues, number: ++this.count });
    return this.all.at(-1);
  }

  /** Put the right rows into the page, leaving in place those that are there, and so the focus. */
  show() {
    let [first, end, height] = [0, this.all.length, 0];
    const scrolled = this.isLong ? this.scroller.scrollTop : 0;
    if (this.isLong) {
      height = this.rowHeight ||= this.body.rows[0].getBoundingClientRect().height;
      const wanted = Math.floor(scrolled / height) - ROWS_ABOVE || 0;
      first = Math.max(0, Math.min(wanted, this.all.length - ROWS_IN_THE_PAGE));
      end = first + ROWS_IN_THE_PAGE;
    }
    const shown = this.all.slice(first, end).map((row) => this.#elementOf(row));
    const staying = new Set(shown);
    for (const element of [...this.body.rows]) if (!staying.has(element)) element.remove();
    shown.forEach((element, i) => element.isConnected || this.body.insertBefore(element, this.body.rows[i] ?? null));
    this.body.parentElement.style.marginBlock = `${first * height}px ${(this.all.length - end) * height}px`;
    // Removing the focused row lays the table out while it is short, which scrolls it back.
    if (scrolled && this.scroller.scrollTop !== scrolled) this.scroller.scrollTop = scrolled;
  }

  focus(row, column, options) {
    if (!row.element?.isConnected) {
      this.scroller.scrollTop = (this.all.indexOf(row) - 3) * this.rowHeight;
      this.show();
    }
    this.control(row, column).focus(options);
    this.control(row, column).select?.();
  }

  /** A check's link may name a cell that is not in the page. */
  focusTarget() {
    const [, name, index, column] = location.hash.match(/^#id_(\w+)-(\d+)(?:-(\w+))?$/) ?? [];
    const row = name === this.name && this.isLong && this.all.find(({ id }) => id === `id_${name}-${index}`);
    if (row) this.focus(row, this.columns.includes(column) ? column : this.columns[0]);
  }

  #send(formData) {
    if (!this.isLong) return;
    for (const column of this.columns) formData.delete(`${this.name}.${column}`);
    formData.set(`${this.name}.later-rows`, JSON.stringify(this.all.map(({ values }) => values)));
  }

  #typed(control) {
    const row = this.rowOf(control);
    if (this.#typingIn !== control) this.#remember();
    this.#typingIn = control;
    row.values = valuesOf(row.element);
    if (row !== this.all.at(-1)) return;
    this.addSpareRow();
    this.show();
  }

  /** Within `change`: put texts into a row by column name. The spare row then gets a successor. */
  set(row, texts) {
    const valueAt = (column, i) => (column in texts ? valueFor(this.blankControls[i], texts[column]) : row.values[i]);
    this.#fill(row, this.columns.map(valueAt));
    if (row === this.all.at(-1)) this.addSpareRow();
  }

  #fill(row, values) {
    row.values = values; // never changed in place, so the undo list can share it
    if (row.element) controlsOf(row.element).forEach((control, i) => put(control, values[i]));
  }

  /** Whatever `make` does to the rows is undone as one step. */
  change(make) {
    this.#remember();
    make();
    this.#changed();
  }

  /** Write values by column name into a row, or into a new one. */
  write(texts, row = null) {
    row ??= this.all.at(-1);
    this.change(() => this.set(row, texts));
    return row;
  }

  remove(row) {
    const index = this.all.indexOf(row);
    this.change(() => {
      this.#handDown(row, this.all.slice(index + 1));
      this.all.splice(index, 1);
    });
    this.focus(this.all[index], this.columns[0]);
  }

  /** A stack's cells pass to its next row, or its substances would fall to the stack above. */
  #handDown(row, below) {
    const heads = this.section.dataset.heads?.split(" ") ?? [];
    const next = below.find((each) => this.isFilled(each));
    if (!next || !this.isFilled(row, heads) || this.isFilled(next, heads)) return;
    if (this.isFilled(next, ["number"]) && this.text(next, "number") !== this.text(row, "number")) return;
    const passed = ["number", ...heads, "basis"].filter((name) => !this.isFilled(next, [name]));
    this.set(next, Object.fromEntries(passed.map((name) => [name, this.text(row, name)])));
  }

  undo() {
    undos.at(-1)?.table.#restore(undos, redos);
  }

  redo() {
    redos.at(-1)?.table.#restore(redos, undos);
  }

  #state() {
    const active = this.body.contains(document.activeElement) ? document.activeElement : null;
    const cell = active && [this.rowOf(active), this.columnOf(active) ?? this.columns[0]];
    return { table: this, rows: this.all.map((row) => [row, row.values]), cell };
  }

  #remember() {
    undos = [...undos.slice(-MOST_UNDOS), this.#state()];
    [redos, this.#typingIn] = [[], null];
  }

  #restore(from, to) {
    const state = from.pop();
    const wasWithin = this.body.contains(document.activeElement);
    to.push(this.#state());
    this.#typingIn = null;
    this.all = state.rows.map(([row]) => row);
    for (const [row, values] of state.rows) if (row.values !== values) this.#fill(row, values);
    this.#changed();
    if (state.cell) this.focus(...state.cell);
    else if (wasWithin) this.focus(this.all.at(-1), this.columns[0]);
  }

  #changed() {
    this.show();
    this.section.dispatchEvent(new Event("input", { bubbles: true }));
  }
}

// A mark that was dragged on a map has changed its table, but left the focus outside it.
addEventListener("keydown", (event) => {
  const step = historyKey(event);
  if (!step || !tables.size || event.defaultPrevented || event.target.matches("input, textarea")) return;
  event.preventDefault();
  tables.values().next().value[step]();
});

export function startTables() {
  for (const section of document.querySelectorAll("[data-table]")) {
    if (tables.has(section.dataset.table)) continue;
    tables.set(section.dataset.table, new Table(section));
    tables.get(section.dataset.table).focusTarget();
  }
  return tables;
}
