const data = JSON.parse(document.getElementById("data").textContent);
const styles = new Map(data.styles.map(([name, colour, dash]) => [name, { colour, dash }]));
const drawn = new Map();

async function draw(name, spec) {
  const box = document.getElementById(`chart-${name}`);
  const fitted = structuredClone(spec);
  fitted.width = box.clientWidth;
  fitted.autosize = { type: "fit-x", contains: "padding" };
  const longest = Math.max(4, ...[...styles.keys()].map((label) => label.length));
  for (const part of [fitted, ...(fitted.layer ?? [])]) {
    for (const channel of Object.values(part.encoding ?? {})) {
      if (channel.legend?.columns) channel.legend.columns = Math.max(1, Math.floor((fitted.width - 60) / (6 * longest + 50)));
    }
  }
  drawn.get(name)?.view?.finalize();
  const entry = { spec };
  drawn.set(name, entry);
  entry.view = await vegaEmbed(box, fitted, { mode: "vega-lite", renderer: "svg", actions: false });
}

for (const [name, spec] of Object.entries(data.charts)) draw(name, spec);

let width = innerWidth;
let settling;
addEventListener("resize", () => {
  clearTimeout(settling);
  settling = setTimeout(() => {
    if (width !== innerWidth) for (const [name, { spec }] of drawn) draw(name, spec);
    width = innerWidth;
  }, 150);
});
