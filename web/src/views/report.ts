// The whole answer to one command. The report page and the workbench both show it.

import { button, html, link, section } from "../dom";
import type { Diagnostic, Page, Result, Trace } from "../page";
import { countOf } from "../text";
import { banner } from "./banner";
import { controlSections } from "./control";
import { formulaTree } from "./formula";
import { stateGraph } from "./graph";
import { scheduleSections } from "./schedule";
import { traceView, type ViewContext } from "./trace";
import { verdictsSection } from "./verdicts";

export function reportView(page: Page, context: ViewContext): HTMLElement {
  // One counterexample or run is shown at a time, in this section. At first it is that of the first failure.
  const evidence = html("section", { class: "evidence" });

  function showResult(result: Result): void {
    if (result.location) {
      context.showSource([result.location]);
    }
    if (hasEvidence(result)) {
      evidence.replaceChildren(...evidenceOf(result, context));
    }
  }

  function showAndScrollTo(result: Result): void {
    showResult(result);
    evidence.scrollIntoView({ block: "nearest" });
  }

  function showRun(title: string, trace: Trace | undefined): void {
    if (trace) {
      evidence.replaceChildren(html("h2", {}, title), traceView(trace, context));
    }
  }

  function diagnosticsOf(severity: Diagnostic["severity"]): HTMLElement[] {
    const diagnostics = page.diagnostics.filter((diagnostic) => diagnostic.severity === severity);
    return diagnostics.map((diagnostic) =>
      diagnosticView(diagnostic, context, () => showRun(`The run of ${diagnostic.code}`, diagnostic.trace)),
    );
  }

  const firstFailure = page.results.find((result) => result.verdict === "fails" && hasEvidence(result));
  if (firstFailure && !page.schedule) {
    showResult(firstFailure);
  } else {
    showRun("The run", page.trace);
  }

  // Warnings come before the verdicts, unless they would push a counterexample out of sight.
  const warnings = diagnosticsOf("warning");
  const notes = diagnosticsOf("note");
  const validationTitle = page.isUncontrolled ? "With no controller" : "Validation";
  const staysFolded = page.rules !== undefined;
  return html(
    "div",
    { class: "report" },
    banner(page),
    ...diagnosticsOf("error"),
    ...(firstFailure ? [] : warnings),
    page.results.length > 0 && verdictsSection("Verdicts", page.results, showAndScrollTo, { staysFolded }),
    evidence,
    ...(firstFailure ? warnings : []),
    ...controlSections(page, context.showSource),
    ...(page.schedule ? scheduleSections(page.schedule, page.recoveries) : []),
    page.system && section("States and steps", stateGraph(page.system)),
    page.validation && verdictsSection(validationTitle, page.validation, showAndScrollTo, { areWarnings: true }),
    ...textSections(page),
    notes.length > 0 && html("details", {}, html("summary", {}, countOf(notes.length, "note")), ...notes),
  );
}

export function diagnosticView(diagnostic: Diagnostic, context: ViewContext, showRun?: () => void): HTMLElement {
  const { severity, code, location, message, trace } = diagnostic;
  const linkToSource =
    location &&
    button(`${location.file}:${location.line}:${location.column}`, () => context.showSource([location]), {
      class: "link code",
    });
  return html(
    "p",
    { class: `message ${severity}` },
    html("b", {}, `${severity} ${code} `),
    linkToSource,
    ` ${message} `,
    trace && showRun && link("Show the run", showRun),
  );
}

function hasEvidence(result: Result): boolean {
  return Boolean(result.trace ?? result.formula);
}

/** A heading, and the distinguishing formula or the traces of a result. */
function evidenceOf(result: Result, context: ViewContext): HTMLElement[] {
  const outcome = result.verdict === "holds" ? "has this run" : "fails";
  const elements: HTMLElement[] = [html("h2", {}, `${result.name} ${outcome}`)];
  if (result.formula) {
    const caption = "This is true of the first model and false of the second: ";
    elements.push(html("p", {}, caption, html("code", {}, result.formula)), formulaTree(result.formula));
  }
  if (result.trace) {
    elements.push(tracePicker(result.trace, result.furtherTraces ?? [], context));
  }
  return elements;
}

/** One trace, and if there are more, a list from which the reader picks another. */
function tracePicker(first: Trace, others: Trace[], context: ViewContext): HTMLElement {
  const shown = html("div", {}, traceView(first, context));
  if (others.length === 0) {
    return shown;
  }

  const traces = [first, ...others];
  const options = traces.map((trace, index) =>
    html("option", {}, `${index + 1} of ${traces.length}: ${trace.explanation?.summary ?? ""}`),
  );
  const picker = html("select", { "aria-label": "Counterexample" }, ...options);
  picker.addEventListener("change", () => {
    const picked = traces[picker.selectedIndex];
    if (picked) {
      shown.replaceChildren(traceView(picked, context));
    }
  });
  return html("div", {}, html("p", {}, picker), shown);
}

/** The parts of an answer that are plain lines of text. Those with no lines are left out. */
function textSections(page: Page): (HTMLElement | false)[] {
  const textSection = (title: string, lines: string[] = []) =>
    lines.length > 0 && section(title, html("pre", {}, lines.join("\n")));

  const values = page.values.map(({ name, value, text }) => `${name} = ${value ?? "unknown"}    ${text}`);
  const inputSets = page.suggestions?.map(({ controllable }) => controllable.join(",") || "nothing");
  return [
    textSection("Values", values),
    textSection("It suffices to control", inputSets),
    textSection("Winning states", page.winningStates),
    textSection("Contract", page.contract?.split("\n")),
  ];
}
