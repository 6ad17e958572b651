// The panel under a sentence: why each candidate won or lost, and the means to correct it.

function formatSightings([possible, sure] = []) {
  if (possible === undefined) return "";
  return [formatCount(possible), sure > 0 && element("small", {}, ` (${formatCount(sure)} sure)`)];
}

function formatConfidence(share) {
  if (share === undefined) return "";
  const bar = element("span", { class: "bar" });
  bar.style.setProperty("--share", formatShare(share));
  return [formatShare(share), bar];
}

// A column that is empty for every candidate is left out.
function columnsOf(pp) {
  const columns = [
    ["Confidence", "number", (one) => formatConfidence(one.confidence)],
    ["Score", "number", (one) => one.confidence === undefined && one.score?.toPrecision(3)],
    ["Proposed by", "", (one) => one.rule ?? (one.pair && !one.corrected ? "second pass" : "reader")],
    ["Head seen", "number", (one) => one.seen !== undefined && formatCount(one.seen)],
    [`With “${pp.preposition}”`, "number", (one) => formatSightings(one.pair)],
    [`With “${pp.preposition} ${pp.lemma}”`, "number", (one) => formatSightings(one.triple)],
    ["Association (G²)", "number", (one) => one.association?.toFixed(1) ?? (one.pair && "–")],
    ["Note", "", (one) => one.note],
  ];
  return columns.filter(([, , show]) => pp.candidates.some(show));
}

function candidateTable(view, pp, correct) {
  const columns = columnsOf(pp);
  const row = (candidate) => {
    const kept = isKept(pp, candidate);
    const choice = element("input", {
      type: "radio",
      name: "head",
      value: candidate.head,
      checked: candidate.head === headOf(pp),
      disabled: !kept && hangsFrom(view.sentence, pp, candidate.head),
      onchange: () => correct(candidate.head === proposedHead(pp) ? undefined : candidate.head),
    });
    const entry = candidate.lemma && element("small", {}, ` ${candidate.lemma} · ${candidate.category.toLowerCase()}`);
    return element("tr", { class: kept ? toneOf(pp) : "pruned" },
      element("th", { scope: "row" }, element("label", {}, choice, wordAt(view.sentence, candidate.head), entry)),
      columns.map(([label, kind, show]) => element("td", { class: kind, "data-label": label }, show(candidate))),
    );
  };
  const headings = [["Head", ""], ...columns].map(([label, kind]) => element("th", { scope: "col", class: kind }, label));
  return element("table", {},
    element("thead", {}, element("tr", {}, headings)),
    element("tbody", {}, candidatesOf(pp).map(row)),
  );
}

function otherHeads({ sentence }, pp, correct) {
  const listed = new Set(candidatesOf(pp).map((one) => one.head));
  const possible = (place) =>
    !listed.has(place) && place !== pp.marker && (place < pp.marker || place > pp.noun) &&
    /[\p{L}\p{N}%]/u.test(sentence.words[place]) && !hangsFrom(sentence, pp, place);
  const options = [...sentence.words.keys()].filter(possible).map((place) => {
    const { word, occurrence } = mention(sentence, place);
    return element("option", { value: place }, occurrence > 1 ? `${word} (${occurrence})` : word);
  });
  const menu = element("select", {}, element("option", { value: "" }, "choose…"), options);
  // A button confirms the choice, since arrow keys change a closed menu at every step.
  const confirm = () => menu.value && correct(Number(menu.value));
  return [
    element("label", {}, "Another head: ", menu),
    element("button", { type: "button", class: "attach", onclick: confirm }, "Attach there"),
  ];
}

// Only a web address becomes a link.
function sourceOf(address) {
  const isWeb = /^https?:\/\//i.test(address);
  return element("small", {}, " ", isWeb ? element("a", { href: address, target: "_blank", rel: "noreferrer" }, address) : address);
}

// `bounds` holds the start and end of each matched word, in code points.
function marked(text, bounds) {
  const characters = [...text];
  return [0, ...bounds].map((start, place) => {
    const piece = characters.slice(start, bounds[place]).join("");
    return place % 2 ? element("mark", {}, piece) : piece;
  });
}

function examplesOf(pp) {
  return pp.candidates.filter((one) => one.examples !== undefined).flatMap((one) => [
    element("h3", {}, `Examples of “${one.lemma} ${pp.preposition}”`),
    element("ul", {}, one.examples.map((number) => report.examples[number]).map(([text, address, bounds]) =>
      element("li", {}, element("span", { class: "quote", lang: report.language }, marked(text, bounds)), sourceOf(address)),
    )),
  ]);
}

// What gave the ranker's choice its lead, and the counts that this rests on.
function reasonsOf(sentence, pp) {
  const winner = pp.candidates.find((one) => one.head === proposedHead(pp));
  const signed = (weight) => `${weight > 0 ? "+" : "−"}${Math.abs(weight).toFixed(1)}`;
  return [
    winner?.reasons && element("p", { class: "why" },
      `Why ${wordAt(sentence, winner.head)}, in log odds over its best rival: `,
      winner.reasons.map(([name, weight]) => `${name} ${signed(weight)}`).join("; "),
    ),
    ...pp.candidates.filter((one) => one.grounds).map((one) =>
      element("p", { class: "quiet" }, `${one.lemma}: ${one.grounds.join("; ")}`),
    ),
  ];
}

function badgesOf(sentence, pp) {
  const upheld = pp.candidates.some((one) => one.rule && isKept(pp, one));
  const earlier = pp.before?.map((place) => wordAt(sentence, place)).join(" or ");
  return [
    pp.reliable && (upheld ? ["kept", "reliable rule"] : ["doubtful", "against a reliable rule"]),
    !isCorrected(pp) && !isSettled(pp) && ["doubtful", "left open"],
    pp.before && ["changed", `before the harvest: ${earlier || "no head"}`],
    isCorrected(pp) && ["corrected", pp.correction === proposedHead(pp) ? "confirmed" : "corrected"],
  ].filter(Boolean).map(([tone, text]) => element("span", { class: `badge ${tone}` }, text));
}

// `correct` takes the place of the right head, or undefined to withdraw the answer.
function evidencePanel(view, pp, correct) {
  const { sentence } = view;
  const { phrase } = pp;
  const heads = candidatesOf(pp).filter((one) => isKept(pp, one)).map((one) => wordAt(sentence, one.head));
  const quoted = (text) => element("span", { class: "phrase", lang: report.language }, text);
  return element("section", { class: "evidence", "aria-label": `Evidence for ${phrase}` },
    element("h2", {}, quoted(phrase), heads.length ? [" attaches to ", quoted(heads.join(" or "))] : " has no head", badgesOf(sentence, pp)),
    candidateTable(view, pp, correct),
    element("div", { class: "reasons" }, reasonsOf(sentence, pp)),
    element("div", { class: "actions" },
      !isCorrected(pp) && isSettled(pp) && element("button", { type: "button", class: "confirm", onclick: () => correct(headOf(pp)) }, "Confirm"),
      otherHeads(view, pp, correct),
      isCorrected(pp) && element("button", { type: "button", class: "undo", onclick: () => correct(undefined) }, "Withdraw the answer"),
    ),
    element("div", { class: "examples" }, examplesOf(pp)),
  );
}
