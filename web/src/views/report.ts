import { button, counted, html } from "../dom";
import type { Diagnostic, Page, Result, Trace } from "../page";
import { scheduleView } from "./gantt";
import { formulaGraph, graph } from "./graph";
import { traceView, type Setting } from "./trace";

/** Of a longer list of verdicts, only the first few that do not hold start unfolded, so that the evidence is in sight. */
const [longestList, mostUnfolded] = [10, 4];

function banner(page: Page): HTMLElement {
  const count = (verdict: string) => page.results.filter((result) => result.verdict === verdict).length;
  const [holds, fails, unknown] = [count("holds"), count("fails"), count("unknown")];
  const isWrong = page.diagnostics.some((diagnostic) => diagnostic.severity === "error");
  const verdicts = [
    fails > 0 && `${fails} ${fails === 1 ? "fails" : "fail"}`,
    unknown > 0 && `${unknown} unknown`,
    holds > 0 && `${holds} ${holds === 1 ? "holds" : "hold"}`,
  ]
    .filter(Boolean)
    .join(", ");
  const { states, transitions, statesSearched, seconds } = page.statistics;
  const figures = [
    page.throughput && `throughput ${page.throughput}`,
    states ? counted(states, "state") : statesSearched && `${counted(statesSearched, "state")} searched`,
    transitions && counted(transitions, "transition"),
    page.controller &&
      `a controller of ${counted(page.controller.gates, "gate")} and ${counted(page.controller.registers, "register")}`,
    `${seconds.toFixed(2)} s`,
    page.stoppedBy && `stopped: ${page.stoppedBy}`,
  ];
  return html(
    "div",
    {
      class: `banner ${isWrong || fails ? "fails" : unknown || page.stoppedBy ? "unknown" : holds ? "holds" : ""}`,
      role: "status",
    },
    html(
      "strong",
      {},
      isWrong
        ? "No verdict"
        : verdicts || (page.stoppedBy ? "Undecided" : page.command === "check" ? "Nothing was proved" : "Done"),
    ),
    html("span", {}, figures.filter(Boolean).join(" · ")),
  );
}

export function diagnosticView(diagnostic: Diagnostic, setting: Setting, showRun?: () => void): HTMLElement {
  const place = diagnostic.location;
  return html(
    "p",
    { class: `message ${diagnostic.severity}` },
    html("b", {}, `${diagnostic.severity} ${diagnostic.code} `),
    place &&
      button(`${place.file}:${place.line}:${place.column}`, () => setting.showSource([place]), { class: "link code" }),
    ` ${diagnostic.message} `,
    diagnostic.trace && showRun && button("Show the run", showRun, { class: "link" }),
  );
}

/** The reason for a verdict; after a limit, with how far the search got and what to try. */
function reasonOf({ reason = "", searched, hint }: Result): string {
  const states = searched?.states === undefined ? "" : `, after ${counted(searched.states, "state")}`;
  const depth = searched?.depth === undefined ? "" : `, at depth ${searched.depth}`;
  return `${reason}${states}${depth}${hint === undefined ? "" : `; ${hint}`}`;
}

/** One trace, or of several the one that the reader picks. */
function tracesView(traces: Trace[], setting: Setting): HTMLElement {
  const [first] = traces;
  const shown = html("div", {}, first && traceView(first, setting));
  if (traces.length < 2) return shown;
  const options = traces.map((trace, index) =>
    html("option", {}, `${index + 1} of ${traces.length}: ${trace.explanation?.summary ?? ""}`),
  );
  const picker = html("select", { "aria-label": "Counterexample" }, ...options);
  picker.addEventListener("change", () => {
    const picked = traces[picker.selectedIndex];
    if (picked) shown.replaceChildren(traceView(picked, setting));
  });
  return html("div", {}, html("p", {}, picker), shown);
}

function verdicts(title: string, results: Result[], choose: (result: Result) => void): HTMLElement {
  const table = (some: Result[]) =>
    html(
      "table",
      { class: "verdicts" },
      ...some.map((result) =>
        html(
          "tr",
          {},
          html("td", {}, html("span", { class: `badge ${result.verdict}` }, result.verdict)),
          html(
            "td",
            {},
            button(result.name, () => choose(result), { class: "link" }),
          ),
          html(
            "td",
            {},
            html("span", { class: "code" }, result.text),
            result.reason !== undefined && html("div", { class: "quiet" }, reasonOf(result)),
          ),
          html("td", { class: "quiet" }, `${result.engine}${result.certified ? " ✓" : ""}`),
        ),
      ),
    );
  const [open, held] = [
    results.filter((result) => result.verdict !== "holds"),
    results.filter((result) => result.verdict === "holds"),
  ];
  return html(
    "section",
    {},
    html("h2", {}, title),
    ...(results.length <= longestList
      ? [table([...open, ...held])]
      : [
          table(open.slice(0, mostUnfolded)),
          open.length > mostUnfolded &&
            html(
              "details",
              {},
              html("summary", {}, `${open.length - mostUnfolded} more that fail or are unknown`),
              table(open.slice(mostUnfolded)),
            ),
          held.length > 0 &&
            html("details", { open: open.length === 0 }, html("summary", {}, `${held.length} that hold`), table(held)),
        ]),
  );
}

function listed(title: string, lines: string[] = []): HTMLElement | false {
  return lines.length > 0 && html("section", {}, html("h2", {}, title), html("pre", {}, lines.join("\n")));
}

/** All that one question brought out. The first counterexample is open. */
export function reportView(page: Page, setting: Setting): HTMLElement {
  const evidence = html("section", { class: "evidence" });
  function choose(result: Result): void {
    if (result.location) setting.showSource([result.location]);
    if (!result.trace && !result.formula) return;
    evidence.replaceChildren(
      html("h2", {}, `${result.name} ${result.verdict === "holds" ? "has this run" : "fails"}`),
      ...(result.formula
        ? [
            html(
              "p",
              {},
              "This is true of the first model and false of the second: ",
              html("code", {}, result.formula),
            ),
            formulaGraph(result.formula),
          ]
        : []),
      ...(result.trace ? [tracesView([result.trace, ...(result.furtherTraces ?? [])], setting)] : []),
    );
  }
  const showRun = ({ code, trace }: Diagnostic) =>
    trace && evidence.replaceChildren(html("h2", {}, `The run of ${code}`), traceView(trace, setting));
  const first = page.results.find((result) => result.verdict === "fails" && (result.trace ?? result.formula));
  if (first && !page.schedule) choose(first);
  else if (page.trace) evidence.append(html("h2", {}, "The run"), traceView(page.trace, setting));
  const [errors, warnings, notes] = ["error", "warning", "note"].map((severity) =>
    page.diagnostics
      .filter((own) => own.severity === severity)
      .map((own) => diagnosticView(own, setting, () => showRun(own))),
  );
  return html(
    "div",
    { class: "report" },
    banner(page),
    ...(errors ?? []),
    ...(first ? [] : (warnings ?? [])),
    page.results.length > 0 &&
      verdicts("Verdicts", page.results, (result) => {
        choose(result);
        evidence.scrollIntoView({ block: "nearest" });
      }),
    evidence,
    ...(first ? (warnings ?? []) : []),
    ...(page.schedule ? scheduleView(page.schedule, page.recoveries) : []),
    page.system && html("section", {}, html("h2", {}, "States and steps"), graph(page.system)),
    page.validation && verdicts(page.suggestions ? "With no controller" : "Validation", page.validation, choose),
    listed(
      "Values",
      page.values.map((value) => `${value.name} = ${value.value ?? "unknown"}    ${value.text}`),
    ),
    listed(
      "It suffices to control",
      page.suggestions?.map((set) => set.controllable.join(",") || "nothing"),
    ),
    listed("Winning states", page.winningStates),
    listed("Contract", page.contract?.split("\n")),
    notes?.[0] && html("details", {}, html("summary", {}, counted(notes.length, "note")), ...notes),
  );
}
