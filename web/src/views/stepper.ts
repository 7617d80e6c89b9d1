// The controls that move a trace's cursor: back, forward, play, and a slider.

import { button, html } from "../dom";
import type { TraceCursor } from "../trace-cursor";

// A short trace is played slowly enough to follow each step, and a long one fast enough to reach its end.
const longestShortTrace = 100;
const millisecondsPerStep = { short: 500, long: 30 };

export function stepper(cursor: TraceCursor): HTMLElement {
  const slider = html("input", {
    type: "range",
    min: 0,
    max: cursor.lastStep,
    "aria-label": "Step",
    oninput: () => cursor.goTo(slider.valueAsNumber),
  });
  const caption = html("output", { class: "code" });
  cursor.watch(() => {
    slider.valueAsNumber = cursor.step;
    caption.textContent = describeStep(cursor);
  });
  return html(
    "div",
    { class: "stepper" },
    button("◀", () => cursor.goTo(cursor.step - 1), { "aria-label": "Previous step" }),
    button("▶", () => cursor.advance(), { "aria-label": "Next step" }),
    playButton(cursor),
    slider,
    caption,
    cursor.causes.length > 0 && allVariablesSwitch(cursor),
  );
}

function describeStep(cursor: TraceCursor): string {
  const { steps, loop } = cursor.trace;
  const step = steps[cursor.step];
  let text = `step ${cursor.step} of ${cursor.lastStep}`;
  if (step?.action) {
    text += `: ${step.action}`;
  }
  if (step?.statement) {
    text += `  ${step.statement}`;
  }
  if (cursor.isAtEnd && loop !== null) {
    text += ` ↻ back to ${loop}`;
  }
  return text;
}

function playButton(cursor: TraceCursor): HTMLElement {
  let timer: number | undefined;
  const element = button("Play", () => (timer === undefined ? play() : pause()));

  function play(): void {
    if (cursor.isAtEnd) {
      cursor.goTo(0);
    }
    element.textContent = "Pause";
    const isLong = cursor.length > longestShortTrace;
    timer = setInterval(tick, isLong ? millisecondsPerStep.long : millisecondsPerStep.short);
  }

  function pause(): void {
    clearInterval(timer);
    timer = undefined;
    element.textContent = "Play";
  }

  /** A lasso plays for ever, so the timer must also stop when the view has left the page. */
  function tick(): void {
    const isFinished = cursor.isAtEnd && cursor.trace.loop === null;
    if (isFinished || !element.isConnected) {
      pause();
    } else {
      cursor.advance();
    }
  }

  return element;
}

function allVariablesSwitch(cursor: TraceCursor): HTMLElement {
  const checkbox = html("input", {
    type: "checkbox",
    checked: !cursor.showsOnlyCauses,
    onchange: () => cursor.showOnlyCauses(!checkbox.checked),
  });
  return html("label", {}, checkbox, ` all ${cursor.variables.length} variables`);
}
