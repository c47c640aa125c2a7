// Chooses a position by a name or a click. It announces each choice with a `placed` event.
import { createWorldMap, markIcon, textNode } from "./site-map.js";

const picker = document.getElementById("place-picker");
const element = picker.querySelector(".map");
const input = picker.querySelector("input[type=search]");
const list = picker.querySelector("ul");
const { tiles, at, town, marks = [] } = JSON.parse(document.getElementById("picker-setup").textContent);
const map = createWorldMap(element, tiles, { maxZoom: 19, scrollWheelZoom: false });
const pin = L.marker([0, 0], { icon: markIcon("receptors"), interactive: false, keyboard: false });

function choose([longitude, latitude]) {
  pin.setLatLng([latitude, longitude]).addTo(map);
  const detail = { longitude: longitude.toFixed(6), latitude: latitude.toFixed(6) };
  const form = picker.closest("form");
  for (const [name, value] of Object.entries(JSON.parse(picker.dataset.fills))) {
    form.elements[name].value = detail[value] ?? value;
  }
  form.dispatchEvent(new Event("input"));
  if ("submits" in picker.dataset) form.requestSubmit();
}

async function search() {
  const answer = await fetch(`${picker.dataset.names}?${new URLSearchParams({ q: input.value })}`);
  const found = answer.ok ? await answer.json() : [];
  list.replaceChildren(...found.map(({ name, near, longitude, latitude }) => {
    const button = textNode(near ? `${name}, ${near}` : name, "button");
    Object.assign(button, { type: "button", className: "quiet" }).addEventListener("click", () => {
      map.setView([latitude, longitude], 15, { animate: false });
      list.replaceChildren();
      choose([longitude, latitude]);
    });
    const item = document.createElement("li");
    item.append(button);
    return item;
  }));
  if (!found.length) list.append(textNode(picker.dataset.nothing, "li"));
}

const style = { color: "#7d8b93", weight: 1, fill: false };
const country = L.geoJSON(await (await fetch(picker.dataset.outline)).json(), { style, interactive: false }).addTo(map);
if (at) {
  map.setView([at[1], at[0]], marks.length ? 13 : 15);
  pin.setLatLng([at[1], at[0]]).addTo(map);
} else if (town) {
  const seat = [town.latitude, town.longitude];
  map.setView(seat, 11);
  L.marker(seat, { icon: markIcon("sources", town.name), interactive: false, keyboard: false }).addTo(map);
} else map.fitBounds(country.getBounds());
for (const { name, longitude, latitude, url } of marks) {
  L.marker([latitude, longitude], { icon: markIcon("sources", name), title: name })
    .on("click", () => location.assign(url))
    .addTo(map);
}

map.on("click", ({ latlng }) => choose([latlng.lng, latlng.lat]));
picker.querySelector("[data-search]").addEventListener("click", search);
input.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  search();
});
