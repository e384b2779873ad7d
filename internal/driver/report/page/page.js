// The script of the HTML report. Whatever comes from the source reaches the page through element(), as text.

const rowsAtOnce = 200;
const linesInBlock = 200;
const lineHeight = 20; // in pixels, as in page.css
const verdictOrder = ["fails", "unknown", "conditional", "suppressed", "old"];

const byId = (id) => document.getElementById(id);
const readData = (id) => JSON.parse(byId(id).textContent);
const counted = (n, noun) => `${n} ${noun}${n === 1 ? "" : "s"}`;

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function groupBy(list, keyOf) {
  const groups = new Map();
  for (const member of list) {
    const key = keyOf(member);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(member);
  }
  return groups;
}

const data = readData("checks");
const files = data.files ?? [];
const items = data.items ?? [];
const filters = byId("filters");

// The work list.

function isChosen() {
  const form = new FormData(filters);
  const words = form.get("text").toLowerCase().split(/\s+/).filter(Boolean);
  const [verdicts, kind, pkg] = [form.getAll("verdict"), form.get("kind"), form.get("package")];
  return (item) => {
    if (!verdicts.includes(item.verdict) || (kind && item.kind !== kind)) return false;
    if (pkg && files[item.file].package !== Number(pkg)) return false;
    item.text ??= `${files[item.file].name}:${item.line} ${item.function} ${item.message}`.toLowerCase();
    return words.every((word) => item.text.includes(word));
  };
}

const sortKeys = {
  verdict: (item) => verdictOrder.indexOf(item.verdict),
  place: (item) => files[item.file].name,
  kind: (item) => item.kind,
  function: (item) => item.function,
};

const groupKeys = {
  "missing fact": (item) => item.missing,
  function: (item) => item.function,
  file: (item) => files[item.file].name,
};

const placeLink = (file, name, line) => element("a", { href: `#f${file}-${line}` }, `${name}:${line}`);

function drawItem(item) {
  const link = placeLink(item.file, files[item.file].name, item.line);
  const row = element("div", { className: "item" },
    element("mark", { className: item.verdict }, item.verdict), " ", link, " ",
    element("span", { className: "note" }, item.function),
    element("div", { className: "message" }, item.message));
  for (const { file, name, line, message } of item.related ?? []) {
    const place = file < 0 ? `${name}:${line}` : placeLink(file, name, line);
    row.append(element("div", { className: "related" }, place, ": ", message));
  }
  if (item.example && !item.message.includes(item.example)) row.append(element("pre", {}, item.example));
  row.addEventListener("click", (event) => {
    document.querySelector(".item.current")?.classList.remove("current");
    row.classList.add("current");
    if (!event.target.closest("a") && getSelection().isCollapsed) link.click();
  });
  return row;
}

function drawGroup([name, members]) {
  const group = element("details", {}, element("summary", {}, element("b", {}, String(members.length)), element("code", {}, name)));
  group.addEventListener("toggle", () => drawSome(group, members, drawItem), { once: true });
  return group;
}

// drawSome adds the first rows, and a button for the next.
function drawSome(parent, rows, draw) {
  parent.append(...rows.slice(0, rowsAtOnce).map(draw));
  const rest = rows.slice(rowsAtOnce);
  if (rest.length > 0) {
    const more = element("button", { type: "button", className: "more link" }, `Show more (${rest.length} left)`);
    more.addEventListener("click", () => {
      more.remove();
      drawSome(parent, rest, draw);
    });
    parent.append(more);
  }
}

// drawList returns the checks that are chosen.
function drawList() {
  const key = sortKeys[filters.elements.order.value];
  const chosen = items.filter(isChosen()).sort((a, b) => (key(a) < key(b) ? -1 : Number(key(a) > key(b))));
  const groupKey = groupKeys[filters.elements.group.value];
  let count = items.length === 0 ? "Nothing is left to prove" : `${chosen.length} of ${counted(items.length, "unproved check")}`;
  byId("list").replaceChildren();
  if (groupKey) {
    const groups = [...groupBy(chosen, groupKey)].sort(([, a], [, b]) => b.length - a.length);
    drawSome(byId("list"), groups, drawGroup);
    count += `, in ${counted(groups.length, "group")}`;
  } else {
    drawSome(byId("list"), chosen, drawItem);
  }
  byId("count").textContent = count;
  return chosen;
}

function setUpFilters() {
  const byVerdict = groupBy(items, (item) => item.verdict);
  for (const verdict of verdictOrder.filter((name) => byVerdict.has(name))) {
    const checked = verdict !== "suppressed" && verdict !== "old";
    byId("verdicts").append(element("label", {},
      element("input", { type: "checkbox", name: "verdict", value: verdict, checked }), " ",
      element("mark", { className: verdict }, verdict), ` ${byVerdict.get(verdict).length}`));
  }
  for (const kind of [...new Set(items.map((item) => item.kind))].sort()) {
    filters.elements.kind.append(element("option", {}, kind));
  }
  filters.addEventListener("input", drawList);
  filters.addEventListener("submit", (event) => event.preventDefault());
}

// The source.

function drawLine(text, number, marks) {
  const line = element("div");
  line.dataset.line = number;
  let done = 0;
  for (const mark of marks) {
    const piece = element("mark", { className: mark.class, tabIndex: 0 }, text.slice(mark.from, mark.to));
    piece.dataset.why = mark.why;
    line.append(text.slice(done, mark.from), piece);
    done = mark.to;
  }
  line.append(text.slice(done));
  return line;
}

// drawFile puts the lines into blocks, which the browser lays out only when they are near the screen.
function drawFile(file) {
  const source = readData(`source${file}`);
  const marks = groupBy(source.marks, (mark) => mark.line);
  const lines = source.text.split("\n").map((text, i) => drawLine(text, i + 1, marks.get(i + 1) ?? []));
  byId("source").replaceChildren();
  for (let i = 0; i < lines.length; i += linesInBlock) {
    const block = element("div", { className: "lines" }, ...lines.slice(i, i + linesInBlock));
    block.style.containIntrinsicHeight = `auto ${block.childElementCount * lineHeight}px`;
    byId("source").append(block);
  }
  byId("source").dataset.file = byId("file").value = file;
}

function showPlace(file, number) {
  const source = byId("source");
  if (!files[file]) return;
  if (source.dataset.file !== String(file)) drawFile(file);
  source.querySelector(".current")?.classList.remove("current");
  const line = source.querySelector(`[data-line="${number}"]`);
  if (!line) return;
  line.classList.add("current");
  line.parentElement.style.contentVisibility = "visible";
  source.scrollTop += line.getBoundingClientRect().top - source.getBoundingClientRect().top - source.clientHeight / 3;
}

// followAddress reports whether the address names a place.
function followAddress() {
  const place = /^#f(\d+)-(\d+)$/.exec(location.hash);
  if (place) {
    showPlace(Number(place[1]), Number(place[2]));
    byId("viewer").scrollIntoView({ block: "nearest" });
  }
  return place !== null;
}

function explain(event) {
  const [why, mark] = [byId("why"), event.target.closest("#source mark")];
  why.hidden = !mark;
  if (!mark) return;
  Object.assign(why, { className: mark.className, textContent: mark.dataset.why });
  const at = mark.getBoundingClientRect();
  why.style.left = "0";
  const fitsBelow = at.bottom + why.offsetHeight + 8 < innerHeight;
  why.style.top = `${fitsBelow ? at.bottom + 4 : at.top - why.offsetHeight - 4}px`;
  why.style.left = `${Math.max(4, Math.min(at.left, innerWidth - why.offsetWidth - 24))}px`;
}

function setUpViewer() {
  files.forEach((file, i) => byId("file").append(element("option", { value: i }, file.name)));
  byId("file").addEventListener("change", (event) => (location.hash = `#f${event.target.value}-1`));
  byId("viewer").hidden = files.length === 0;
  addEventListener("hashchange", followAddress);
  document.addEventListener("mouseover", explain);
  document.addEventListener("focusin", explain);
}

// The tabs.

function showPanel(name) {
  for (const tab of byId("tabs").children) {
    tab.setAttribute("aria-pressed", tab.dataset.panel === name);
    byId(tab.dataset.panel).hidden = tab.dataset.panel !== name;
  }
}

function showPackage(index) {
  filters.elements.package.value = index;
  showPanel("work");
  const first = drawList()[0] ?? { file: files.findIndex((file) => file.package === index), line: 1 };
  showPlace(first.file, first.line);
}

document.addEventListener("click", ({ target }) => {
  if (target.dataset.panel) showPanel(target.dataset.panel);
  if (target.dataset.package) showPackage(Number(target.dataset.package));
});

setUpFilters();
setUpViewer();
showPanel("work");
const first = drawList()[0] ?? { file: 0, line: 1 };
if (!followAddress()) showPlace(first.file, first.line);
