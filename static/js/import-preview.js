// The plan as it would stand after the import.
import { areaCorners, markIcon, SiteMap } from "./site-map.js";

const LABELLED_SOURCES = 60;
const read = (id) => JSON.parse(document.getElementById(id).textContent);
const { sources, receptors, boundary } = read("map-layers");
const element = document.getElementById("import-map");
const site = new SiteMap(element, read("map-setup"));
const points = [...boundary];

function addShape(make, corners, style) {
  make(corners.map((point) => site.at(point)), { interactive: false, weight: 2, ...style }).addTo(site.map);
  points.push(...corners);
}

function addMark(point, kind, label) {
  L.marker(site.at(point), { icon: markIcon(kind, label), interactive: false, keyboard: false }).addTo(site.map);
  points.push(point);
}

addShape(L.polygon, boundary, { color: "#52616a", fillOpacity: 0.05 });
for (const { name, x, y } of receptors) addMark([x, y], "receptors", name);
for (const { number, x, y, x2, y2, width_m: width } of sources) {
  const [start, end] = [[x, y], [x2 ?? x, y2 ?? y]];
  if (width) addShape(L.polygon, areaCorners(start, end, width), { color: "#12606a" });
  else if (x2 !== null) addShape(L.polyline, [start, end], { color: "#12606a", weight: 4 });
  addMark([(x + end[0]) / 2, (y + end[1]) / 2], "sources", number);
}
element.classList.toggle("crowded", sources.length > LABELLED_SOURCES);
site.fit(points);
