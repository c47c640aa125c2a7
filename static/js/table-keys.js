// A spreadsheet's habits for a table of inputs: arrows, paste, fill down, undo and redo.
const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

/** Split the clipboard's tab-separated text. A cell with a line break comes in quotes, but two ditto marks are no such pair. */
export function splitPaste(text) {
  const rows = [[]];
  const cell = /(?:"((?!\n)(?:[^"\t]|"")*)"(?=\t|\n|$)|([^\t\n]*))(\t|\n|$)/g;
  for (const [, quoted, plain, end] of text.replace(/\r\n?/g, "\n").replace(/\n$/, "").matchAll(cell)) {
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).replace(/\s+/g, " ").trim());
    if (end === "") break;
    if (end === "\n") rows.push([]);
  }
  return rows;
}

/** In a cell that is being edited, the arrows first serve its text and its list of suggestions. */
function leavesCell({ key, target }) {
  if (target.tagName === "SELECT") return true;
  const [start, end, length] = [target.selectionStart, target.selectionEnd, target.value.length];
  if (end - start === length) return true;
  return { ArrowLeft: end === 0, ArrowRight: start === length }[key] ?? !target.list;
}

/** The letter of a shortcut. On a Georgian or Russian layout, that of the key's place. */
const letterOf = ({ key, code }) => (/^[a-z]$/i.test(key) ? key : code.replace("Key", "")).toLowerCase();

/** "undo", "redo" or nothing. */
export function historyKey(event) {
  if (event.altKey || !(event.ctrlKey || event.metaKey)) return undefined;
  return { z: event.shiftKey ? "redo" : "undo", y: "redo" }[letterOf(event)];
}

export function addSpreadsheetKeys(table) {
  let range = null; // cells of one column, marked with Shift and the arrows

  function mark(next) {
    for (const cell of table.body.querySelectorAll(".marked")) cell.classList.remove("marked");
    range = next;
    for (const row of range ? rowsInRange() : []) table.control(row, range.column).classList.add("marked");
  }

  const rowsInRange = () => table.all.slice(Math.min(range.from, range.to), Math.max(range.from, range.to) + 1);

  function move(event, index, column, [down, right]) {
    const [row, next] = [table.all[index + down], table.columns[table.columns.indexOf(column) + right]];
    if (!row || !next) return;
    const extends_ = event.shiftKey && event.key !== "Enter";
    mark(extends_ ? { column, from: range?.from ?? index, to: index + down } : null);
    table.focus(row, next);
  }

  function fillDown(index, column) {
    const [first, ...rest] = range ? rowsInRange() : table.all.slice(Math.max(index - 1, 0), index + 1);
    table.change(() => rest.forEach((row) => table.set(row, { [column]: table.text(first, column) })));
  }

  function clear(column) {
    const filled = rowsInRange().filter((row) => row !== table.all.at(-1));
    table.change(() => filled.forEach((row) => table.set(row, { [column]: "" })));
  }

  function actionFor(event, index, column) {
    if (event.altKey || event.isComposing) return null;
    if (historyKey(event)) return () => table[historyKey(event)]();
    if (!column) return null;
    if (event.ctrlKey || event.metaKey) return letterOf(event) === "d" && (() => fillDown(index, column));
    if (event.key === "Escape") return table.isTypingIn(event.target) && (() => table.undo());
    if (event.key === "Enter") return () => move(event, index, column, [event.shiftKey ? -1 : 1, 0]);
    if (event.key === "F2") {
      return () => event.target.setSelectionRange?.(event.target.value.length, event.target.value.length);
    }
    if (event.key === "Delete" && range) return () => clear(column);
    const step = STEPS[event.key];
    return step && leavesCell(event) && !(event.shiftKey && step[1]) && (() => move(event, index, column, step));
  }

  table.body.addEventListener("keydown", (event) => {
    const action = actionFor(event, table.all.indexOf(table.rowOf(event.target)), table.columnOf(event.target));
    if (action) {
      event.preventDefault();
      action();
    }
    const isPaste = (event.ctrlKey || event.metaKey) && letterOf(event) === "v";
    const isModifier = ["Shift", "Control", "Meta"].includes(event.key);
    if (!(action && event.shiftKey && STEPS[event.key]) && !isPaste && !isModifier) mark(null);
  });

  // The browser's own undo would change a cell that may be out of sight.
  table.body.addEventListener("beforeinput", (event) => {
    const step = { historyUndo: "undo", historyRedo: "redo" }[event.inputType];
    if (step) event.preventDefault();
    if (step && event.target === document.activeElement) table[step]();
  });

  // A first click takes the whole cell, so that 2 typed on 0.1 is not 0.12. A second one edits it.
  let [entered, clicked] = [null, null];
  table.body.addEventListener("focusout", () => (clicked = null));
  table.body.addEventListener("pointerdown", ({ target }) => {
    mark(null);
    entered = target === clicked || table.isTypingIn(target) ? null : target;
  });
  // Where a key had brought the focus, the browser would drop the selection after the click.
  table.body.addEventListener("mousedown", (event) => {
    if (entered === document.activeElement && entered.matches("input")) event.preventDefault();
  });
  table.body.addEventListener("click", ({ target }) => {
    if (target === entered && target.selectionStart === target.selectionEnd) target.select?.();
    clicked = target;
  });

  /** A block that lands on old rows may leave some of their cells, which then pass for its own. */
  function leavesOldCells(first, cells, columns) {
    const covered = columns.slice(0, cells[0].length);
    const rows = table.rows.slice(first, first + cells.length);
    if (covered.length < 2 || !rows.some((row) => table.isFilled(row, covered))) return false;
    const [beside, below] = [columns.slice(covered.length), table.rows[first + cells.length]];
    return rows.some((row) => table.isFilled(row, beside)) || Boolean(below && table.isFilled(below));
  }

  table.body.addEventListener("paste", (event) => {
    const pasted = event.clipboardData.getData("text/plain");
    let cells = splitPaste(pasted);
    let first = table.all.indexOf(table.rowOf(event.target));
    const columns = table.columns.slice(table.columns.indexOf(table.columnOf(event.target)));
    const isOne = cells.length === 1 && cells[0].length === 1;
    // A piece of text goes in at the caret. A spreadsheet's cell ends its line, and 5 on 4 is not 45.
    if (!pasted || (isOne && !range && !/[\r\n]$/.test(pasted) && !table.holdsFigures(columns[0]))) return;
    event.preventDefault();
    if (range) first = Math.min(range.from, range.to);
    if (range && isOne) cells = rowsInRange().map(() => cells[0]);
    mark(null);
    table.section.querySelector(".leftover").hidden = !leavesOldCells(first, cells, columns);
    const named = (values) => Object.fromEntries(values.slice(0, columns.length).map((text, i) => [columns[i], text]));
    table.change(() => cells.forEach((values, i) => table.set(table.all[first + i], named(values))));
    if (isOne) event.target.select?.();
    table.section.querySelector(".overflow").hidden = !cells.some((values) =>
      values.slice(columns.length).some(Boolean)
    );
  });
}
