// Asks which reading of a difference is right, and estimates as compare/survey.py does.
(() => {
  const element = id => document.getElementById(id);
  const survey = JSON.parse(element("survey").textContent);
  const {sample, filed} = survey;  // `filed` are the answers of --answers
  const sum = values => values.reduce((a, b) => a + b, 0);
  const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

  // Each answer is stored by itself, so that no tab writes over another's. With it goes the
  // file's answer at that time: only an answer that was given in view of the file's replaces it.
  const unkept = new Map();

  function stored(id) {
    try {
      return unkept.has(id) ? unkept.get(id) : JSON.parse(localStorage.getItem(survey.key + id));
    } catch {
      return null;
    }
  }

  function store(id, answer) {
    const entry = answer === filed[id] ? null : {answer, over: filed[id]};
    try {
      if (entry) localStorage.setItem(survey.key + id, JSON.stringify(entry));
      else localStorage.removeItem(survey.key + id);
    } catch {
      unkept.set(id, entry);
      element("unkept").hidden = false;
    }
  }

  function answerTo({id}) {
    const entry = stored(id);
    return entry && (!filed[id] || entry.over === filed[id]) ? entry.answer : filed[id];
  }

  // The share of the words at stake that are right, and the number of answers that it is worth.
  function share(judged, measure, hits) {
    const sizes = judged.map(item => item.stakes[measure]), size = sum(sizes);
    const count = size && size * size / sum(sizes.map(s => s * s));
    return [size ? sum(judged.map(item => hits(item, measure))) / size : 0.5, count];
  }

  function projected(measure, hits) {
    const words = measure.replace("numbers_", "");
    let known = 0, value = 0, middle = 0, variance = 0, most = 0;
    for (const [name, [total, squares]] of Object.entries(survey.totals[measure])) {
      const judged = sample.filter(item => item.stratum === name && answerTo(item));
      const sizes = judged.map(item => item.stakes[measure]), rest = total - sum(sizes);
      const found = sum(judged.map(item => hits(item, measure)));
      const [right, count] = share(judged, words, hits);
      const even = (right * count + 1) / (count + 2);
      known += found;
      most += found + rest;
      value += found + rest * right;
      middle += found + rest * (right * count + 0.5) / (count + 1);
      const spread = rest * rest / (count + 2) + squares - sum(sizes.map(s => s * s));
      variance += even * (1 - even) * spread;
    }
    const reach = survey.z * Math.sqrt(variance);
    const low = Math.min(value, middle) - reach, high = Math.max(value, middle) + reach;
    return [value, Math.max(known, low), Math.min(most, high)];
  }

  function estimate(measure) {
    const side = measure.endsWith("won") ? "after" : "before";
    const surely = (item, of) => answerTo(item) === side ? item.stakes[of] : 0;
    const possibly = (item, of) => answerTo(item) === "neither"
      ? Math.min(item.stakes[of], Math.max(0, item.stakes[of.replace("numbers_", "")] - 1))
      : surely(item, of);
    const [value, low] = projected(measure, surely), [, , high] = projected(measure, possibly);
    const figures = [value, low, high];
    if (!measure.startsWith("numbers_")) return figures;
    const words = estimate(measure.replace("numbers_", ""));
    return figures.map((figure, n) => Math.min(figure, words[n]));
  }

  function told(figures) {
    const [value, low, high] = figures.map(n => Math.floor(n + 0.5).toLocaleString("en"));
    return low === high ? value : `about ${value} (${low} to ${high})`;
  }

  function verdict(judged) {
    const [won, lost, numbersWon, numbersLost] =
      ["won", "lost", "numbers_won", "numbers_lost"].map(estimate);
    const [value, low, high] = [won[0] - lost[0], won[1] - lost[2], won[2] - lost[1]]
      .map(gain => gain - survey.junk_cost * (survey.more_words - gain));
    const word = value > 0 ? "better" : value < 0 ? "worse" : "no different";
    const doubt = low > 0 || high < 0 || low === high ? "" : "probably ";
    return [
      `With cleaning it reads ${doubt}${word}: ${told(won)} more words right, ${told(lost)} lost.`,
      `Numbers alone: ${told(numbersWon)} more right, ${told(numbersLost)} lost.`,
      `From ${judged} of ${survey.count} differences; in brackets, 95% intervals.`,
    ];
  }

  function showConflicts() {
    const differing = sample.filter(({id}) => filed[id] && stored(id) && stored(id).answer !== filed[id]);
    const revised = differing.filter(item => answerTo(item) !== filed[item.id]).length;
    const overruled = differing.length - revised;
    element("overruled").hidden = !overruled;
    element("overruled").textContent =
      `This browser and the file disagree on ${counted(overruled, "answer")}. The file's are used.`;
    element("revised").hidden = !revised;
    element("revised").firstChild.textContent =
      `You have changed or taken back ${counted(revised, "answer")} of the file.`;
  }

  let asked = null;

  function show() {
    const judged = sample.filter(answerTo).length;
    asked = sample.find(item => !answerTo(item));
    element("question").hidden = !asked;
    element("finished").hidden = Boolean(asked);
    for (const id of ["back", "restart", "save"]) element(id).disabled = !judged;
    const lines = judged ? verdict(judged) : [];
    ["verdict", "numbers", "basis"].forEach((id, n) => element(id).textContent = lines[n] || "");
    showConflicts();
    if (!asked) return;
    element("place").textContent = `${judged + 1} of ${sample.length}: ${asked.place}`;
    [...element("crops").children].forEach((crop, n) => crop.hidden = sample[n] !== asked);
    asked.order.forEach((side, n) => {
      const reading = element(`choice-${n + 1}`).querySelector("span");
      reading.textContent = asked[side] || "no print here";
      reading.className = asked[side] ? "" : "none";
    });
  }

  function save() {
    const answers = Object.fromEntries(sample.map(item => [item.id, answerTo(item)]));
    const text = JSON.stringify({schema: survey.schema, answers}, null, 1);
    const href = URL.createObjectURL(new Blob([text], {type: "application/json"}));
    Object.assign(document.createElement("a"), {href, download: "lineclean-answers.json"}).click();
  }

  const choose = place => asked && store(asked.id, asked.order[place] || "neither");
  const actions = {
    "choice-1": () => choose(0),
    "choice-2": () => choose(1),
    "choice-0": () => choose(2),
    back: () => store(sample.findLast(answerTo).id, undefined),
    restart: () => confirm("Forget all answers?") && sample.forEach(({id}) => store(id, undefined)),
    revert: () => sample.forEach(({id}) => filed[id] && store(id, filed[id])),
    save,
  };
  for (const [id, action] of Object.entries(actions)) {
    element(id).addEventListener("click", event => {
      if (event.detail > 1) return;  // the second click of a double click
      action();
      show();
    });
  }

  function isOnScreen(id) {
    const {top, bottom} = element(id).getBoundingClientRect(), middle = (top + bottom) / 2;
    return middle > 0 && middle < innerHeight && !element("large").open;
  }

  const buttons = {1: "choice-1", 2: "choice-2", 0: "choice-0", Backspace: "back"};
  document.addEventListener("keydown", event => {
    if (event.repeat) {  // a held Enter would press a button again and again
      if (event.key === "Enter") event.preventDefault();
      return;
    }
    // By its place too, as French keyboards have their digits under Shift.
    const button = buttons[event.key] || buttons[event.code.replace("Digit", "")];
    if (!button || event.ctrlKey || event.metaKey || event.altKey) return;
    if (!(asked ? ["crops", "choices"] : ["finished"]).every(isOnScreen)) return;
    event.preventDefault();
    element(button).click();
  });
  addEventListener("storage", show);
  show();
})();
