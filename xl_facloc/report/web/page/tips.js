// What is said of a marker under the pointer: a title, and rows of a name and a value.

const MOST_ROWS = 8;

function withUnit(plan, distance) {
  return `${distance < 10 ? figure(distance) : FORMATS[1].format(distance)} ${plan.unit}`.trim();
}

function totalRows(plan, totals) {
  const mean = totals.haul / totals.quantity;
  return [["Delivery cost", figure(totals.cost)], ...(Number.isFinite(mean) ? [["Mean distance", withUnit(plan, mean)]] : [])];
}

function totalsOf(lanes, numbers) {
  const totals = new Totals();
  for (const k of numbers) totals.add(lanes, k);
  return totals;
}

function productRows(plan, lanes, numbers) {
  if (!plan.products.length) return [];
  const sums = new Map();
  for (const k of numbers) sums.set(lanes.product[k], (sums.get(lanes.product[k]) ?? 0) + lanes.quantity[k]);
  return shortened([...sums].map(([product, sum]) => [plan.products[product], figure(sum)]));
}

function shortened(rows) {
  return rows.length > MOST_ROWS ? [...rows.slice(0, MOST_ROWS - 1), [`and ${figure(rows.length - MOST_ROWS + 1)} more`, ""]] : rows;
}

// Of all products, whatever is filtered.
function unmetOf(plan, dot) {
  return plan.customers.unmet ? dot.deliveries.reduce((sum, { customer }) => sum + plan.customers.unmet[customer], 0) : 0;
}

function unmetRows(plan, dot) {
  const unmet = unmetOf(plan, dot);
  return unmet ? [[plan.products.length > 1 ? "Unmet, all products" : "Unmet", figure(unmet)]] : [];
}

function dotTip({ plan, names, sites }, dot) {
  const others = dot.deliveries.length - 1;
  const title = names[dot.largest.customer] + (others ? ` and ${counted(others, "other")}` : "");
  if (dot.source === NOBODY) return { title, rows: plan.outbound ? [["Receives nothing", ""], ...unmetRows(plan, dot)] : [] };
  const numbers = dot.deliveries.flatMap((each) => each.lanes);
  const totals = totalsOf(plan.outbound, numbers);
  const rows = [["Served by", sites.get(dot.source).name], ["Quantity", figure(totals.quantity)]];
  rows.push(...productRows(plan, plan.outbound, numbers), ...totalRows(plan, totals));
  if (!others && rows.at(-1)[0] === "Mean distance") rows.at(-1)[0] = "Distance";
  return { title, rows: [...rows, ...unmetRows(plan, dot)] };
}

function siteTip({ plan }, site) {
  const [capacity, used, fixed] = [plan.open.capacity, plan.open.used, plan.open.fixed].map((each) => each[site.at]);
  const rows = [["Throughput", figure(site.volume)]];
  if (capacity > 0 && Number.isFinite(capacity)) {
    rows.push(["Capacity", `${figure(capacity)}, ${FORMATS[1].format((100 * used) / capacity)}% used`]);
  }
  if (fixed) rows.push(["Fixed cost", figure(fixed)]);
  if (site.supply.quantity) rows.push(["Inbound cost", figure(site.supply.cost)]);
  if (site.out.quantity) rows.push(["Customers", figure(site.out.customers)], ...totalRows(plan, site.out));
  return { title: `${site.isPlant ? "Plant" : "Site"}: ${site.name}`, rows };
}

function supplyTip({ plan }, { plant, site, lanes }) {
  const totals = totalsOf(plan.inbound, lanes);
  const rows = [["Quantity", figure(totals.quantity)], ...productRows(plan, plan.inbound, lanes), ["Cost", figure(totals.cost)]];
  return { title: `${plant.name} to ${site.name}`, rows };
}

function showTips(tips, { clientX, clientY }) {
  const box = byId("tip");
  const row = (cells) => element("div", {}, ...cells.map((cell) => element("span", {}, cell)));
  box.replaceChildren(...tips.flatMap(({ title, rows }) => [element("h3", {}, title), ...rows.map(row)]));
  Object.assign(box.style, { left: 0, top: 0 });
  box.hidden = false;
  const fits = clientX + 14 + box.offsetWidth < innerWidth;
  box.style.left = `${Math.max(0, fits ? clientX + 14 : clientX - 14 - box.offsetWidth)}px`;
  box.style.top = `${Math.max(0, Math.min(clientY + 14, innerHeight - box.offsetHeight - 4))}px`;
}

function hideTips() {
  byId("tip").hidden = true;
}
