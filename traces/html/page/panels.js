// The verdict on top, and the table of replica states.

/** @param {Violation} violation */
function drawViolation({ name, view, step, explanation, definition }) {
  const headline = html("button", { class: "headline", "data-step": step, title: "Go there (V)" }, [
    `✕ ${name} is violated in view ${view}`,
  ]);
  const meaning = html("div", { class: "note" }, [definition]);
  return html("div", {}, [headline, " ", ...withChips(explanation), meaning]);
}

/** @param {Run["header"]["remarks"][number]} remark */
function drawRemark({ text, step }) {
  if (step === null) return html("div", { class: "note" }, [text]);
  const link = html("button", { class: "event-link", "data-step": step }, [`Event ${step + 1}`]);
  return html("div", { class: "note" }, [link, " ", ...withChips(text)]);
}

function drawVerdict() {
  const { rules, setting, description, remarks } = run.header;
  const violated = violations.length > 0;
  const clear = html("span", { class: "headline" }, ["No property is violated in this run"]);
  replaceContent("verdict", [
    ...(violated ? violations.map(drawViolation) : [clear]),
    ...remarks.map(drawRemark),
  ]).parentElement?.classList.toggle("violated", violated);
  replaceContent("setting", [setting, html("div", { id: "description" }, [description])]);
  document.title = `${rules}: ${violated ? `${violations[0].name} is violated` : "no violation"}`;
}

/**
 * What the current step has changed is underlined.
 * @param {number} replica
 * @param {number} now
 */
function drawStateCells(replica, now) {
  if (isByzantine(replica)) {
    return [html("td", { class: "quiet", colspan: run.stateTitles.length }, ["Byzantine"])];
  }
  const [before, after] = [now - 1, now].map((time) => {
    const last = stepsOf[replica].filter((step) => step <= time).pop();
    return last === undefined ? [] : run.steps[last].state;
  });
  return run.stateTitles.map((_, column) => {
    const words = after[column] ?? [];
    const style = drawnAs(null, { changed: `${before[column] ?? []}` !== `${words}` });
    return html("td", { class: style }, withCommas(words.length ? words.map(chipOrText) : ["–"]));
  });
}

/** @param {Focus} focus */
function drawStates({ step }) {
  const rows = replicaIds.map((replica) =>
    html("tr", run.steps[step]?.replica === replica ? { "aria-current": "true" } : {}, [
      html("th", { scope: "row" }, [`${replica}`]),
      ...drawStateCells(replica, step),
    ]),
  );
  const titles = ["Replica", ...run.stateTitles].map((name) =>
    html("th", { scope: "col" }, [name]),
  );
  const head = html("thead", {}, [html("tr", {}, titles)]);
  replaceContent("states", [html("table", {}, [head, html("tbody", {}, rows)])]);
  const row = byId("states").querySelector("[aria-current]");
  if (row instanceof HTMLElement) scrollWithin(byId("states"), row, 2 * row.offsetHeight);
}
