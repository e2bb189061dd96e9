// Plotly's traces and annotations for one pane. A marker is { x, y, size, colour, tip }, and its size is in pixels.

const INK = "#222b38";
const GREY = "#a6adb7";
const RED = "#b23a48";
const FONT = '"Segoe UI", system-ui, Helvetica, Arial, sans-serif';
const OUTLINES = { states: ["#dde1e7", 0.7], lakes: ["#b5cbdf", 0.7], borders: ["#a9afb9", 0.9], coasts: ["#86a3bf", 0.9] };
const [MOST_SPARE, MOST_NAMED_SITES, MOST_NAMED_CUSTOMERS, MOST_NAMED_TOWNS] = [1500, 60, 40, 18];
const ruler = document.createElement("canvas").getContext("2d");

function lines(name, x, y, color, width, opacity = 1) {
  return { name, type: "scatter", mode: "lines", x, y, line: { color, width }, opacity, hoverinfo: "skip" };
}

function segments(name, pairs, ...style) {
  const along = (axis) => pairs.flatMap(([start, end]) => [start[axis], end[axis], NaN]);
  return lines(name, along("x"), along("y"), ...style);
}

function markers(name, marks, symbol, rim, opacity = 1) {
  const [x, y, size, color] = ["x", "y", "size", "colour"].map((field) => marks.map((mark) => mark[field]));
  const marker = { symbol, size, color, opacity, line: { color: rim[0], width: rim[1] } };
  return { name, type: "scatter", mode: "markers", x, y, marker, hoverinfo: "none" };
}

// Its area grows with the volume, from the least that can be seen.
function sized(volume, largest, least, most) {
  return Math.sqrt(least ** 2 + (most ** 2 - least ** 2) * (largest ? volume / largest : 0));
}

function inWindow(places, window, most) {
  const found = [];
  for (let k = 0; k < places.names.length && found.length < most; k++) {
    if (window.has(places.x[k], places.y[k])) found.push({ name: places.names[k], x: places.x[k], y: places.y[k] });
  }
  return found;
}

// `largest` is the same for both panes, so that their markers can be compared.
function marksOf(scene, dots, window, largest, options) {
  const widest = Math.max(8, Math.min(20, 420 / Math.sqrt(largest.dots + 1))); // smaller as they get more
  const customers = dots.toSorted((a, b) => b.quantity - a.quantity).map((dot) => ({
    ...dot,
    name: scene.names[dot.largest.customer],
    size: sized(dot.quantity, largest.dot, widest > 12 ? 5 : 3.5, widest),
    colour: scene.sites.get(dot.source)?.colour ?? GREY,
    isShort: unmetOf(scene.plan, dot) > 0,
    tip: () => dotTip(scene, dot),
  }));
  const placed = [...scene.sites.values()].filter(({ x, y }) => Number.isFinite(x + y));
  const sites = placed.toSorted((a, b) => b.volume - a.volume).map((site) => ({
    ...site,
    size: placed.length > MOST_NAMED_SITES ? sized(site.volume, largest.site, 5, 12) : sized(site.volume, largest.site, 9, 21),
    colour: site.isShown ? site.colour : "#e4e7ec",
    tip: () => siteTip(scene, site),
  }));
  const spare = inWindow(scene.plan.spare, window, options.spare ? MOST_SPARE : 0).map((site) => (
    { ...site, size: 10, colour: "rgba(0,0,0,0)", tip: () => ({ title: site.name, rows: [["Not chosen", ""]] }) }
  ));
  const supplies = scene.supplies.map((supply) => ({
    x: (supply.plant.x + supply.site.x) / 2,
    y: (supply.plant.y + supply.site.y) / 2,
    size: 5,
    colour: "#5d6775",
    tip: () => supplyTip(scene, supply),
  }));
  return { sites, customers, supplies, spare };
}

function tracesOf(data, scene, marks, options) {
  const traces = Object.entries(OUTLINES).flatMap(([layer, style]) => (
    data.outlines[layer] ? [lines(layer, data.outlines[layer].x, data.outlines[layer].y, ...style)] : []
  ));
  if (options.lanes) {
    const byColour = new Map();
    for (const dot of marks.customers.filter((each) => each.source !== NOBODY)) {
      if (!byColour.has(dot.colour)) byColour.set(dot.colour, []);
      byColour.get(dot.colour).push([scene.sites.get(dot.source), dot]);
    }
    const opacity = Math.max(0.15, Math.min(0.55, 9 / Math.sqrt(marks.customers.length + 1)));
    traces.push(...[...byColour].map(([colour, pairs]) => segments("lanes", pairs, colour, 1, opacity)));
  }
  const short = marks.customers.filter((dot) => dot.isShort).map((dot) => ({ ...dot, size: dot.size + 6, colour: RED }));
  return [
    ...traces,
    segments("inbound", scene.supplies.map(({ plant, site }) => [plant, site]), "#5d6775", 1.8, 0.7),
    markers("supplies", marks.supplies, "circle", ["#fff", 0]),
    markers("customers", marks.customers, "circle", ["#fff", marks.customers.length > 1000 ? 0 : 0.7], 0.8),
    ...(short.length ? [{ ...markers("short", short, "circle-open", [RED, 2]), hoverinfo: "skip" }] : []),
    markers("spare", marks.spare, "diamond", ["#7d8693", 1]),
    { ...markers("sought", options.sought ? [{ ...options.sought, size: 34, colour: INK }] : [], "circle-open", [INK, 2]), hoverinfo: "skip" },
    markers("sites", marks.sites, marks.sites.map((site) => (site.isPlant ? "triangle-up" : "square")), [INK, 1.4]),
  ];
}

// Each name takes a free side of its marker, or is left out. Sites choose first, and only theirs may cover a customer.
function labelsOf(data, marks, window, options) {
  const seen = (some) => some.filter(({ x, y }) => window.has(x, y));
  const box = (mark, dx, dy, width, height) => {
    const [x, y] = window.pixels(mark.x, mark.y);
    return { left: x + dx - width / 2, right: x + dx + width / 2, bottom: y + dy - height / 2, top: y + dy + height / 2 };
  };
  const [sites, customers] = [seen(marks.sites), seen(marks.customers)];
  const bar = { left: 0, right: 150, bottom: 0, top: 36 };
  const buttons = { left: window.width - 190, right: window.width, bottom: window.height - 36, top: window.height };
  const taken = [bar, buttons, ...sites.map((site) => box(site, 0, 0, site.size, site.size))];
  const dots = customers.map((dot) => box(dot, 0, 0, dot.size, dot.size));
  const covered = (one, some) => (
    some.filter((other) => one.left < other.right && other.left < one.right && one.bottom < other.top && other.bottom < one.top).length
  );
  const [labels, written] = [[], new Set()];

  function write(some, most, { size, color, weight = 400, style = "normal", bgcolor, room = 0 }) {
    ruler.font = `${style} ${weight} ${size}px ${FONT}`;
    const limit = labels.length + most;
    for (const mark of some) {
      if (labels.length === limit) break;
      if (!mark.isShown && written.has(mark.name.split(",")[0])) continue;
      const text = asLabel(mark.name);
      const [width, height] = [ruler.measureText(text).width + 4, size + 5];
      const [across, up] = [width, height].map((extent) => (extent + mark.size) / 2 + 2);
      const corners = [-1, 1].flatMap((way) => [up, -up].map((dy) => [(way * (width - mark.size)) / 2, dy]));
      const sides = mark.size ? [[0, up], [across, 0], [0, -up], [-across, 0], ...corners] : [[0, 0]];
      const [best] = sides.map((side) => ({ side, space: box(mark, ...side, width + room, height + room) }))
        .filter(({ space }) => window.holds(space) && !covered(space, taken))
        .map(({ side, space }) => ({ side, hides: covered(space, dots) }))
        .sort((a, b) => a.hides - b.hides);
      if (!best || (best.hides && !mark.isShown)) continue;
      const { side } = best;
      taken.push(box(mark, ...side, width, height));
      written.add(mark.name.split(",")[0]);
      const font = { size, color, weight, style };
      const place = { x: mark.x, y: mark.y, xshift: side[0], yshift: side[1], xanchor: "center", yanchor: "middle" };
      labels.push({ ...place, text: forPlotly(text), font, bgcolor, borderpad: 0, showarrow: false });
    }
  }

  const under = (site) => sites.find(({ x, y }) => Math.hypot(x - site.x, y - site.y) <= window.pixel); // the largest
  const named = sites.filter((site) => site.isShown).map((site) => ({ ...site, size: under(site).size }));
  write(named, MOST_NAMED_SITES, { size: 12, color: INK, weight: 600, bgcolor: "rgba(255,255,255,0.8)" });
  if (customers.length <= MOST_NAMED_CUSTOMERS) write(customers, MOST_NAMED_CUSTOMERS, { size: 11, color: "#46505e" });
  const towns = inWindow(data.towns, window, options.towns ? 4 * MOST_NAMED_TOWNS : 0).map((town) => ({ ...town, size: 0 }));
  write(towns, MOST_NAMED_TOWNS, { size: 11, color: "#8790a0", style: "italic", room: 30 });
  return labels;
}

// A round distance of at most 130 pixels. A map of the whole world has no one scale, and X and Y have their axes.
function scaleBar({ scale }, window) {
  if (!scale) return { shapes: [], annotations: [] };
  const most = (130 * window.pixel) / scale.km;
  const power = 10 ** Math.floor(Math.log10(most));
  const length = power * [5, 2, 1].find((step) => step * power <= most * (1 + 1e-9));
  const [x0, y] = [14 / window.width, 14 / window.height];
  const x1 = x0 + (length * scale.km) / window.pixel / window.width;
  const paper = { xref: "paper", yref: "paper" };
  const text = `${figure(length)} ${scale.unit}`;
  return {
    shapes: [{ ...paper, type: "line", x0, x1, y0: y, y1: y, line: { color: "#5d6775", width: 2 } }],
    annotations: [{ ...paper, x: x0, y, xanchor: "left", yanchor: "bottom", text, font: { size: 11 }, showarrow: false }],
  };
}
