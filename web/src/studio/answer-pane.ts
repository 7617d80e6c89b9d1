// The pane on the right of the workbench. It runs one command at a time, and shows its progress and then its answer.

import { button, html } from "../dom";
import type { Page } from "../page";
import { reportView } from "../views/report";
import type { ShowSource } from "../views/source";
import type { ViewContext } from "../views/trace";
import { verdictBadge } from "../views/verdicts";
import { type Progress, run, type RunRequest, type Workspace } from "./api";
import { type Ask, play, simulate } from "./interactive";

export class AnswerPane {
  private readonly progressText = html("output", { class: "quiet" });
  /** It is shown while a command runs. */
  private readonly progressBar = html(
    "div",
    { class: "bar working", hidden: true },
    html("progress"),
    this.progressText,
    button("Cancel", () => this.cancel(), { title: "Escape" }),
  );
  /** The verdicts of a check that is still running, or that was cancelled. */
  private readonly verdictsSoFar = html("div", { class: "reached" });
  private readonly answer = html(
    "div",
    {},
    html("p", { class: "quiet" }, "Open a model, and press Run or Ctrl+Enter. Unsaved changes count."),
  );
  readonly element = html("main", { "aria-label": "Answers" }, this.progressBar, this.verdictsSoFar, this.answer);
  private latestRequest?: AbortController;

  constructor(private readonly showSource: ShowSource) {}

  /** Runs a command, in place of the one that is running. */
  start(workspace: Workspace, request: RunRequest): void {
    const context: ViewContext = { showSource: this.showSource };
    const ask: Ask = (fields, draw) => {
      void this.runAndShow(workspace, { ...request, ...fields }, (page) => {
        context.scene = page.scene;
        context.modelFile = page.sources[0]?.path;
        return draw(page);
      });
    };

    if (isInteractiveSimulation(request.arguments)) {
      simulate(ask, context);
    } else {
      ask({}, (page) => reportWithGame(page, context, ask));
    }
  }

  cancel(): void {
    const isRunning = !this.progressBar.hidden;
    if (!isRunning) {
      return;
    }
    this.latestRequest?.abort();
    const isPartlyDecided = this.verdictsSoFar.hasChildNodes();
    this.showWarning(isPartlyDecided ? "Cancelled. The verdicts above stand." : "Cancelled. Nothing is decided.");
  }

  showWarning(message: string): void {
    this.progressBar.hidden = true;
    this.answer.replaceChildren(html("p", { class: "message warning", role: "alert" }, message));
  }

  private async runAndShow(
    workspace: Workspace,
    request: RunRequest,
    draw: (page: Page) => HTMLElement,
  ): Promise<void> {
    this.latestRequest?.abort();
    this.latestRequest = new AbortController();
    const { signal } = this.latestRequest;
    const startTime = performance.now();
    this.progressBar.hidden = false;
    this.progressText.textContent = "reading the model";
    this.verdictsSoFar.replaceChildren();
    try {
      const page = await run(workspace, request, signal, (progress) => this.showProgress(progress, startTime));
      this.progressBar.hidden = true;
      this.verdictsSoFar.replaceChildren();
      this.replaceAnswer(draw(page));
    } catch (error) {
      if (!signal.aborted) {
        this.showWarning((error as Error).message);
      }
    }
  }

  private showProgress({ decided, total, bytes, activity, verdicts }: Progress, startTime: number): void {
    for (const { name, verdict } of verdicts) {
      this.verdictsSoFar.append(html("p", {}, verdictBadge(verdict), ` ${name}`));
    }
    const seconds = (performance.now() - startTime) / 1000;
    const tally = total > 0 ? `${decided} of ${total} decided, ` : "";
    const mebibytes = Math.round(bytes / 2 ** 20);
    this.progressText.textContent = `${seconds.toFixed(1)} s, ${tally}${mebibytes} MiB: ${activity}`;
  }

  /** Each turn of a simulation or a game makes its controls anew, and the keyboard's focus must stay among them. */
  private replaceAnswer(answer: HTMLElement): void {
    const hadFocus = this.answer.contains(document.activeElement);
    const focusedLabel = document.activeElement?.textContent;
    this.answer.replaceChildren(answer);
    if (!hadFocus) {
      return;
    }
    const controls = [...answer.querySelectorAll<HTMLElement>(".moves button, .primary:enabled, .bar button:enabled")];
    const sameControl = controls.find((control) => control.textContent === focusedLabel);
    const firstMove = controls.find((control) => control.matches(".moves *, .primary"));
    (sameControl ?? firstMove ?? controls[0])?.focus();
  }
}

/** A simulation is interactive unless an option says how it is to run. */
function isInteractiveSimulation([command, ...rest]: string[]): boolean {
  return command === "simulate" && !rest.some((word) => /^--(steps|seed|replay)/.test(word));
}

/** The report. If a synthesis has decided its game, the banner also offers to play against the winner. */
function reportWithGame(page: Page, context: ViewContext, ask: Ask): HTMLElement {
  const report = reportView(page, context);
  const verdict = page.results[0]?.verdict;
  if (page.canPlay && (verdict === "holds" || verdict === "fails")) {
    const label = verdict === "holds" ? "Play against the controller" : "Play against the environment";
    report.querySelector(".banner")?.append(button(label, () => play(ask, context)));
  }
  return report;
}
