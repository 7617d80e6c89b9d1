// The line at the top of a report: the overall outcome in its colour, and the main figures.

import { html } from "../dom";
import type { Page, Result, Verdict } from "../page";
import { countOf } from "../text";

type Tally = Record<Verdict, number>;

export function banner(page: Page): HTMLElement {
  const tally = tallyOf(page.results);
  const validationTitle = page.isUncontrolled ? "with no controller" : "validation";
  return html(
    "div",
    { class: `banner ${toneOf(page, tally)}`, role: "status" },
    html("strong", {}, headlineOf(page, tally)),
    page.validation && html("b", {}, `${validationTitle}: ${describeTally(tallyOf(page.validation))}`),
    html("span", {}, figuresOf(page).join(" · ")),
  );
}

function tallyOf(results: Result[]): Tally {
  const tally: Tally = { holds: 0, fails: 0, unknown: 0 };
  for (const result of results) {
    tally[result.verdict]++;
  }
  return tally;
}

function hasErrors(page: Page): boolean {
  return page.diagnostics.some((diagnostic) => diagnostic.severity === "error");
}

/** The CSS class of the worst outcome. */
function toneOf(page: Page, tally: Tally): string {
  if (hasErrors(page) || tally.fails > 0) {
    return "fails";
  }
  if (tally.unknown > 0 || page.stoppedBy) {
    return "unknown";
  }
  // Green promises that every row below holds.
  if (page.validation?.some((result) => result.verdict !== "holds")) {
    return "warning";
  }
  return tally.holds > 0 ? "holds" : "";
}

function headlineOf(page: Page, tally: Tally): string {
  if (hasErrors(page)) {
    return "No verdict";
  }
  if (page.results.length > 0) {
    // A long list of verdicts is folded, and the first of them with it.
    return page.rules ? `Realizable: ${describeTally(tally)}` : describeTally(tally);
  }
  if (page.stoppedBy) {
    return "Undecided";
  }
  return page.command === "check" ? "Nothing was proved" : "Done";
}

function describeTally({ holds, fails, unknown }: Tally): string {
  const parts: string[] = [];
  if (fails > 0) {
    parts.push(`${fails} ${fails === 1 ? "fails" : "fail"}`);
  }
  if (unknown > 0) {
    parts.push(`${unknown} unknown`);
  }
  if (holds > 0) {
    parts.push(`${holds} ${holds === 1 ? "holds" : "hold"}`);
  }
  return parts.join(", ");
}

function figuresOf({ statistics, throughput, controller, rules, stoppedBy }: Page): string[] {
  const figures: string[] = [];
  if (throughput) {
    figures.push(`throughput ${throughput}`);
  }
  if (rules) {
    figures.push(countOf(rules.length, "rule"));
  }
  if (statistics.states) {
    figures.push(countOf(statistics.states, "state"));
  } else if (statistics.statesSearched) {
    figures.push(`${countOf(statistics.statesSearched, "state")} searched`);
  }
  if (statistics.transitions) {
    figures.push(countOf(statistics.transitions, "transition"));
  }
  if (controller) {
    const gates = countOf(controller.gates, "gate");
    figures.push(`a controller of ${gates} and ${countOf(controller.registers, "register")}`);
  }
  figures.push(`${statistics.seconds.toFixed(2)} s`);
  if (stoppedBy) {
    figures.push(`stopped: ${stoppedBy}`);
  }
  return figures;
}
