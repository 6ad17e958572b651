// Arcs from each preposition to its candidates: kept ones above the line, pruned ones below.
// The browser wraps the text; an arc that leaves one line goes on from the edge of the next.

const ABOVE = { sign: -1, first: 17, step: 12 };
const BELOW = { sign: 1, first: 10, step: 6 };
const CORNER = 7;
const TIP = 3.2;
const LABEL_WIDTH = 38;

function shape(tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

// Every view is measured before any is changed, so the page is laid out twice, not twice a view.
function drawArcs(views) {
  for (const view of views) for (const run of view.runs) run.style.margin = "";
  const plans = views.map(planArcs);
  for (const plan of plans) makeRoom(plan);
  const tops = plans.map(({ lines }) => lines.map((line) => line.runs[0].offsetTop));
  views.forEach((view, place) => {
    view.svg.replaceChildren(...plans[place].arcs.map((arc) => paint(arc, tops[place])));
    highlight(view);
  });
}

function planArcs(view) {
  const lines = [];
  const lineOf = new Map();
  for (const run of view.runs) {
    if (lines.at(-1)?.top !== run.offsetTop) {
      lines.push({ top: run.offsetTop, height: run.offsetHeight, runs: [], pieces: [] });
    }
    lines.at(-1).runs.push(run);
    lineOf.set(run, lines.length - 1);
  }
  const anchor = (place) => {
    const word = view.words[place];
    const x = word.offsetLeft + word.offsetWidth / 2;
    return { x, line: lineOf.get(word.parentNode) };
  };
  const arcs = view.sentence.pps.flatMap((pp) =>
    candidatesOf(pp).map((candidate) => {
      const kept = isKept(pp, candidate);
      const [from, to] = [anchor(pp.marker), anchor(candidate.head)];
      const pieces = cut(from, to, lines, view.text.clientWidth, kept ? ABOVE : BELOW);
      return { pp, candidate, kept, pieces, number: view.sentence.pps.indexOf(pp) };
    }),
  );
  for (const line of lines) stack(line.pieces);
  return { lines, arcs };
}

// An arc's piece on the line of each of its ends. `left` and `right` say what stands at each side.
function cut(from, to, lines, width, side) {
  const ends = [{ ...from, kind: "foot" }, { ...to, kind: "tip" }];
  const [first, last] = ends.sort((a, b) => a.line - b.line || a.x - b.x);
  const spans = first.line === last.line
    ? [[first, last]]
    : [[first, { x: width, line: first.line }], [{ x: 0, line: last.line }, last]];
  return spans.map(([left, right]) => {
    const piece = { left, right, side, height: lines[left.line].height };
    lines[left.line].pieces.push(piece);
    return piece;
  });
}

// Short pieces lie nearest to the text, and a longer one clears all those that it overlaps.
function stack(pieces) {
  const length = (piece) => piece.right.x - piece.left.x;
  const placed = [];
  for (const piece of pieces.sort((a, b) => length(a) - length(b))) {
    const under = placed.filter(
      (other) => other.side === piece.side && other.left.x < piece.right.x && piece.left.x < other.right.x,
    );
    piece.rise = Math.max(piece.side.first, ...under.map((other) => other.rise + piece.side.step));
    placed.push(piece);
  }
}

function makeRoom({ lines }) {
  for (const { runs, pieces } of lines) {
    const room = (side) => Math.max(0, ...pieces.filter((one) => one.side === side).map((one) => one.rise));
    for (const run of runs) run.style.margin = `${room(ABOVE) + 8}px 0 ${room(BELOW) + 3}px`;
  }
}

function paint({ pp, candidate, kept, pieces, number }, tops) {
  const group = shape("g", { class: `arc ${kept ? toneOf(pp) : "pruned"}`, "data-pp": number });
  let labelled = !kept || isCorrected(pp) || candidate.confidence == null;
  for (const { left, right, side, rise, height } of pieces.toReversed()) {
    const base = tops[left.line] + (kept ? 0 : height);
    const level = base + side.sign * rise;
    const corner = Math.min(CORNER, (right.x - left.x) / 2);
    const bend = level - side.sign * corner;
    const start = left.kind ? `M${left.x} ${base}V${bend}Q${left.x} ${level} ${left.x + corner} ${level}` : `M0 ${level}`;
    const end = right.kind ? `H${right.x - corner}Q${right.x} ${level} ${right.x} ${bend}V${base}` : `H${right.x}`;
    group.append(shape("path", { class: "stroke", d: start + end }));
    const tip = [left, right].find((one) => one.kind === "tip");
    if (tip) {
      const d = `M${tip.x} ${base - side.sign}l${TIP} ${side.sign * 2 * TIP}h${-2 * TIP}z`;
      group.append(shape("path", { class: "tip", d }));
    }
    if (!labelled && right.x - left.x >= LABEL_WIDTH) {
      const label = shape("text", { x: (left.x + right.x) / 2, y: level });
      label.textContent = formatShare(candidate.confidence);
      group.append(label);
      labelled = true;
    }
  }
  return group;
}

// Bring forward the arcs of one PP; with none given or open, those that pass the filters.
function highlight(view, pp = view.open) {
  for (const arc of view.svg.children) {
    const own = view.sentence.pps[arc.dataset.pp];
    arc.classList.toggle("lit", own === pp);
    arc.classList.toggle("faded", pp ? own !== pp : !view.matching.includes(own));
  }
  view.words.forEach((word, place) => word.classList.toggle("noun", place === pp?.noun));
  if (pp) view.text.style.setProperty("--tone", `var(--${toneOf(pp)})`);
}
