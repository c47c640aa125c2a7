// Keeps the site map and the tables in step. The tables are the only state.
import { SiteMap, apply, areaCorners, invert, markIcon, textNode } from "./site-map.js";
import { startTables } from "./tables.js";

const LABEL_PX = 60;
const LABELLED_SOURCES = 60;
const MOST_MARKS = 150; // in a table; more are dots on a canvas, until the pointer reaches one
const setup = JSON.parse(document.getElementById("map-setup").textContent);
const element = document.getElementById("site-map");
const site = new SiteMap(element, setup);
const layer = L.layerGroup().addTo(site.map);
const canvas = L.canvas();
const tables = startTables();
const rowsOf = (name) => tables.get(name)?.rows ?? []; // the short page lacks some tables
const systemInput = document.getElementById("id_system");
const tools = [...document.querySelectorAll("[data-adds]")];

const system = () => setup.systems[systemInput.value] ?? setup.systems.local;
const text = (table, row, column) => table.text(row, column);
const number = (table, row, column) => Number(text(table, row, column).replace(/\s/g, "").replace(",", ".") || NaN);

function pointOf(table, row, columns) {
  const typed = columns.map((column) => number(table, row, column));
  return typed.every(Number.isFinite) ? apply(invert(system()), typed) : null;
}

function typedAt(latlng, [xColumn, yColumn]) {
  const digits = systemInput.value === "geographic" ? 6 : 1;
  const [x, y] = apply(system(), site.metres(latlng)).map((value) => String(Number(value.toFixed(digits))));
  return { [xColumn]: x, [yColumn]: y };
}

function addMark(table, row, columns, label) {
  const point = pointOf(table, row, columns);
  if (!point) return null;
  const mark = () =>
    L.marker(site.at(point), { icon: markIcon(table.name, label), draggable: true, keyboard: false })
      .on("dragend", (event) => table.write(typedAt(event.target.getLatLng(), columns), row))
      .on("click", () => table.focus(row, columns[0]))
      .addTo(layer);
  if (table.all.length <= MOST_MARKS) {
    mark();
  } else {
    const color = table.name === "sources" ? "#12343b" : "#b4530a";
    const dot = L.circleMarker(site.at(point), { renderer: canvas, radius: 5, stroke: false, color, fillOpacity: 1 });
    dot.once("mouseover click", () => dot.remove() && mark()).addTo(layer);
  }
  return point;
}

function addShape(make, points, style) {
  make(points.map((point) => site.at(point)), { interactive: false, weight: 2, ...style }).addTo(layer);
}

function drawZones(zones) {
  const outlines = new Map();
  for (const row of rowsOf("zones")) {
    const name = text(zones, row, "name");
    const corner = addMark(zones, row, ["x", "y"], outlines.has(name) ? "" : name);
    if (corner) outlines.set(name, [...(outlines.get(name) ?? []), corner]);
  }
  for (const corners of outlines.values()) addShape(L.polygon, corners, { color: "#b4530a", fillOpacity: 0.1 });
  return [...outlines.values()].flat();
}

/** A corner joins the area that was drawn last, until its name is changed. */
function lastZone() {
  const zones = tables.get("zones");
  const row = rowsOf("zones").findLast((each) => text(zones, each, "name"));
  return row ? { name: text(zones, row, "name"), kind: text(zones, row, "kind") } : { name: element.dataset.zoneName };
}

const mapped = L.layerGroup().addTo(site.map);

/** The map's own sensitive places. A click leaves one out, unless a tool is adding things. */
function drawMapped() {
  mapped.clearLayers();
  const exclusions = tables.get("exclusions");
  const left = new Map(rowsOf("exclusions").map((row) => [text(exclusions, row, "place"), row]));
  for (const { id, name, outline } of setup.places) {
    const style = { renderer: canvas, color: left.has(id) ? "#52616a" : "#b4530a", weight: 1, fillOpacity: 0.15, dashArray: left.has(id) ? "3 3" : null };
    L.polygon(outline.map((point) => site.at(point)), style).bindTooltip(() => textNode(`${name} ${id}`)).addTo(mapped).on("click", () => {
      if (!exclusions || element.classList.contains("adding")) return;
      exclusions.focus(left.get(id) ?? exclusions.write({ place: id }), "reason");
    });
  }
}

function draw() {
  layer.clearLayers();
  const [sources, receptors, boundary] = ["sources", "receptors", "boundary"].map((name) => tables.get(name));
  const corners = boundary.rows.map((row) => addMark(boundary, row, ["x", "y"])).filter(Boolean);
  addShape(L.polygon, corners, { color: "#52616a", fillOpacity: 0.05 });
  const points = receptors.rows.map((row) => addMark(receptors, row, ["x", "y"], text(receptors, row, "name")));
  points.push(...drawZones(tables.get("zones")));
  for (const row of sources.rows) {
    const start = addMark(sources, row, ["x", "y"], text(sources, row, "number"));
    const end = addMark(sources, row, ["x2", "y2"]);
    const width = number(sources, row, "width_m");
    if (start && end && width) addShape(L.polygon, areaCorners(start, end, width), { color: "#12606a" });
    else if (start && end) addShape(L.polyline, [start, end], { color: "#12606a", weight: 4 });
    points.push(start, end);
  }
  element.classList.toggle("crowded", sources.rows.length > LABELLED_SOURCES);
  return [...corners, ...points.filter(Boolean)];
}

function nextSourceNumber() {
  const sources = tables.get("sources");
  const taken = sources.rows.map((row) => Number(text(sources, row, "number").match(/\d+$/)?.[0] ?? 0));
  return `e-${Math.max(0, ...taken) + 1}`;
}

for (const tool of tools) {
  tool.addEventListener("click", () => {
    const turnOn = tool.ariaPressed !== "true";
    for (const other of tools) other.ariaPressed = String(other === tool && turnOn);
    element.classList.toggle("adding", turnOn);
  });
}

site.map.on("click", ({ latlng }) => {
  const name = tools.find((tool) => tool.ariaPressed === "true")?.dataset.adds;
  if (!name) return;
  const extra = { sources: { number: nextSourceNumber() }, zones: lastZone() }[name];
  const row = tables.get(name).write({ ...typedAt(latlng, ["x", "y"]), ...extra });
  if (name === "sources" || name === "receptors") tables.get(name).focus(row, "name", { preventScroll: true });
});

let pending;
const form = element.closest("form");
form.addEventListener("input", () => {
  clearTimeout(pending);
  pending = setTimeout(draw, 200);
});
form.addEventListener("paste", () => setTimeout(() => site.fit(draw(), LABEL_PX)));
systemInput.addEventListener("change", () => site.fit(draw(), LABEL_PX));
site.fit(draw(), LABEL_PX);
drawMapped();
// Also after an undo. Typing a reason changes nothing on the map.
tables.get("exclusions")?.section.addEventListener("input", ({ target }) => target.matches("input") || drawMapped());
