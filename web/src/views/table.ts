// A trace as a table: a row for each step with what changes in it, beside all the values at the current step.

import { classes, html } from "../dom";
import type { Change, TraceCursor, VariableHistory } from "../trace-cursor";
import { virtualList } from "./virtual-list";

const initialStepName = "start";
const mostActionCharacters = 40;
const mostChangesInRow = 40;

export function traceTable(cursor: TraceCursor): HTMLElement {
  const actionWidth = widthOfActions(cursor);
  const steps = virtualList(
    "Steps",
    () => cursor.length,
    (step) => drawStep(cursor, step, actionWidth),
  );

  let variables = cursor.shownVariables;
  const values = virtualList(
    "Values at this step",
    () => variables.length,
    (index) => drawValue(variables[index], cursor.step),
  );

  cursor.watch(() => {
    variables = cursor.shownVariables;
    steps.reveal(cursor.step);
    const firstChanged = variables.findIndex((variable) => variable.changesAt(cursor.step));
    values.reveal(Math.max(0, firstChanged));
  });
  return html("div", { class: "beside" }, steps.element, cursor.variables.length > 0 && values.element);
}

/** The width of the column of actions, in characters. */
function widthOfActions(cursor: TraceCursor): number {
  let widest = initialStepName.length;
  for (const step of cursor.trace.steps) {
    widest = Math.max(widest, step.action?.length ?? 0);
  }
  return Math.min(widest, mostActionCharacters);
}

function drawStep(cursor: TraceCursor, index: number, actionWidth: number): HTMLElement {
  const step = cursor.trace.steps[index];
  const hasStatements = cursor.trace.shape === "statements";
  const isShown = ({ variable, value }: Change) =>
    value !== null && (!cursor.showsOnlyCauses || cursor.causes.includes(variable));
  const changes = cursor.changesAt(index).filter(isShown).slice(0, mostChangesInRow);
  return html(
    "div",
    { class: classes("row", cursor.classesOf(index)), onclick: () => cursor.goTo(index) },
    html("span", { class: "number" }, String(index)),
    html("span", { class: "actor", style: `width: ${actionWidth}ch` }, index === 0 ? initialStepName : step?.action),
    hasStatements && html("span", { class: "statement", title: step?.statement }, step?.statement),
    step?.output !== undefined && html("q", {}, step.output),
    ...changes.map(drawChange),
  );
}

function drawChange({ variable, value }: Change): HTMLElement {
  return html("span", { class: "change" }, `${variable.name} = `, html("b", {}, value));
}

function drawValue(variable: VariableHistory | undefined, step: number): HTMLElement {
  if (!variable) {
    return html("div");
  }
  const value = variable.valueAt(step);
  const hasChanged = step > 0 && variable.changesAt(step);
  return html(
    "div",
    { class: classes("row value", hasChanged && "current") },
    html("span", { title: variable.name }, variable.name),
    html("b", { title: value ?? "" }, value),
  );
}
