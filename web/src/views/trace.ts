import { button, html, tabs } from "../dom";
import type { Place, Trace } from "../page";
import { Run } from "../run";
import { graph } from "./graph";
import { scene } from "./scene";
import { sequence } from "./sequence";
import type { ShowSource } from "./source";
import { table } from "./table";
import { waveform } from "./waveform";

export interface Setting {
  showSource: ShowSource;
  scene?: string;
  /** The file whose lines the components of a process algebra are at. */
  model?: string;
  /** The view that the user chose last. */
  view?: string;
}

function explanation(run: Run): HTMLElement | undefined {
  const why = run.trace.explanation;
  return (
    why &&
    html(
      "div",
      { class: "why" },
      html(
        "p",
        {},
        html("b", {}, "Why: "),
        button(why.summary, () => run.go(why.step), { class: "link" }),
      ),
      html(
        "ul",
        { class: "code" },
        ...why.causes.map((cause) =>
          html(
            "li",
            {},
            button(cause.text, () => run.go(cause.step), { class: "link" }),
          ),
        ),
      ),
    )
  );
}

function stepper(run: Run): HTMLElement {
  const slider = html("input", {
    type: "range",
    min: 0,
    max: run.length - 1,
    "aria-label": "Step",
    oninput: () => run.go(slider.valueAsNumber),
  });
  const caption = html("output", { class: "code" });
  let timer: number | undefined;
  function stop(): void {
    clearInterval(timer);
    [timer, play.textContent] = [undefined, "Play"];
  }
  const play = button("Play", () => {
    if (timer !== undefined) {
      stop();
      return;
    }
    if (run.step === run.length - 1) run.go(0);
    play.textContent = "Pause";
    timer = setInterval(
      () => (!play.isConnected || (run.step === run.length - 1 && run.trace.loop === null) ? stop() : run.advance()),
      run.length > 100 ? 30 : 500,
    );
  });
  const unfold = html("input", {
    type: "checkbox",
    checked: !run.isFolded,
    onchange: () => {
      run.isFolded = !unfold.checked;
      run.go(run.step);
    },
  });
  run.watch(() => {
    const step = run.trace.steps[run.step];
    const ending = run.step === run.length - 1 && run.trace.loop !== null ? ` ↻ back to ${run.trace.loop}` : "";
    slider.valueAsNumber = run.step;
    caption.textContent = `step ${run.step} of ${run.length - 1}${step?.action ? `: ${step.action}` : ""}${step?.statement ? `  ${step.statement}` : ""}${ending}`;
  });
  return html(
    "div",
    { class: "stepper" },
    button("◀", () => run.go(run.step - 1), { "aria-label": "Previous step" }),
    button("▶", () => run.advance(), { "aria-label": "Next step" }),
    play,
    slider,
    caption,
    run.causes.length > 0 && html("label", {}, unfold, ` all ${run.courses.length} variables`),
  );
}

/** Where a step is written: its statement, the variables that it changes, or the lines that it leads to. */
function placesOf(run: Run, model = ""): Place[] {
  const written = run.trace.steps[run.step]?.location;
  const reached = (value: string | null) =>
    (run.trace.shape === "actions" ? (value?.match(/(?<=^line [\d or]*)\b\d+/g) ?? []) : []).map((line) => ({
      file: model,
      line: Number(line),
      column: 1,
    }));
  return written
    ? [written]
    : run.step === 0
      ? []
      : run.changesAt(run.step).flatMap(([course, value]) => course.place ?? reached(value));
}

/** A trace in each form that suits it, with one step that all follow. */
export function traceView(trace: Trace, setting: Setting, start?: number): HTMLElement {
  const run = new Run(trace, start);
  const views = new Map<string, () => HTMLElement>();
  const { scene: picture } = setting;
  if (picture !== undefined) views.set("Picture", () => scene(run, picture));
  if (trace.graph) views.set("Graph", () => graph(trace.graph ?? []));
  if (trace.messages) views.set("Messages", () => sequence(run));
  if (trace.shape === "signals") views.set("Waveforms", () => waveform(run));
  views.set("Table", () => table(run));
  if (trace.shape === "statements") views.set("Waveforms", () => waveform(run));
  run.watch(() => {
    const why = trace.explanation;
    if (why?.location && why.step === run.step) setting.showSource([why.location], why.length);
    else setting.showSource(placesOf(run, setting.model));
  });
  const moves = new Map([
    ["ArrowLeft", () => run.go(run.step - 1)],
    ["ArrowRight", () => run.advance()],
    ["Home", () => run.go(0)],
    ["End", () => run.go(Infinity)],
  ]);
  function onkeydown(event: KeyboardEvent): void {
    const move = event.target instanceof HTMLInputElement ? undefined : moves.get(event.key);
    if (move) event.preventDefault();
    move?.();
  }
  const loop =
    trace.loop === null
      ? ""
      : `Steps ${trace.loop} to ${run.length - 1} repeat for ever${trace.loopAction ? `, closed by ${trace.loopAction}` : ""}. `;
  return html(
    "div",
    { class: "trace", onkeydown },
    explanation(run),
    (loop || trace.note) &&
      html("p", { class: "quiet" }, loop && html("span", { class: "looping" }, "↻ "), loop, trace.note),
    stepper(run),
    tabs(views, setting.view, (name) => (setting.view = name === [...views.keys()][0] ? undefined : name)),
  );
}
