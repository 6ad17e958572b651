// The list of sentences: filtering, drawing a screenful at a time, the keyboard, and saving.

const BATCH = 30;
let selected = [];
let views = [];
let unsaved = false;

const searchable = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").replace(/’/g, "'").toLowerCase();

function select() {
  const text = searchable(byId("search").value.trim());
  const preposition = byId("preposition").value;
  const [least, most] = byId("confidence").value.split(" ").map(Number);
  const changed = byId("changed").checked;
  const passes = (pp) =>
    (!preposition || pp.preposition === preposition) &&
    (most === undefined || (pp.confidence >= least && pp.confidence < most)) &&
    (!changed || pp.before);
  const anyPP = !preposition && most === undefined && !changed;
  const found = report.sentences
    .map((sentence, place) => ({ sentence, number: place + 1, matching: sentence.pps.filter(passes) }))
    .filter(({ matching }) => anyPP || matching.length)
    .filter(({ sentence }) => !text || searchable(sentence.words.join("")).includes(text));
  const order = byId("order").value;
  if (order === "text") return found;
  for (const one of found) {
    one.certainty = Math.min(2, ...one.matching.map(certaintyOf));
    const questions = order === "useful" ? one.matching.filter((pp) => pp.question) : [];
    one.asked = questions.sort((a, b) => a.question - b.question)[0];
  }
  const rank = (one) => one.asked?.question ?? allPPs.length + 1;
  return found.sort((a, b) => rank(a) - rank(b) || a.certainty - b.certainty);
}

function refresh() {
  selected = select();
  views = [];
  byId("sentences").replaceChildren();
  const pps = selected.reduce((sum, one) => sum + one.matching.length, 0);
  byId("count").textContent = selected.length
    ? `${counted(pps, "PP")} in ${counted(selected.length, "sentence")}`
    : "No sentence matches.";
  showMore();
  scrollTo(0, Math.min(scrollY, document.querySelector("header").offsetHeight));
}

function showMore() {
  const added = selected.slice(views.length, views.length + BATCH).map(createView);
  views.push(...added);
  byId("sentences").append(...added.map((view) => view.article));
  byId("more").hidden = views.length === selected.length;
  drawArcs(added);
}

function createView({ sentence, number, matching, asked }) {
  const view = { sentence, matching, asked, runs: [], buttons: new Map(), svg: shape("svg", { "aria-hidden": true }) };
  view.text = element("p", { class: "text", lang: report.language });
  view.words = sentence.words.map((written, place) => {
    // Words with no space between them share a run, which is never split across lines.
    if (place === 0 || written.startsWith(" ")) {
      view.runs.push(element("span", { class: "run" }));
      view.text.append(" ", view.runs.at(-1));
    }
    // Of two PPs that share a preposition, the second is opened from its noun.
    const free = sentence.pps.filter((one) => !view.buttons.has(one));
    const pp = free.find((one) => one.marker === place) ?? free.find((one) => one.noun === place && one.marker < place);
    const word = pp ? createButton(view, pp) : element("span", {});
    word.textContent = written.trim();
    return view.runs.at(-1).appendChild(word);
  });
  view.text.append(view.svg);
  const origin = element("p", { class: "origin quiet" }, [number, sentence.source].filter(Boolean).join(" · "),
    asked && element("span", { class: "question" }, `Question ${asked.question}: what does “${asked.phrase}” attach to?`),
  );
  view.article = element("article", { onkeydown: (event) => onKey(view, event) }, origin, view.text);
  return view;
}

function createButton(view, pp) {
  const button = element("button", {
    type: "button",
    onclick: () => openPanel(view, view.open === pp ? undefined : pp),
    onmouseenter: () => highlight(view, pp),
    onmouseleave: () => highlight(view),
  });
  view.buttons.set(pp, button);
  describe(view, pp);
  return button;
}

function describe(view, pp) {
  const { sentence } = view;
  const button = view.buttons.get(pp);
  const head = headOf(pp) === undefined ? "left open" : `attached to ${wordAt(sentence, headOf(pp))}`;
  button.className = `pp ${toneOf(pp)}${view.matching.includes(pp) ? "" : " filtered"}${view.asked === pp ? " asked" : ""}`;
  button.setAttribute("aria-label", `${wordAt(sentence, pp.marker)} ${wordAt(sentence, pp.noun)}, ${head}`);
  button.setAttribute("aria-expanded", view.open === pp);
}

// One panel is open at a time. Closing one further up must not move the sentence being read.
function openPanel(view, pp) {
  const top = view.article.getBoundingClientRect().top;
  for (const other of views.filter((one) => one.open || one === view)) {
    other.open = other === view ? pp : undefined;
    other.article.querySelector(".evidence")?.remove();
    for (const one of other.buttons.keys()) describe(other, one);
    highlight(other);
  }
  if (pp) view.article.append(evidencePanel(view, pp, (head) => correct(view, pp, head)));
  scrollBy(0, view.article.getBoundingClientRect().top - top);
  view.article.querySelector("table")?.scrollIntoView({ block: "nearest" });
}

function correct(view, pp, head) {
  pp.correction = head;
  unsaved = true;
  drawArcs([view]);
  openPanel(view, pp);
  (view.article.querySelector("input:checked") ?? view.buttons.get(pp)).focus();
  showCorrectionCount();
}

function onKey(view, event) {
  if (event.key === "Escape" && view.open) {
    view.buttons.get(view.open).focus();
    openPanel(view, undefined);
  }
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  const focused = [...view.buttons].find(([, button]) => button === event.target)?.[0];
  if (event.key.toLowerCase() === "c" && focused && headOf(focused) !== undefined) {
    correct(view, focused, headOf(focused));
    event.target.focus();
  }
  const step = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
  if (!step || !focused) return;
  event.preventDefault();
  const within = /Left|Right/.test(event.key);
  const neighbour = () => {
    const all = [...document.querySelectorAll(".pp")];
    const place = all.indexOf(event.target);
    const onward = step > 0 ? all.slice(place + 1) : all.slice(0, place).reverse();
    const next = onward.find((one) => !one.matches(".filtered") && (within || !view.text.contains(one)));
    const text = next?.closest(".text");
    return within ? next : text?.querySelector(".asked") ?? text?.querySelector(".pp:not(.filtered)");
  };
  while (step > 0 && !neighbour() && views.length < selected.length) showMore();
  const next = neighbour();
  next?.focus();
  // An open panel follows the focus.
  if (view.open) next?.click();
}

function showCorrectionCount() {
  const count = corrections().length;
  byId("save").disabled = !count && !unsaved;
  byId("save").textContent = count ? `Save ${counted(count, "answer")}` : "Save answers";
}

function save() {
  const text = JSON.stringify({ ...report.correctionsHeader, corrections: corrections() }, null, 2);
  const href = URL.createObjectURL(new Blob([text, "\n"], { type: "application/json" }));
  element("a", { href, download: "corrections.json" }).click();
  unsaved = false;
  byId("saved").hidden = false;
}

function offerFilters() {
  const counts = new Map();
  for (const { preposition } of allPPs) counts.set(preposition, (counts.get(preposition) ?? 0) + 1);
  for (const [name, count] of [...counts].sort((a, b) => b[1] - a[1])) {
    byId("preposition").append(element("option", { value: name }, `${name} (${formatCount(count)})`));
  }
  const offer = (id, possible, why) => {
    byId(id).disabled = !possible;
    if (!possible) byId(id).parentNode.title = why;
  };
  offer("confidence", allPPs.some((pp) => pp.confidence !== undefined), "This method gives no confidences.");
  offer("changed", report.harvested, "This run made no harvest.");
  document.querySelector("#key .changed").hidden = !report.harvested;
}

for (const control of document.querySelectorAll("#filters :is(input, select)")) {
  control.addEventListener(control.type === "search" ? "input" : "change", refresh);
}
byId("filters").addEventListener("submit", (event) => event.preventDefault());
byId("save").addEventListener("click", save);
byId("more").addEventListener("click", showMore);
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
new IntersectionObserver((seen) => seen.at(-1).isIntersecting && showMore(), { rootMargin: "800px" }).observe(byId("more"));

let drawnWidth = document.body.clientWidth;
addEventListener("resize", () => {
  if (document.body.clientWidth !== drawnWidth) drawArcs(views);
  drawnWidth = document.body.clientWidth;
});

offerFilters();
showCorrectionCount();
refresh();
