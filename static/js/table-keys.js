// A spreadsheet's habits for a table of inputs: arrows, paste, fill down, undo and redo.
const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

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

/** In a cell that is being edited, the arrows first serve its text and its list of suggestions. */
function leavesCell({ key, target }) {
  if (target.tagName === "SELECT") return true;
  const [start, end, length] = [target.selectionStart, target.selectionEnd, target.value.length];
  if (end - start === length) return true;
  return { ArrowLeft: end === 0, ArrowRight: start === length }[key] ?? !target.list;
}

/** The letter of a shortcut. On a Georgian or Russian layout, that of the key's place. */
const letterOf = ({ key, code }) => (/^[a-z]$/i.test(key) ? key : code.replace("Key", "")).toLowerCase();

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
    table.control(row, next).select?.();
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
    if (event.ctrlKey || event.metaKey) {
      const [undo, redo] = [() => table.undo(), () => table.redo()];
      return {
        z: event.shiftKey ? redo : undo,
        y: redo,
        d: column && (() => fillDown(index, column)),
      }[letterOf(event)];
    }
    if (!column) return null;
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
    if (!(action && event.shiftKey && STEPS[event.key]) && !["Shift", "Control", "Meta"].includes(event.key)) {
      mark(null);
    }
  });
  table.body.addEventListener("pointerdown", () => mark(null));

  table.body.addEventListener("paste", (event) => {
    const pasted = event.clipboardData.getData("text/plain");
    const cells = splitPaste(pasted);
    const columns = table.columns.slice(table.columns.indexOf(table.columnOf(event.target)));
    // A piece of text goes in at the caret. A spreadsheet's cell ends its line, and 5 on 4 is not 45.
    const isWholeCell = /[\r\n]$/.test(pasted) || table.holdsFigures(columns[0]);
    if (!pasted || (cells.length === 1 && cells[0].length === 1 && !isWholeCell)) return;
    event.preventDefault();
    const first = table.all.indexOf(table.rowOf(event.target));
    const named = (values) => Object.fromEntries(values.slice(0, columns.length).map((text, i) => [columns[i], text]));
    table.change(() => cells.forEach((values, i) => table.set(table.all[first + i], named(values))));
    table.section.querySelector(".overflow").hidden = !cells.some((values) =>
      values.slice(columns.length).some(Boolean)
    );
  });
}
