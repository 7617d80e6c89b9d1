import { button, html } from "../dom";
import type { Page } from "../page";
import { diagnosticView } from "../views/report";
import { traceView, type Setting } from "../views/trace";
import type { Request } from "./api";

type Move = Record<string, string>;

/** Puts a question to the server, and shows what is made of the answer. */
export type Turn = (more: Partial<Request>, draw: (page: Page) => HTMLElement) => void;

function board(title: string, page: Page, setting: Setting, controls: (HTMLElement | false)[]): HTMLElement {
  return html(
    "div",
    { class: "report" },
    html("h2", {}, title),
    ...page.diagnostics.filter((own) => own.severity !== "note").map((own) => diagnosticView(own, setting)),
    ...controls,
    page.trace && traceView(page.trace, setting, page.trace.steps.length - 1),
  );
}

/** The step simulator. The server is sent all the choices each time, so to go back is to send fewer. */
export function simulate(turn: Turn, setting: Setting, moves: number[] = [], random = 0): void {
  turn({ mode: "step", moves, random }, (page) => {
    const [taken, options] = [page.taken ?? [], page.options ?? []];
    const go =
      (next: number[], more = 0) =>
      () =>
        simulate(turn, setting, next, more);
    return board("Simulation", page, setting, [
      html(
        "div",
        { class: "bar" },
        button("Back", go(taken.slice(0, -1)), { disabled: taken.length === 0 }),
        button("Restart", go([]), { disabled: taken.length === 0 }),
        ...[1, 20, 1000].map((count) =>
          button(`${count} at random`, go(taken, count), { disabled: options.length === 0 }),
        ),
      ),
      ...page.results.map((result) =>
        html("p", { class: "message error" }, html("b", {}, `${result.name} fails. `), result.text),
      ),
      options.length > 0 &&
        html(
          "div",
          { class: "moves code", role: "group", "aria-label": "Possible moves" },
          ...options.map((option, index) => button(option, go([...taken, index]))),
        ),
    ]);
  });
}

/** A game against the side that wins it. */
export function play(turn: Turn, setting: Setting, moves: Move[] = []): void {
  turn({ mode: "play", moves }, (page) => {
    const { match } = page;
    if (!match) return board("Game", page, setting, []);
    const taken = moves.slice(0, match.played);
    const dials = match.dials.map(({ name, values }) =>
      html(
        "select",
        { name },
        ...values.map((value) => html("option", { selected: value === moves.at(-1)?.[name] }, value)),
      ),
    );
    return board(
      match.isRealizable
        ? "You are the environment, against the controller"
        : "You are the controller, against the environment's winning strategy",
      page,
      setting,
      [
        html("div", { class: "dials code" }, ...dials.map((dial) => html("label", {}, `${dial.name} `, dial))),
        html(
          "div",
          { class: "bar" },
          button(
            "Move",
            () => play(turn, setting, [...taken, Object.fromEntries(dials.map((dial) => [dial.name, dial.value]))]),
            { class: "primary", disabled: match.isOver },
          ),
          button("Back", () => play(turn, setting, taken.slice(0, -1)), { disabled: taken.length === 0 }),
          button("Restart", () => play(turn, setting), { disabled: taken.length === 0 }),
        ),
        match.remark !== "" &&
          html(
            "p",
            { class: `message ${match.isOver || taken.length < moves.length ? "error" : "note"}`, role: "status" },
            match.remark,
          ),
      ],
    );
  });
}
