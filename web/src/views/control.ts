// What a controller does and what it costs: its rules in the model's words, and the behaviour that it removes.

import { button, type Child, html, link, section } from "../dom";
import type { Cost, Page, Place, Rule } from "../page";
import { countOf } from "../text";
import type { ShowSource } from "./source";

/** A longer list of rules gets a field to search it. */
const longestListWithoutFilter = 12;
/** The rows that are drawn at a time. More save clicks, and make each keystroke in the filter slower. */
const rulesPerBatch = 200;
const longestUnfoldedLosses = 6;
/** Counts from here on are hard to compare by eye, so their ratio is given too. */
const leastStatesWithShare = 1_000_000n;

export function controlSections(page: Page, showSource: ShowSource): Child[] {
  const places = new Map(page.results.map((result) => [result.name, result.location]));
  const drawRequirement = (name: string) => requirementView(name, places.get(name), showSource);
  return [page.rules && rulesSection(page.rules, drawRequirement), page.cost && costSection(page.cost)];
}

function requirementView(name: string, place: Place | null | undefined, showSource: ShowSource): Child {
  return place ? link(name, () => showSource([place])) : name;
}

function rulesSection(rules: Rule[], drawRequirement: (name: string) => Child): HTMLElement {
  const headings = ["Rule", "When", "Serves"].map((title) => html("th", { scope: "col" }, title));
  const body = html("tbody");
  const table = html("table", { class: "rules" }, html("thead", {}, html("tr", {}, ...headings)), body);
  const filter = html("input", { "aria-label": "Filter the rules", placeholder: "Filter by name", oninput: restart });
  const count = html("output", { class: "quiet" });
  const moreButton = button("Show more", drawNextBatch);
  let matching = rules;

  function restart(): void {
    const wanted = filter.value.trim().toLowerCase();
    matching = rules.filter((rule) => rule.text.toLowerCase().includes(wanted));
    body.replaceChildren();
    drawNextBatch();
  }

  function drawNextBatch(): void {
    const batch = matching.slice(body.rows.length, body.rows.length + rulesPerBatch);
    body.append(...batch.map((rule) => drawRule(rule, drawRequirement)));
    moreButton.hidden = body.rows.length === matching.length;
    const total = countOf(rules.length, "rule");
    count.textContent = matching.length === rules.length ? total : `${matching.length} of ${total}`;
  }

  drawNextBatch();
  return section(
    "Rules",
    rules.length > longestListWithoutFilter && html("div", { class: "bar" }, filter, count),
    html("div", { class: "scroller", tabindex: 0, role: "region", "aria-label": "Rules" }, table, moreButton),
  );
}

function drawRule(rule: Rule, drawRequirement: (name: string) => Child): HTMLElement {
  const requirements = rule.requirement.split(", ").map((name) => html("div", {}, drawRequirement(name)));
  // Each language spells "true" in its own way, so the sentence tells.
  const isUnconditional = rule.text.startsWith("always ");
  return html(
    "tr",
    {},
    html("td", { class: "code" }, ...deedOf(rule)),
    html("td", { class: "code" }, isUnconditional ? html("i", {}, "always") : rule.condition),
    html("td", { class: "code" }, ...requirements),
  );
}

function deedOf({ action, target, value }: Rule): Child[] {
  switch (action) {
    case "block":
      return ["block ", html("b", {}, target)];
    case "set":
      return ["set ", html("b", {}, target), " to ", value];
    case "forbidStart":
      return ["do not start"];
  }
}

function costSection(cost: Cost): HTMLElement | false {
  const states = describeStates(cost);
  const losses = cost.losses ?? [];
  if (states === undefined && losses.length === 0) {
    return false;
  }

  const listOf = (some: string[]) => html("ul", { class: "code" }, ...some.map((loss) => html("li", {}, loss)));
  const folded = losses.slice(longestUnfoldedLosses);
  const content = html(
    "div",
    { class: "cost" },
    states !== undefined && html("p", {}, states),
    losses.length > 0 && listOf(losses.slice(0, longestUnfoldedLosses)),
    folded.length > 0 && html("details", {}, html("summary", {}, `${folded.length} more`), listOf(folded)),
  );
  return section("Cost", content);
}

function describeStates({ statesWith, statesWithout }: Cost): string | undefined {
  if (statesWith === undefined) {
    return undefined;
  }
  if (statesWithout === undefined) {
    return `The design keeps ${countOf(statesWith, "state")}, of more than were counted.`;
  }
  const kept = BigInt(statesWith);
  const share = shareOf(kept, BigInt(statesWithout));
  return `The design keeps ${kept.toLocaleString("en")} of its ${countOf(statesWithout, "state")}${share}.`;
}

function shareOf(part: bigint, whole: bigint): string {
  if (whole < leastStatesWithShare) {
    return "";
  }
  // Rounding down keeps "100.0%" for a design that loses nothing.
  const percent = Number((1000n * part) / whole) / 10;
  return percent === 0 ? " (under 0.1%)" : ` (${percent.toFixed(1)}%)`;
}
