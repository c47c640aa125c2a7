// The dashboard's map. With no tiles it draws the country's outline and its municipal seats.
import { createWorldMap, textNode } from "./site-map.js";

const NAMED = ["Tbilisi", "Batumi", "Kutaisi", "Sokhumi", "Zugdidi", "Gori", "Telavi", "Akhaltsikhe", "Mestia", "Kazbegi"];
const element = document.getElementById("country-map");
const { tiles, marks, towns } = JSON.parse(document.getElementById("map-data").textContent);
const map = createWorldMap(element, tiles, { scrollWheelZoom: false, maxZoom: 15 });
map.createPane("country").style.zIndex = 100; // under the base map
const style = { color: "#7d8b93", weight: 1, fillColor: "#dfeaec", fillOpacity: tiles ? 0 : 1 };
const country = L.geoJSON(await (await fetch(element.dataset.outline)).json(), { style, interactive: false, pane: "country" });
map.fitBounds(country.getBounds(), { padding: [8, 8] });
country.addTo(map);

for (const town of tiles ? [] : towns) {
  L.circleMarker(town.at, { radius: 2, stroke: false, fillColor: "#7d8b93", fillOpacity: 1 })
    .bindTooltip(textNode(town.name), NAMED.includes(town.key) ? { permanent: true, direction: "top", className: "town" } : {})
    .addTo(map);
}

for (const { latitude, longitude, count, covered, name } of marks) {
  const size = Math.round(12 + 4 * Math.log2(count));
  // The two kinds are nudged apart, so that one never hides the other in the same town.
  const iconAnchor = [size / 2 + (covered ? 4 : -4), size / 2];
  const icon = L.divIcon({ className: `mark ${covered ? "covered" : "uncovered"}`, iconSize: [size, size], iconAnchor });
  L.marker([latitude, longitude], { icon, keyboard: false })
    .bindTooltip(textNode(name || count))
    .on("click", () => location.assign(`${element.dataset.list}?${new URLSearchParams({ q: name })}`))
    .addTo(map);
}
