// A click on the site plan fills in the pixels of the next of its two known points.
import { startTables } from "./tables.js";

const picture = document.getElementById("site-plan");
let clicks = 0;

picture?.addEventListener("click", (event) => {
  const table = startTables().get("anchors");
  const scale = Number(picture.dataset.width) / picture.clientWidth;
  const pixels = { column_px: String(Math.round(event.offsetX * scale)), row_px: String(Math.round(event.offsetY * scale)) };
  const row = table.write(pixels, table.rows.length < 2 ? null : table.rows[clicks % 2]);
  clicks += 1;
  table.control(row, "x").focus();
});
