import { html } from "../dom";
import type { Run } from "../run";
import { rows } from "./rows";

/** A row for each step, with what changes in it, beside all the values at the current step. */
export function table(run: Run): HTMLElement {
  const hasStatements = run.trace.shape === "statements";
  const actorWidth = Math.min(
    40,
    run.trace.steps.reduce((widest, step) => Math.max(widest, step.action?.length ?? 0), "start".length),
  );
  const list = rows(
    "Steps",
    () => run.length,
    (index) => {
      const step = run.trace.steps[index];
      const changes = run
        .changesAt(index)
        .filter(([course, value]) => value !== null && (!run.isFolded || run.causes.includes(course)));
      return html(
        "div",
        { class: `row${run.marks(index)}`, onclick: () => run.go(index) },
        html("span", { class: "number" }, String(index)),
        html("span", { class: "actor", style: `width: ${actorWidth}ch` }, index === 0 ? "start" : step?.action),
        hasStatements && html("span", { class: "statement", title: step?.statement }, step?.statement),
        step?.output !== undefined && html("q", {}, step.output),
        ...changes
          .slice(0, 40)
          .map(([course, value]) => html("span", { class: "change" }, `${course.name} = `, html("b", {}, value))),
      );
    },
  );
  let shown = run.shown;
  const state = rows(
    "Values at this step",
    () => shown.length,
    (index) => {
      const course = shown[index];
      const isNew = run.step > 0 && course?.steps[course.indexAt(run.step)] === run.step;
      return html(
        "div",
        { class: `row value${isNew ? " current" : ""}` },
        html("span", { title: course?.name }, course?.name),
        html("b", { title: course?.at(run.step) ?? "" }, course?.at(run.step)),
      );
    },
  );
  run.watch(() => {
    shown = run.shown;
    list.reveal(run.step);
    state.reveal(
      Math.max(
        0,
        shown.findIndex((course) => course.steps[course.indexAt(run.step)] === run.step),
      ),
    );
  });
  return html("div", { class: "beside" }, list.element, run.courses.length > 0 && state.element);
}
