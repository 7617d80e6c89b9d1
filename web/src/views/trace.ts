// A trace with its explanation, the controls to step through it, and a tab for each view that suits it.

import { html, link } from "../dom";
import type { Explanation, Place, Trace } from "../page";
import { TraceCursor } from "../trace-cursor";
import { stateGraph } from "./graph";
import { sceneView } from "./scene";
import { sequenceChart } from "./sequence";
import type { ShowSource } from "./source";
import { stepper } from "./stepper";
import { traceTable } from "./table";
import { tabs } from "./tabs";
import { waveforms } from "./waveform";

/** What the views need from the page around them. */
export interface ViewContext {
  showSource: ShowSource;
  /** The SVG text of the model's picture, if it has one. */
  scene?: string;
  /** The file that a process algebra's values such as "line 12" refer to. */
  modelFile?: string;
  /** The tab that the user chose last, unless it was the first. The next trace opens with it. */
  preferredTab?: string;
}

export function traceView(trace: Trace, context: ViewContext, start?: number): HTMLElement {
  const cursor = new TraceCursor(trace, start);
  cursor.watch(() => showStepInSource(cursor, context));

  const views = viewsOf(cursor, context.scene);
  const [firstTab] = views.keys();
  function rememberTab(name: string): void {
    context.preferredTab = name === firstTab ? undefined : name;
  }

  return html(
    "div",
    { class: "trace", onkeydown: (event: KeyboardEvent) => moveByKey(cursor, event) },
    trace.explanation && explanationView(trace.explanation, cursor),
    notesView(cursor),
    stepper(cursor),
    tabs(views, context.preferredTab, rememberTab),
  );
}

/** The views that suit a trace, the most telling first. */
function viewsOf(cursor: TraceCursor, scene?: string): Map<string, () => HTMLElement> {
  const { graph, messages, shape } = cursor.trace;
  const views = new Map<string, () => HTMLElement>();
  if (scene !== undefined) {
    views.set("Picture", () => sceneView(cursor, scene));
  }
  if (graph) {
    views.set("Graph", () => stateGraph(graph));
  }
  if (messages) {
    views.set("Messages", () => sequenceChart(cursor));
  }
  if (shape === "signals") {
    views.set("Waveforms", () => waveforms(cursor));
  }
  views.set("Table", () => traceTable(cursor));
  if (shape === "statements") {
    views.set("Waveforms", () => waveforms(cursor));
  }
  return views;
}

function explanationView(explanation: Explanation, cursor: TraceCursor): HTMLElement {
  const linkToStep = (text: string, step: number) => link(text, () => cursor.goTo(step));
  const causes = explanation.causes.map((cause) => html("li", {}, linkToStep(cause.text, cause.step)));
  return html(
    "div",
    { class: "why" },
    html("p", {}, html("b", {}, "Why: "), linkToStep(explanation.summary, explanation.step)),
    html("ul", { class: "code" }, ...causes),
  );
}

/** Says where a lasso loops, and gives the trace's note. */
function notesView(cursor: TraceCursor): HTMLElement | undefined {
  const { loop, loopAction, note } = cursor.trace;
  if (loop === null) {
    return note ? html("p", { class: "quiet" }, note) : undefined;
  }
  const closing = loopAction ? `, closed by ${loopAction}` : "";
  const sentence = `Steps ${loop} to ${cursor.lastStep} repeat for ever${closing}. `;
  return html("p", { class: "quiet" }, html("span", { class: "looping" }, "↻ "), sentence, note);
}

function moveByKey(cursor: TraceCursor, event: KeyboardEvent): void {
  // The slider handles these keys itself.
  if (event.target instanceof HTMLInputElement) {
    return;
  }
  switch (event.key) {
    case "ArrowLeft":
      cursor.goTo(cursor.step - 1);
      break;
    case "ArrowRight":
      cursor.advance();
      break;
    case "Home":
      cursor.goTo(0);
      break;
    case "End":
      cursor.goTo(cursor.lastStep);
      break;
    default:
      return;
  }
  event.preventDefault();
}

function showStepInSource(cursor: TraceCursor, context: ViewContext): void {
  const { explanation } = cursor.trace;
  if (explanation?.location && explanation.step === cursor.step) {
    context.showSource([explanation.location], explanation.length);
  } else {
    context.showSource(placesOfStep(cursor, context.modelFile ?? ""));
  }
}

/** Where the current step is written: its statement, the variables that it changes, or the lines that it leads to. */
function placesOfStep(cursor: TraceCursor, modelFile: string): Place[] {
  const statement = cursor.trace.steps[cursor.step]?.location;
  if (statement) {
    return [statement];
  }
  // Every variable changes in the initial step, so marking them would say nothing.
  if (cursor.step === 0) {
    return [];
  }

  const places: Place[] = [];
  for (const { variable, value } of cursor.changesAt(cursor.step)) {
    if (variable.place) {
      places.push(variable.place);
    } else if (cursor.trace.shape === "actions") {
      places.push(...linesNamedIn(value).map((line) => ({ file: modelFile, line, column: 1 })));
    }
  }
  return places;
}

/** The state of a component in a process algebra starts with where it is, as in "line 12 or 15". */
function linesNamedIn(value: string | null): number[] {
  const numerals = value?.match(/(?<=^line [\d or]*)\b\d+/g) ?? [];
  return numerals.map(Number);
}
