// The register's map of emitted and permitted tonnes. A circle's area is proportional to its tonnes.
import { createWorldMap, textNode } from "./site-map.js";

const LARGEST_RADIUS = 26;
const element = document.getElementById("emissions-map");
const { tiles, marks, is_local } = JSON.parse(document.getElementById("emissions-data").textContent);
const map = createWorldMap(element, tiles, { scrollWheelZoom: false, maxZoom: 15 });
map.createPane("country").style.zIndex = 100; // under the base map
const style = { color: "#7d8b93", weight: 1, fillColor: "#dfeaec", fillOpacity: tiles ? 0 : 1 };
const outline = await (await fetch(element.dataset.outline)).json();
const country = L.geoJSON(outline, { style, interactive: false, pane: "country" });
const shown = is_local && marks.length ? L.latLngBounds(marks.map(({ at }) => at)) : country.getBounds();
map.fitBounds(shown, { padding: is_local ? [40, 40] : [8, 8], maxZoom: 12 });
country.addTo(map);

const most = Math.max(...marks.flatMap(({ emitted, permitted }) => [emitted, permitted])) || 1;
const radius = (tonnes) => Math.max(3, LARGEST_RADIUS * Math.sqrt(tonnes / most));
// The heaviest come first, so that none hides a lighter one.
for (const { at, text, address, emitted, permitted, exceeds } of marks) {
  const color = exceeds ? "#a3201a" : "#12606a";
  L.circleMarker(at, { radius: radius(emitted), color, weight: 1, fillOpacity: 0.55 })
    .bindTooltip(textNode(text))
    .on("click", () => location.assign(address))
    .addTo(map);
  if (permitted) {
    const ring = { color: "#1b262c", weight: 1, dashArray: "3 3", fill: false, interactive: false };
    L.circleMarker(at, { radius: radius(permitted), ...ring }).addTo(map);
  }
}
