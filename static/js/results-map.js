// The map of a result: isolines, the site, and the point that the form beside it explains.
import { SiteMap, markIcon, textNode } from "./site-map.js";

const data = JSON.parse(document.getElementById("map-data").textContent);
const element = document.getElementById("results-map");
const form = document.getElementById("point-form");
export const site = new SiteMap(element, data.setup);
/** What a change to the plan would outdate. */
export const calculated = L.layerGroup().addTo(site.map);
const placed = (points) => points.map((point) => site.at(point));
const quiet = { interactive: false, keyboard: false };
const FEWEST_LABELLED = 24; // corners; the label of a smaller ring would hide it and the stacks
const format = new Intl.NumberFormat("en", { maximumSignificantDigits: 6 });
const decimalMark = document.documentElement.lang === "ka" ? "," : ".";

function drawIsoline(layer, { share, paths, area }, order, overTheLimit) {
  const over = share >= data.limit;
  const color = over ? "#a3201a" : "#12606a";
  // The ground over the limit is a hole in the lower shades, so that the colours do not mix.
  const rings = over ? area : [...area, ...overTheLimit];
  L.polygon(rings.map(placed), { ...quiet, stroke: false, fillColor: color, fillOpacity: over ? 0.1 : 0.07 }).addTo(layer);
  L.polyline(paths.map(placed), { ...quiet, color, weight: share === data.limit ? 2.5 : 1 }).addTo(layer);
  // Each label stands at another bearing, so that close lines keep theirs apart.
  const longest = paths.reduce((one, other) => (other.length > one.length ? other : one));
  const reach = ([x, y]) => x * Math.sin(3.6 + order) + y * Math.cos(3.6 + order);
  const spot = longest.reduce((one, other) => (reach(other) > reach(one) ? other : one));
  if (longest.length < FEWEST_LABELLED) return;
  const html = textNode(format.format(share).replace(".", decimalMark));
  const icon = L.divIcon({ className: over ? "level over" : "level", iconSize: [40, 16], html });
  L.marker(site.at(spot), { ...quiet, icon }).addTo(layer);
}

export function drawIsolines(layer, isolines) {
  const overTheLimit = isolines.find(({ share }) => share >= data.limit)?.area ?? [];
  isolines.forEach((line, order) => drawIsoline(layer, line, order, overTheLimit));
}

function drawExcess({ outline, x, y }) {
  const color = "#a3201a";
  L.polygon(outline.map(placed), { ...quiet, className: "excess", color, weight: 3, dashArray: "2 5", fillOpacity: 0.08 }).addTo(calculated);
  L.circleMarker(site.at([x, y]), { color, radius: 5, fillOpacity: 1, bubblingMouseEvents: false }).addTo(calculated).on("click", () => explain([x, y]));
}

function explain([x, y]) {
  if (!site.map.hasLayer(calculated)) return;
  form.elements.x.value = Math.round(x);
  form.elements.y.value = Math.round(y);
  form.requestSubmit();
}

export function drawPlant(layer, { outlines, sources }) {
  const outline = { ...quiet, color: "#1b262c", weight: 1.5, fill: false };
  for (const { name, boundary, line } of outlines) {
    const fence = L.polygon(placed(boundary), outline).addTo(layer);
    if (name) fence.bindTooltip(textNode(name), { permanent: true, direction: "top", className: "plan-name" });
    L.polygon(placed(line), { ...outline, dashArray: "7 5" }).addTo(layer);
  }
  for (const { id, corners } of sources) {
    const style = { ...quiet, color: "#12343b", weight: 2 };
    const shape = corners.length > 1 ? L.polygon(placed(corners), style) : L.circleMarker(site.at(corners[0]), { ...style, radius: 3, fillOpacity: 1 });
    shape.addTo(layer).bindTooltip(textNode(id), { permanent: sources.length <= 60, direction: "right", className: "source-name" });
  }
}

function drawPlaces() {
  for (const zone of data.zones) {
    const style = { className: "zone", color: "#b4530a", weight: zone.outlines.length > 1 ? 1 : 2, fill: false };
    L.polyline(zone.outlines.map(placed), { ...quiet, ...style }).addTo(site.map);
  }
  for (const { id, x, y, outlines } of [...data.receptors, ...data.zones]) {
    // A zone's worst point often lies beside a listed place, whose name its own would hide.
    L.marker(site.at([x, y]), { icon: markIcon("receptors", outlines ? "" : id), title: id }).addTo(site.map).on("click", () => explain([x, y]));
  }
}

const probe = L.layerGroup().addTo(calculated);

function drawProbe() {
  probe.clearLayers();
  const answer = document.querySelector("#point [data-wind]")?.dataset;
  if (!answer) return;
  const at = site.at([Number(answer.x), Number(answer.y)]);
  const arrow = textNode("↓");
  arrow.style.rotate = `${answer.wind}deg`;
  L.marker(at, { ...quiet, icon: L.divIcon({ className: "probe", iconSize: [30, 30], iconAnchor: [15, 30], html: arrow }) }).addTo(probe);
  L.circleMarker(at, { ...quiet, radius: 10, color: "#1b262c", weight: 2, fill: false }).addTo(probe);
}

/** Sources' names would hide one another until the site fills a good part of the map. */
function declutter() {
  const { x } = site.map.latLngToContainerPoint(site.at([100, 0])).subtract(site.map.latLngToContainerPoint(site.at([0, 0])));
  const isFew = data.sources.length <= MOST_FANNED && !data.outlines.some(({ name }) => name); // or the plant's name lies over them
  element.classList.toggle("crowded", x < (isFew ? 400 : 110));
  fan.clearLayers();
  if (isFew && element.classList.contains("crowded")) fanOutNames();
}

const [MOST_FANNED, MOST_NAMED] = [16, 8];
const [LINE_PX, LETTER_PX, MOST_LINES_MOVED] = [15, 7, 8];
const fan = L.layerGroup().addTo(calculated);

/** The nearest top for a column of names at which it covers no place and no place's name. */
function clearOfPlaces(left, top, width, height) {
  const places = data.receptors.map(({ id, x, y }) => ({ id, ...site.map.latLngToLayerPoint(site.at([x, y])) }));
  const beside = places.filter(({ id, x }) => x - LINE_PX < left + width && x + LINE_PX + LETTER_PX * id.length > left);
  const tops = Array.from({ length: 2 * MOST_LINES_MOVED + 1 }, (_, i) => top + LINE_PX * Math.ceil(i / 2) * (-1) ** i);
  return tops.find((each) => beside.every(({ y }) => y < each - LINE_PX || y > each + height + LINE_PX)) ?? top;
}

/** The names stand in two columns beside the site, each with a line to its source. */
function fanOutNames() {
  const marks = data.sources.map(({ id, label: named = id, corners }) => {
    const [at, label] = [site.at(corners[0]), data.sources.length > MOST_NAMED ? id : named];
    return { at, text: label.length > 24 ? `${label.slice(0, 23)}…` : label, ...site.map.latLngToLayerPoint(at) };
  });
  marks.sort((one, other) => one.x - other.x);
  // A few keep to the side that the nearest place, with its own name, leaves free.
  const [east, north] = data.sources[0].corners[0];
  const away = ({ x, y }) => Math.hypot(x - east, y - north);
  const [nearest] = data.receptors.toSorted((one, other) => away(one) - away(other));
  const half = marks.length > MOST_NAMED ? Math.floor(marks.length / 2) : nearest?.x >= east ? marks.length : 0;
  for (const [side, x, column] of [["west", marks[0].x - 25, marks.slice(0, half)], ["east", marks.at(-1).x + 25, marks.slice(half)]]) {
    const [width, height] = [LETTER_PX * Math.max(...column.map(({ text }) => text.length)), LINE_PX * (column.length - 1)];
    const middle = column.reduce((sum, { y }) => sum + y, 0) / column.length;
    const top = clearOfPlaces(side === "west" ? x - width : x, middle - height / 2, width, height);
    column.sort((one, other) => one.y - other.y).forEach(({ at, text }, row) => {
      const end = site.map.layerPointToLatLng([x, top + LINE_PX * row]);
      L.polyline([at, end], { ...quiet, color: "#1b262c", weight: 0.7 }).addTo(fan);
      L.marker(end, { ...quiet, icon: L.divIcon({ className: `fanned ${side}`, iconSize: [0, 0], html: textNode(text) }) }).addTo(fan);
    });
  }
}

const atTheLimit = data.isolines.filter(({ share }) => share === data.limit).flatMap(({ paths }) => paths.flat());
site.fit([...atTheLimit, ...data.outlines.flatMap(({ line }) => line), ...data.excess.flatMap(({ outline }) => outline.flat()), ...data.receptors.map(({ x, y }) => [x, y])]);
drawIsolines(calculated, data.isolines);
data.excess.forEach(drawExcess);
drawPlant(calculated, data);
drawPlaces();
declutter();
drawProbe();
site.map.on("zoomend", declutter).on("click", ({ latlng }) => explain(site.metres(latlng)));
document.body.addEventListener("htmx:afterSwap", drawProbe);
