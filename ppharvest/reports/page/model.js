// The report's data, what the reader has corrected, and the one way to build elements.

const report = JSON.parse(document.getElementById("data").textContent);
const allPPs = report.sentences.flatMap((sentence) => sentence.pps);
// `pp.question` is 1 for the PP whose answer would settle the most others, and so on.
report.questions.forEach((number, place) => (allPPs[number].question = place + 1));

// Strings among the children become text nodes, so nothing in the data is ever read as markup.
function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) made.addEventListener(name.slice(2), value);
    else if (value !== false) made.setAttribute(name, value);
  }
  made.append(...children.flat().filter((child) => child));
  return made;
}

const byId = (id) => document.getElementById(id);
const formatCount = (count) => count.toLocaleString("en");
const formatShare = (share) => `${Math.round(100 * share)}%`;
const counted = (count, noun) => `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
const wordAt = (sentence, place) => sentence.words[place].trim();

// `pp.correction` is the place of the head that the reader chose, or confirmed. `pp.before` holds
// the heads kept before the harvest, where they differ from today's.
const isCorrected = (pp) => pp.correction !== undefined;
const isKept = (pp, candidate) => (isCorrected(pp) ? candidate.head === pp.correction : candidate.kept);
const isSettled = (pp) => pp.candidates.filter((one) => one.kept).length === 1;

// The head that the second pass chose, unless an earlier correction overruled it.
function proposedHead(pp) {
  const winner = isSettled(pp) && pp.candidates.find((one) => one.kept);
  return winner && !winner.corrected ? winner.head : undefined;
}

// For sorting. Where the method gives no confidence, more rivals mean more doubt.
function certaintyOf(pp) {
  if (pp.confidence !== undefined) return pp.confidence;
  return pp.reliable ? 1 : (isSettled(pp) ? 0.9 : 0.5) / pp.candidates.length;
}

function candidatesOf(pp) {
  const known = !isCorrected(pp) || pp.candidates.some((one) => one.head === pp.correction);
  return known ? pp.candidates : [...pp.candidates, { head: pp.correction }];
}

function toneOf(pp) {
  if (isCorrected(pp)) return "corrected";
  if (pp.before) return "changed";
  return pp.confidence < report.doubtfulBelow || !isSettled(pp) ? "doubtful" : "kept";
}

function headOf(pp) {
  if (isCorrected(pp)) return pp.correction;
  return isSettled(pp) ? pp.candidates.find((one) => one.kept).head : undefined;
}

// Whether the word at `place` hangs from this PP, so that it cannot also be its head.
function hangsFrom(sentence, pp, place) {
  for (let step = 0; step <= sentence.pps.length && place !== undefined; step++) {
    if (place === pp.noun) return true;
    const above = sentence.pps.find((other) => other.noun === place);
    place = above && headOf(above);
  }
  return false;
}

function mention(sentence, place) {
  const plain = (word) => word.trim().normalize("NFC").replace(/[’‘ʼ]/g, "'");
  const word = sentence.words[place];
  const same = sentence.words.slice(0, place + 1).filter((other) => plain(other) === plain(word));
  return { word: word.trim(), occurrence: same.length };
}

function corrections() {
  return report.sentences.flatMap((sentence) =>
    sentence.pps.filter(isCorrected).map((pp) => ({
      sentence: sentence.words.join(""),
      noun: mention(sentence, pp.noun),
      head: mention(sentence, pp.correction),
    })),
  );
}
