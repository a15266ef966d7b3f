"use strict";

const headingsOf = table => [...table.tHead.querySelector(".columns").cells];
const rowsOf = table => [...table.tBodies[0].rows];
const collator = new Intl.Collator("en", { numeric: true });

// Ascending, descending, then the planned order again. Empty cells always go last.
function makeSortable(table) {
  const planned = rowsOf(table);
  headingsOf(table).forEach((heading, column) => heading.addEventListener("click", () => {
    const order = { none: "ascending", ascending: "descending", descending: "none" }[heading.ariaSort ?? "none"];
    headingsOf(table).forEach(other => other.ariaSort = other === heading ? order : null);
    const compare = (a, b) => (a.textContent === "") - (b.textContent === "") || (order === "ascending" ? 1 : -1) *
      (heading.classList.contains("number") ? a.dataset.value - b.dataset.value : collator.compare(a.textContent, b.textContent));
    table.tBodies[0].append(...order === "none" ? planned : [...planned].sort((a, b) => compare(a.cells[column], b.cells[column])));
  }));
}

const relations = { "<": (a, b) => a < b, "<=": (a, b) => a <= b, ">": (a, b) => a > b, ">=": (a, b) => a >= b, "=": (a, b) => a === b };
const shownNumber = cell => parseFloat(cell.textContent.replace("−", "-").replace(/^[†[]/, ""));

// A word must occur in the row, and with "-" before it must not; "asr<10" compares a column's shown value.
function conditionOf(word, table) {
  const [, name, relation, value] = word.match(/^(.+?)(<=|>=|<|>|=)(.+)$/) ?? [];
  const isNamed = heading => `.${heading.textContent.replace("Δ", "").toLowerCase()}`.endsWith(`.${name}`);
  const columns = headingsOf(table).filter(isNamed).map(heading => heading.cellIndex);
  if (columns.length > 0) {
    return row => columns.map(column => row.cells[column]).some(cell => "value" in cell.dataset
      ? relations[relation](shownNumber(cell), parseFloat(value))
      : relation === "=" && cell.textContent.toLowerCase().split(" ").includes(value));
  }

  const negated = /^-./.test(word);
  return row => [...row.cells].some(cell => cell.textContent.toLowerCase().includes(word.slice(negated ? 1 : 0))) !== negated;
}

function makeFilterable(card) {
  const input = card.querySelector("input");
  const tabs = [...card.querySelectorAll(".tabs button")];
  const views = [...card.querySelectorAll(".view")];
  const filter = () => {
    const table = card.querySelector(".view:not([hidden]) table");
    const words = input.value.toLowerCase().replace(/\s*([<>]=?|=)\s*/g, "$1").split(/\s+/).filter(word => word);
    const conditions = words.map(word => conditionOf(word, table));
    const rows = rowsOf(table);
    rows.forEach(row => row.hidden = !conditions.every(holds => holds(row)));
    card.querySelector("output").value = words.length > 0 ? `${rows.filter(row => !row.hidden).length} of ${rows.length}` : "";
  };
  input.addEventListener("input", filter);
  tabs.forEach((tab, chosen) => tab.addEventListener("click", () => {
    tabs.forEach((other, index) => other.ariaPressed = index === chosen);
    views.forEach((view, index) => view.hidden = index !== chosen);
    filter();
  }));
}

async function rasterize(url) {
  const density = 3;
  const image = Object.assign(new Image(), { src: url });
  await image.decode();
  const canvas = Object.assign(document.createElement("canvas"), { width: image.width * density, height: image.height * density });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return URL.createObjectURL(await new Promise(resolve => canvas.toBlob(resolve)));
}

async function save(figure, type) {
  const svg = new XMLSerializer().serializeToString(figure.querySelector("svg"));
  const url = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  const href = type === "svg" ? url : await rasterize(url);
  Object.assign(document.createElement("a"), { href, download: `${figure.dataset.name}.${type}` }).click();
}

// Between whole multiples of its size, a one-pixel lattice would show bands that are not in the data.
const wholePixels = new ResizeObserver(entries => entries.forEach(({ target, contentRect }) => {
  const native = target.querySelector("img").getAttribute("width") / devicePixelRatio;
  const room = Math.min(128, (contentRect.width + 4) / target.children.length - 4);
  requestAnimationFrame(() => target.style.setProperty("--tile", `${room < native ? room : native * Math.floor(room / native)}px`));
}));

document.querySelectorAll("table").forEach(makeSortable);
document.querySelectorAll(".tables").forEach(makeFilterable);
document.querySelectorAll(".tiles").forEach(tiles => wholePixels.observe(tiles));
document.querySelectorAll("[data-save]").forEach(button =>
  button.addEventListener("click", () => save(button.closest("figure"), button.dataset.save)));
