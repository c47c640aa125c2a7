// A Leaflet map whose callers think in local metres, x east and y north.
import { addBaseMap } from "./base-map.js";

const SVG = "http://www.w3.org/2000/svg";
const texts = document.querySelector('meta[name="map-texts"]').dataset;

export const apply = ([a, b, c, d, e, f], [x, y]) => [a * x + c * y + e, b * x + d * y + f];

export function invert([a, b, c, d, e, f]) {
  const det = a * d - b * c;
  return [d / det, -b / det, -c / det, a / det, (c * f - d * e) / det, (b * e - a * f) / det];
}

/** Leaflet reads a string as HTML, so every user's text goes in as a node. */
export function textNode(text, tag = "span") {
  const node = document.createElement(tag);
  node.textContent = text;
  return node;
}

/** A mark of kind sources, receptors or boundary, with its label. */
export const markIcon = (kind, label = "") =>
  L.divIcon({ className: `mark ${kind}`, iconSize: [14, 14], html: textNode(label) });

/** The four corners of an area source. */
export function areaCorners([x1, y1], [x2, y2], width) {
  const scale = width / 2 / (Math.hypot(x2 - x1, y2 - y1) || 1);
  const [dx, dy] = [(y1 - y2) * scale, (x2 - x1) * scale];
  return [[x1 - dx, y1 - dy], [x2 - dx, y2 - dy], [x2 + dx, y2 + dy], [x1 + dx, y1 + dy]];
}

/** A map with zoom buttons, a scale, a north arrow and, if the installation has them, tiles. */
export function createMap(element, tiles, options) {
  const map = L.map(element, { zoomSnap: 0.1, zoomControl: false, attributionControl: false, ...options });
  L.control.zoom({ zoomInTitle: texts.zoomIn, zoomOutTitle: texts.zoomOut }).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);
  const north = L.control({ position: "topright" });
  north.onAdd = () => Object.assign(textNode("↑\nN", "div"), { className: "north" });
  north.addTo(map);
  if (tiles) {
    L.control.attribution({ prefix: false }).addTo(map);
    L.tileLayer(tiles.url, { attribution: tiles.credit, maxZoom: 21, maxNativeZoom: 18 }).addTo(map);
  }
  return map;
}

/** A map in longitude and latitude. */
export function createWorldMap(element, tiles, options) {
  const map = createMap(element, tiles, options);
  if (!tiles) addBaseMap(map, texts.baseMap, ({ lat, lng }) => [lng, lat], ([x, y]) => L.latLng(y, x));
  return map;
}

export class SiteMap {
  /** `setup` comes from `portal.plans.mapping.map_setup`. */
  constructor(element, setup) {
    this.toWorld = setup.tiles ? setup.systems.geographic : [1, 0, 0, 1, 0, 0];
    const plain = { crs: L.CRS.Simple, minZoom: -8, maxZoom: 5 };
    this.map = createMap(element, setup.tiles, setup.tiles ? { maxZoom: 21 } : plain);
    if (setup.is_placed && !setup.tiles) {
      const [there, back] = [setup.systems.geographic, invert(setup.systems.geographic)];
      addBaseMap(this.map, texts.baseMap, (at) => apply(there, this.metres(at)), (at) => this.at(apply(back, at)));
    }
    this.fit([]);
    if (setup.drawing) this.underlay(setup.drawing);
  }

  at(point) {
    const [x, y] = apply(this.toWorld, point);
    return L.latLng(y, x);
  }

  metres({ lat, lng }) {
    return apply(invert(this.toWorld), [lng, lat]);
  }

  /** `margin` is in pixels, for the labels to the right of the marks. */
  fit(points, margin = 0) {
    const some = points.length ? points : [[-200, -200], [200, 200]];
    const padded = some.flatMap(([x, y]) => [[x - 30, y - 30], [x + 30, y + 30]]);
    const options = { animate: false, paddingBottomRight: [margin, 0] };
    this.map.fitBounds(L.latLngBounds(padded.map((point) => this.at(point))), options);
  }

  /** Leaflet's image overlay cannot turn, so the picture goes inside an SVG that can. */
  underlay({ url, corners }) {
    const zoom = this.map.getMaxZoom();
    const [origin, right, down] = corners.map((point) => this.map.project(this.at(point), zoom));
    const box = L.bounds([origin, right, down, right.add(down).subtract(origin)]);
    const [across, along, shift] = [right.subtract(origin), down.subtract(origin), origin.subtract(box.min)];
    const svg = document.createElementNS(SVG, "svg");
    svg.setAttribute("viewBox", `0 0 ${box.getSize().x} ${box.getSize().y}`);
    svg.setAttribute("aria-hidden", "true");
    const image = svg.appendChild(document.createElementNS(SVG, "image"));
    const side = 1000;
    const matrix = [across.x / side, across.y / side, along.x / side, along.y / side, shift.x, shift.y];
    const attributes = { href: url, width: side, height: side, preserveAspectRatio: "none", transform: `matrix(${matrix})` };
    for (const [name, value] of Object.entries(attributes)) image.setAttribute(name, value);
    const bounds = L.latLngBounds(this.map.unproject(box.min, zoom), this.map.unproject(box.max, zoom));
    L.svgOverlay(svg, bounds, { opacity: 0.6, pane: "tilePane" }).addTo(this.map);
  }
}
