// Simulation step by step, and games against a synthesized strategy. The server is sent all the choices so far with
// each turn, so going back is just sending fewer.

import { button, type Child, html } from "../dom";
import type { Match, Page } from "../page";
import { diagnosticView } from "../views/report";
import { traceView, type ViewContext } from "../views/trace";
import type { RunRequest } from "./api";

/** Sends the command with some more fields to the server, and shows what `draw` makes of the answer. */
export type Ask = (fields: Partial<RunRequest>, draw: (page: Page) => HTMLElement) => void;

/** The value of each input that the user sets, by its name. */
type GameMove = Record<string, string>;

const randomStepCounts = [1, 20, 1000];

/** Shows the simulation after some choices, each the index of an option, and then some random steps. */
export function simulate(ask: Ask, context: ViewContext, choices: number[] = [], randomSteps = 0): void {
  const goTo = (newChoices: number[], random?: number) => simulate(ask, context, newChoices, random);
  ask({ mode: "step", moves: choices, random: randomSteps }, (page) =>
    turnView("Simulation", page, context, simulationControls(page, goTo)),
  );
}

/** Shows the game after some moves. The user plays the side that loses, against the other's winning strategy. */
export function play(ask: Ask, context: ViewContext, moves: GameMove[] = []): void {
  const goTo = (newMoves: GameMove[]) => play(ask, context, newMoves);
  ask({ mode: "play", moves }, (page) => {
    const { match } = page;
    if (!match) {
      return turnView("Game", page, context, []);
    }
    const title = match.isRealizable
      ? "You are the environment, against the controller"
      : "You are the controller, against the environment's winning strategy";
    return turnView(title, page, context, gameControls(match, moves, goTo));
  });
}

/** The controls, and below them the run so far, at its last step. */
function turnView(title: string, page: Page, context: ViewContext, controls: Child[]): HTMLElement {
  const problems = page.diagnostics.filter((diagnostic) => diagnostic.severity !== "note");
  return html(
    "div",
    { class: "report" },
    html("h2", {}, title),
    ...problems.map((diagnostic) => diagnosticView(diagnostic, context)),
    ...controls,
    page.trace && traceView(page.trace, context, page.trace.steps.length - 1),
  );
}

function simulationControls(page: Page, goTo: (choices: number[], randomSteps?: number) => void): Child[] {
  const taken = page.taken ?? [];
  const options = page.options ?? [];
  const isAtStart = taken.length === 0;
  const isAtEnd = options.length === 0;

  const toolbar = html(
    "div",
    { class: "bar" },
    button("Back", () => goTo(taken.slice(0, -1)), { disabled: isAtStart }),
    button("Restart", () => goTo([]), { disabled: isAtStart }),
    ...randomStepCounts.map((count) => button(`${count} at random`, () => goTo(taken, count), { disabled: isAtEnd })),
  );
  const failures = page.results.map((result) =>
    html("p", { class: "message error" }, html("b", {}, `${result.name} fails. `), result.text),
  );
  const optionList = html(
    "div",
    { class: "moves code", role: "group", "aria-label": "Possible moves" },
    ...options.map((option, index) => button(option, () => goTo([...taken, index]))),
  );
  return [toolbar, ...failures, !isAtEnd && optionList];
}

function gameControls(match: Match, moves: GameMove[], goTo: (moves: GameMove[]) => void): Child[] {
  // The server stops at a move that it does not accept.
  const accepted = moves.slice(0, match.played);
  const wasRefused = accepted.length < moves.length;
  const isAtStart = accepted.length === 0;

  const lastMove = moves.at(-1);
  const pickers = match.dials.map(({ name, values }) => valuePicker(name, values, lastMove?.[name]));
  const pickedMove = (): GameMove => Object.fromEntries(pickers.map((picker) => [picker.name, picker.value]));

  const inputs = pickers.map((picker) => html("label", {}, `${picker.name} `, picker));
  const toolbar = html(
    "div",
    { class: "bar" },
    button("Move", () => goTo([...accepted, pickedMove()]), { class: "primary", disabled: match.isOver }),
    button("Back", () => goTo(accepted.slice(0, -1)), { disabled: isAtStart }),
    button("Restart", () => goTo([]), { disabled: isAtStart }),
  );
  const tone = match.isOver || wasRefused ? "error" : "note";
  const remark = match.remark !== "" && html("p", { class: `message ${tone}`, role: "status" }, match.remark);
  return [html("div", { class: "dials code" }, ...inputs), toolbar, remark];
}

function valuePicker(name: string, values: string[], selected: string | undefined): HTMLSelectElement {
  return html("select", { name }, ...values.map((value) => html("option", { selected: value === selected }, value)));
}
