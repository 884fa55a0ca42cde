// Asks which reading of a difference is right, and estimates as survey.py does.
(() => {
  const element = id => document.getElementById(id);
  const survey = JSON.parse(element("survey").textContent);
  const {sample} = survey;
  const answers = {...survey.answers};
  try {
    Object.assign(answers, JSON.parse(localStorage.getItem(survey.key)));
  } catch {}
  const next = () => sample.findIndex(item => !(item.id in answers));
  const sum = values => values.reduce((a, b) => a + b, 0);

  function estimate(measure) {
    const right = measure.endsWith("won") ? "after" : "before";
    let known = 0, value = 0, middle = 0, variance = 0, most = 0;
    for (const [name, [total, squares]] of Object.entries(survey.totals[measure])) {
      const own = sample.filter(item => item.stratum === name && item.id in answers);
      const sizes = own.map(item => item.stakes[measure]);
      const size = sum(sizes), sizeSquares = sum(sizes.map(s => s * s)), rest = total - size;
      const hits = sum(sizes.filter((_, n) => answers[own[n].id] === right));
      const [share, count] = size ? [hits / size, size * size / sizeSquares] : [0.5, 0];
      const smoothed = (share * count + 0.5) / (count + 1);
      known += hits;
      most += hits + rest;
      value += hits + rest * share;
      middle += hits + rest * smoothed;
      const even = (share * count + 1) / (count + 2);
      variance += even * (1 - even) * (rest * rest / (count + 2) + squares - sizeSquares);
    }
    const reach = survey.z * Math.sqrt(variance);
    const low = Math.min(value, middle) - reach, high = Math.max(value, middle) + reach;
    return [value, Math.max(known, low), Math.min(most, high)];
  }

  function told(figures) {
    const [value, low, high] = figures.map(own => Math.floor(own + 0.5).toLocaleString("en"));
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

  function show() {
    const item = sample[next()], judged = sample.filter(own => own.id in answers).length;
    element("question").hidden = !item;
    element("finished").hidden = Boolean(item);
    element("back").disabled = element("save").disabled = !judged;
    const lines = judged ? verdict(judged) : [];
    ["verdict", "numbers", "basis"].forEach((id, n) => element(id).textContent = lines[n] || "");
    if (!item) return;
    element("place").textContent = `${judged + 1} of ${sample.length}: ${item.place}`;
    element("crop").src = item.crop;
    item.order.forEach((side, n) => {
      const reading = element(`choice-${n + 1}`).querySelector("span");
      reading.textContent = item[side] || "no print here";
      reading.className = item[side] ? "" : "none";
    });
  }

  function keep() {
    try {
      localStorage.setItem(survey.key, JSON.stringify(answers));
    } catch {
      element("unkept").hidden = false;
    }
    show();
  }

  function choose(place) {
    const item = sample[next()];
    if (!item) return;
    answers[item.id] = item.order[place] || "neither";
    keep();
  }

  function back() {
    const last = sample.findLast(item => item.id in answers);
    if (last) delete answers[last.id];
    keep();
  }

  function save() {
    const text = JSON.stringify({schema: survey.schema, answers}, null, 1);
    const href = URL.createObjectURL(new Blob([text], {type: "application/json"}));
    Object.assign(document.createElement("a"), {href, download: "lineclean-answers.json"}).click();
  }

  const keys = {1: () => choose(0), 2: () => choose(1), 0: () => choose(2), Backspace: back};
  for (const key of "120") element(`choice-${key}`).addEventListener("click", keys[key]);
  element("back").addEventListener("click", back);
  element("save").addEventListener("click", save);
  document.addEventListener("keydown", event => {
    // By its place too, as French keyboards have their digits under Shift.
    const action = keys[event.key] || keys[event.code.replace("Digit", "")];
    if (!action || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
  show();
})();
