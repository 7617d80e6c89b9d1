import { button, html } from "../dom";
import type { Page } from "../page";
import { reportView } from "../views/report";
import type { ShowSource } from "../views/source";
import type { Setting } from "../views/trace";
import { type Request, run, type Shelf } from "./api";
import { play, simulate, type Turn } from "./playing";

/** The pane of answers. It has one question open at a time. */
export class Questions {
  private readonly progress = html("output", { class: "quiet" });
  private readonly working = html(
    "div",
    { class: "bar working", hidden: true },
    html("progress"),
    this.progress,
    button("Cancel", () => this.cancel(), { title: "Escape" }),
  );
  /** The verdicts of a check that is still running, or that was cancelled. */
  private readonly reached = html("div", { class: "reached" });
  private readonly answer = html(
    "div",
    {},
    html("p", { class: "quiet" }, "Open a model, and press Run or Ctrl+Enter. Unsaved changes count."),
  );
  readonly element = html("main", { "aria-label": "Answers" }, this.working, this.reached, this.answer);
  private open?: AbortController;

  constructor(private readonly showSource: ShowSource) {}

  ask(shelf: Shelf, request: Request): void {
    const setting: Setting = { showSource: this.showSource };
    const turn: Turn = (more, draw) =>
      void this.put(shelf, { ...request, ...more }, (page) => {
        [setting.scene, setting.model] = [page.scene, page.sources[0]?.path];
        return draw(page);
      });
    const [command, ...rest] = request.arguments;
    if (command === "simulate" && !rest.some((word) => /^--(steps|seed|replay)/.test(word))) {
      simulate(turn, setting);
      return;
    }
    turn({}, (page) => {
      const [report, verdict] = [
        reportView(page, setting),
        page.command === "synth" && !page.suggestions ? page.results[0]?.verdict : undefined,
      ];
      if (verdict === "holds" || verdict === "fails")
        report.firstChild?.appendChild(
          button(verdict === "holds" ? "Play against the controller" : "Play against the environment", () =>
            play(turn, setting),
          ),
        );
      return report;
    });
  }

  cancel(): void {
    if (this.working.hidden) return;
    this.open?.abort();
    const isPartlyDecided = this.reached.hasChildNodes();
    this.say(isPartlyDecided ? "Cancelled. The verdicts above stand." : "Cancelled. Nothing is decided.");
  }

  say(message: string): void {
    this.working.hidden = true;
    this.answer.replaceChildren(html("p", { class: "message warning", role: "alert" }, message));
  }

  private async put(shelf: Shelf, request: Request, draw: (page: Page) => HTMLElement): Promise<void> {
    this.open?.abort();
    const [own, started] = [(this.open = new AbortController()), performance.now()];
    [this.working.hidden, this.progress.textContent] = [false, "reading the model"];
    this.reached.replaceChildren();
    try {
      const page = await run(shelf, request, own.signal, ({ decided, total, bytes, activity, verdicts }) => {
        for (const { name, verdict } of verdicts) {
          this.reached.append(html("p", {}, html("span", { class: `badge ${verdict}` }, verdict), ` ${name}`));
        }
        this.progress.textContent = `${((performance.now() - started) / 1000).toFixed(1)} s, ${total > 0 ? `${decided} of ${total} decided, ` : ""}${Math.round(bytes / 2 ** 20)} MiB: ${activity}`;
      });
      // The controls are drawn anew, and the keyboard must not lose its place among them.
      const focused = this.answer.contains(document.activeElement) ? document.activeElement?.textContent : undefined;
      this.working.hidden = true;
      this.reached.replaceChildren();
      this.answer.replaceChildren(draw(page));
      const controls = [
        ...this.answer.querySelectorAll<HTMLElement>(".moves button, .primary:enabled, .bar button:enabled"),
      ];
      if (focused !== undefined)
        (
          controls.find((control) => control.textContent === focused) ??
          controls.find((control) => control.matches(".moves *, .primary")) ??
          controls[0]
        )?.focus();
    } catch (error) {
      if (!own.signal.aborted) this.say((error as Error).message);
    }
  }
}
