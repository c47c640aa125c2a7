// Trying changes on a result: the verdict and a coarse map at once, and a finer map behind them.
import { calculated, drawIsolines, drawPlant, site } from "./results-map.js";
import { markIcon, textNode } from "./site-map.js";

const RETRY_MS = 1000;
const REST_MS = 120; // a hand that is still moving needs no finer map

const panel = document.getElementById("what-if");
const form = panel.querySelector("form");
const part = (name) => form.querySelector(`[data-${name}]`);
const status = form.querySelector("[role=status]");
const invitation = status.textContent;
const [handles, plant, field] = [L.layerGroup(), L.layerGroup(), L.layerGroup()];
const decimalMark = document.documentElement.lang === "ka" ? "," : ".";
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

let stated, sources; // as the run has them, and as they are being tried
let markers = [];
let edition = 0;
let isAsking = false;

function changes() {
  const differing = (list, keys, figures) => {
    const [now, before] = [sources, stated].map((all) => list ? all.flatMap((each) => each[list]) : all);
    return now.filter((row, i) => figures.some((name) => row[name] !== before[i][name]))
      .map((row) => Object.fromEntries([...keys, ...figures].map((name) => [name, row[name]])));
  };
  return {
    sources: differing(null, ["id"], ["x", "y", "height_m", "off"]),
    rates: differing("rates", ["release", "code"], ["g_s"]),
    devices: differing("devices", ["row"], ["actual_pct"]),
  };
}

const isChanged = () => Object.values(changes()).some((rows) => rows.length);
const isMistyped = () => Boolean(form.querySelector("[aria-invalid=true]"));

function say(text, tone = "") {
  status.textContent = text;
  status.className = `banner ${tone}`;
  status.ariaBusy = "false";
}

async function ask(path, options = { method: "POST", body: new FormData(form) }) {
  try {
    const response = await fetch(form.dataset.url + path, options);
    return { ...await response.json(), isBusy: response.status === 429 };
  } catch {
    return { refusal: form.dataset.failed };
  }
}

function showTrial(isShown) {
  panel.classList.toggle("trying", isShown);
  for (const layer of [field, plant]) isShown ? layer.addTo(site.map) : layer.remove();
  isShown ? calculated.remove() : calculated.addTo(site.map);
}

function showField({ isolines = [] }) {
  drawIsolines(field.clearLayers(), isolines);
}

function showAnswer(answer) {
  showField(answer);
  showTrial(true);
  if (answer.refusal) return say(answer.refusal, "warning");
  say(answer.statement, { true: "success", false: "error" }[answer.complies]);
  const shapes = Object.entries(answer.corners).map(([id, corners]) => ({ id, corners }));
  drawPlant(plant.clearLayers(), { outlines: [answer], sources: shapes });
  const deciding = answer.shares.find(({ code }) => code === form.elements.code.value);
  if (deciding) {
    const style = { interactive: false, radius: 10, color: "#1b262c", weight: 2, fill: false };
    L.circleMarker(site.at([deciding.x, deciding.y]), style).addTo(plant);
  }
}

/** One question is out at a time, and the next asks about whatever has changed meanwhile. */
async function follow() {
  isAsking = true;
  for (let asked; asked !== edition && isChanged() && !isMistyped();) {
    asked = edition;
    const answer = await ask("");
    if (!isChanged() || isMistyped()) break;
    showAnswer(answer);
    status.ariaBusy = String(asked !== edition);
    if (answer.isBusy) {
      asked = await pause(RETRY_MS);
    } else if (asked === edition && !answer.refusal) {
      part("keep").disabled = false;
      await pause(REST_MS);
      const finer = asked === edition && await ask("map/");
      if (asked === edition && finer.isolines) showField(finer);
    }
  }
  isAsking = false;
}

function changed() {
  edition += 1;
  form.elements.changes.value = JSON.stringify(changes());
  part("keep").disabled = true;
  if (isMistyped()) return say(form.dataset.notANumber, "warning");
  if (!isChanged()) {
    showTrial(false);
    return say(invitation);
  }
  status.ariaBusy = "true";
  if (!isAsking) follow();
}

function bind(input, row, name, then = () => {}) {
  input.value = String(Number(row[name].toPrecision(7))).replace(".", decimalMark);
  input.ariaInvalid = "false";
  input.oninput = () => {
    const value = Number(input.value.trim().replace(",", ".") || NaN);
    input.ariaInvalid = String(!Number.isFinite(value));
    if (Number.isFinite(value)) row[name] = value;
    then();
    changed();
  };
}

function labelled(row, name, unit) {
  const label = textNode(`${row.label}, ${unit} `, "label");
  bind(label.appendChild(Object.assign(document.createElement("input"), { inputMode: "decimal" })), row, name);
  return label;
}

function choose(index) {
  const [source, wasMistyped] = [sources[index], isMistyped()];
  part("source").selectedIndex = index;
  for (const input of form.querySelectorAll("[data-figure]")) {
    bind(input, source, input.dataset.figure, () => markers[index].setLatLng(site.at([source.x, source.y])));
  }
  part("off").checked = source.off;
  part("off").onchange = ({ target }) => {
    source.off = target.checked;
    markers[index].setOpacity(source.off ? 0.35 : 1);
    changed();
  };
  part("rows").replaceChildren(
    ...source.rates.map((row) => labelled(row, "g_s", form.dataset.rateUnit)),
    ...source.devices.map((row) => labelled(row, "actual_pct", "%")),
  );
  if (wasMistyped) changed();
}

function handleOf(source, index) {
  const options = { icon: markIcon("sources handle"), title: source.id, draggable: true, zIndexOffset: 1000 };
  return L.marker(site.at([source.x, source.y]), options).addTo(handles)
    .on("click", () => choose(index))
    .on("drag", ({ latlng }) => {
      [source.x, source.y] = site.metres(latlng).map(Math.round);
      choose(index);
      changed();
    });
}

function startAfresh() {
  sources = structuredClone(stated);
  handles.clearLayers();
  markers = sources.map(handleOf);
  choose(Math.max(0, part("source").selectedIndex));
  changed();
}

async function load() {
  const answer = await ask("", {});
  if (answer.refusal) return say(answer.refusal, "warning");
  stated = answer.sources;
  part("source").replaceChildren(...stated.map(({ id, name }) => new Option(`${id} ${name}`)));
  form.querySelector("fieldset").hidden = false;
}

panel.addEventListener("toggle", async () => {
  if (!stated) await load();
  if (!stated) return;
  startAfresh();
  panel.open ? handles.addTo(site.map) : handles.remove();
});
part("source").addEventListener("change", ({ target }) => choose(target.selectedIndex));
part("undo").addEventListener("click", startAfresh);
// Enter in a field would otherwise save the plan.
form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("input")) event.preventDefault();
});
