// Buildings, roads, water and names from the portal's own ground data, under any Leaflet map.
const LABEL_CHARACTER_PX = 6.5;

/** `toDegrees` and `fromDegrees` turn a Leaflet position into [longitude, latitude] and back. */
export function addBaseMap(map, url, toDegrees, fromDegrees) {
  const pane = map.createPane("ground");
  pane.style.zIndex = 150;
  const quiet = { interactive: false, keyboard: false, pane: "ground", renderer: L.canvas({ pane: "ground" }) };
  const [shapes, labels] = [L.layerGroup().addTo(map), L.layerGroup().addTo(map)];
  const credit = L.control({ position: "bottomright" });
  credit.onAdd = () => L.DomUtil.create("div", "map-credit");
  credit.addTo(map);
  const placed = (paths) => paths.map((path) => path.map(fromDegrees));
  let loaded = null;
  let request = null;

  function drawShapes({ areas, lines }) {
    shapes.clearLayers();
    for (const { fill, rings } of areas.filter((area) => area.rings.length)) {
      const style = { stroke: false, fillColor: fill, fillOpacity: 1, fillRule: "nonzero", smoothFactor: 0.3 };
      L.polygon(placed(rings), { ...quiet, ...style }).addTo(shapes);
    }
    for (const { colour, width, paths } of lines) {
      L.polyline(placed(paths), { ...quiet, color: colour, weight: 1.6 * width }).addTo(shapes);
    }
  }

  function drawLabels(all) {
    labels.clearLayers();
    const taken = [];
    for (const { text, at, is_town: isTown } of all) {
      const centre = map.latLngToContainerPoint(fromDegrees(at));
      const half = L.point((LABEL_CHARACTER_PX * text.length) / 2 + 12, 16);
      const box = L.bounds(centre.subtract(half), centre.add(half));
      if (taken.some((other) => other.intersects(box))) continue;
      taken.push(box);
      const html = Object.assign(document.createElement("span"), { textContent: text });
      const icon = L.divIcon({ className: isTown ? "map-name town" : "map-name", iconSize: [240, 16], html });
      L.marker(fromDegrees(at), { ...quiet, icon }).addTo(labels);
    }
  }

  async function refresh() {
    const view = map.getBounds();
    if (loaded?.bounds.contains(view) && Math.abs(loaded.zoom - map.getZoom()) < 1) return drawLabels(loaded.labels);
    const [bounds, zoom] = [view.pad(0.2), map.getZoom()];
    const corners = [bounds.getSouthWest(), bounds.getNorthWest(), bounds.getNorthEast(), bounds.getSouthEast()];
    const [xs, ys] = [0, 1].map((axis) => corners.map((corner) => toDegrees(corner)[axis]));
    const box = { west: Math.min(...xs), south: Math.min(...ys), east: Math.max(...xs), north: Math.max(...ys) };
    request?.abort();
    request = new AbortController();
    try {
      const answer = await fetch(`${url}?${new URLSearchParams(box)}`, { signal: request.signal });
      if (!answer.ok) return;
      const ground = await answer.json();
      loaded = { bounds, zoom, labels: ground.labels };
      drawShapes(ground);
      drawLabels(ground.labels);
      credit.getContainer().textContent = ground.credit;
    } catch {
      // The view has moved on, or the network is away. The site's own layers are enough.
    }
  }

  let pending;
  map.on("moveend", () => {
    clearTimeout(pending);
    pending = setTimeout(refresh, 100);
  });
}
