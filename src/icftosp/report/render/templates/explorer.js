const PAGE = 25;
const [CONTENDER, STATUS, GAP, TIME, FILES] = [1, 3, 6, 7, 10];
const byId = (id) => document.getElementById(id);
const headers = [...document.querySelectorAll("#run-table th")];
const collator = new Intl.Collator("en", { numeric: true });
let page = 0;

function swatch({ colour, dash }) {
  const [svg, line] = ["svg", "line"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  const look = { x2: 30, y1: 5, y2: 5, stroke: colour, "stroke-dasharray": dash.join(" ") };
  for (const [name, value] of Object.entries(look)) line.setAttribute(name, value);
  svg.classList.add("swatch");
  svg.append(line);
  return svg;
}

function toggleFiles(button, line, [record, log, model]) {
  button.ariaExpanded = String(button.ariaExpanded === "false");
  if (button.ariaExpanded === "false") return line.nextElementSibling.remove();
  const opened = Object.assign(document.createElement("tr"), { className: "opened" });
  const cell = Object.assign(opened.insertCell(), { colSpan: headers.length });
  for (const [textContent, href] of Object.entries({ log, model })) {
    if (href) cell.append(Object.assign(document.createElement("a"), { href, textContent }));
  }
  const command = Object.assign(document.createElement("code"), { textContent: `icftosp show . ${record}` });
  cell.append("For its settings and the command that repeats it, run in this page's folder: ", command);
  line.after(opened);
}

function fill(cell, column, value) {
  cell.className = column === STATUS ? value : headers[column].className;
  if (value === null || value === "") return;
  if (column === FILES) {
    const button = Object.assign(document.createElement("button"), { textContent: "show", ariaExpanded: "false" });
    button.addEventListener("click", () => toggleFiles(button, cell.parentElement, value));
    cell.append(button);
    return;
  }
  if (column === CONTENDER) cell.append(swatch(styles.get(value)));
  if (column === GAP) cell.append(`${(100 * value).toFixed(2)}%`);
  else if (column === TIME) cell.append(value.toFixed(3));
  else cell.append(typeof value === "number" ? value.toLocaleString("en", { maximumSignificantDigits: 9 }) : value);
}

function showRuns(wanted) {
  const words = byId("filter").value.toLowerCase().split(/\s+/);
  const status = byId("status").value;
  const rows = data.runs.filter((row) => {
    const text = `${row[0]} ${row[CONTENDER]} ${row[STATUS]}`.toLowerCase();
    return (!status || row[STATUS] === status) && words.every((word) => text.includes(word));
  });
  page = wanted;
  const shown = rows.slice(page * PAGE, (page + 1) * PAGE);
  const body = document.querySelector("#run-table tbody");
  body.replaceChildren();
  for (const row of shown) {
    const line = body.insertRow();
    row.forEach((value, column) => fill(line.insertCell(), column, value));
  }
  byId("count").textContent = rows.length ? `${page * PAGE + 1}–${page * PAGE + shown.length} of ${rows.length} runs` : "No run matches";
  byId("previous").disabled = page === 0;
  byId("next").disabled = (page + 1) * PAGE >= rows.length;
}

function sortBy(column) {
  const sign = headers[column].ariaSort === "ascending" ? -1 : 1;
  headers.forEach((header) => header.removeAttribute("aria-sort"));
  headers[column].ariaSort = sign > 0 ? "ascending" : "descending";
  data.runs.sort(({ [column]: a }, { [column]: b }) => {
    if (a === null || b === null) return (a === null) - (b === null);
    return sign * (typeof a === "number" ? a - b : collator.compare(a, b));
  });
  showRuns(0);
}

function showInstance(index) {
  const view = data.instances[index];
  for (const picker of document.querySelectorAll("select.instance")) picker.selectedIndex = index;
  const values = view.progress.flatMap(([contender, points]) =>
    points.flatMap(([time, incumbent, bound]) =>
      Object.entries({ incumbent, bound })
        .filter(([, value]) => value !== null)
        .map(([line, value]) => ({ contender, line, value, time: Math.max(time, 1e-4) })),
    ),
  );
  draw("trajectory", { ...data.trajectory, data: { values } });
  if (!byId("chart-schedule")) return;
  byId("schedule-caption").textContent = view.caption;
  byId("chart-schedule").style.display = view.schedule ? "" : "none";
  if (view.schedule) draw("schedule", { ...data.schedule, data: { values: view.schedule } });
}

for (const status of [...new Set(data.runs.map((row) => row[STATUS]))].sort()) byId("status").add(new Option(status));
headers.forEach((header, column) => header.querySelector("button")?.addEventListener("click", () => sortBy(column)));
byId("filter").addEventListener("input", () => showRuns(0));
byId("status").addEventListener("change", () => showRuns(0));
byId("previous").addEventListener("click", () => showRuns(page - 1));
byId("next").addEventListener("click", () => showRuns(page + 1));
for (const picker of document.querySelectorAll("select.instance")) {
  picker.addEventListener("change", () => showInstance(picker.selectedIndex));
}
showRuns(0);
if (data.instances.length) showInstance(0);
