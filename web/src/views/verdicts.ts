// The table of verdicts, with those that do not hold first.

import { classes, html, link, section } from "../dom";
import type { Result, Verdict } from "../page";
import { countOf } from "../text";

// A long list is folded, so that the counterexample below it stays in sight.
const longestUnfoldedList = 10;
const rowsShownOfLongList = 4;

export function verdictBadge(verdict: Verdict): HTMLElement {
  return html("span", { class: `badge ${verdict}` }, verdict);
}

interface VerdictsOptions {
  /** The failures do not count against the answer, so they get a warning's colour. */
  areWarnings?: boolean;
  /** The page has more to show than these verdicts, so a long list stays folded even if all of it holds. */
  staysFolded?: boolean;
}

export function verdictsSection(
  title: string,
  results: Result[],
  onchoose: (result: Result) => void,
  { areWarnings = false, staysFolded = false }: VerdictsOptions = {},
): HTMLElement {
  const tableClass = classes("verdicts", areWarnings && "advisory");
  const tableOf = (some: Result[]) =>
    html("table", { class: tableClass }, ...some.map((result) => drawRow(result, onchoose)));
  const folded = (summary: string, some: Result[], isOpen: boolean) =>
    html("details", { open: isOpen }, html("summary", {}, summary), tableOf(some));

  const unproved = results.filter((result) => result.verdict !== "holds");
  const proved = results.filter((result) => result.verdict === "holds");
  if (results.length <= longestUnfoldedList) {
    return section(title, tableOf([...unproved, ...proved]));
  }

  const moreUnproved = unproved.slice(rowsShownOfLongList);
  return section(
    title,
    tableOf(unproved.slice(0, rowsShownOfLongList)),
    moreUnproved.length > 0 && folded(`${moreUnproved.length} more that fail or are unknown`, moreUnproved, false),
    proved.length > 0 && folded(`${proved.length} that hold`, proved, unproved.length === 0 && !staysFolded),
  );
}

function drawRow(result: Result, onchoose: (result: Result) => void): HTMLElement {
  const name = link(result.name, () => onchoose(result));
  const reason = result.reason !== undefined && html("div", { class: "quiet" }, describeReason(result));
  return html(
    "tr",
    {},
    html("td", {}, verdictBadge(result.verdict)),
    html("td", {}, name),
    html("td", {}, html("span", { class: "code" }, result.text), reason),
    html("td", { class: "quiet" }, result.certified ? `${result.engine} ✓` : result.engine),
  );
}

/** The reason for a verdict; after a limit, with how far the search got and what to try. */
function describeReason({ reason = "", searched, hint }: Result): string {
  let text = reason;
  if (searched?.states !== undefined) {
    text += `, after ${countOf(searched.states, "state")}`;
  }
  if (searched?.depth !== undefined) {
    text += `, at depth ${searched.depth}`;
  }
  if (hint !== undefined) {
    text += `; ${hint}`;
  }
  return text;
}
