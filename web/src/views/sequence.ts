import { shortened, svg } from "../dom";
import type { Run } from "../run";
import { rowHeight, rows } from "./rows";

const margin = 96;

/** A message sequence chart, with a row for each message in the order of their arrival. */
export function sequence(run: Run): HTMLElement {
  const messages = (run.trace.messages ?? [])
    .map((message) => ({ ...message, at: message.receivedAt ?? message.sentAt }))
    .sort((one, other) => one.at - other.at);
  const actors = [...new Set(messages.flatMap((message) => [message.sender, message.receiver ?? message.sender]))];
  const pitch = Math.max(80, Math.min(190, 900 / actors.length));
  const width = margin + (actors.length + 1) * pitch;
  const xOf = (actor: string) => margin + (actors.indexOf(actor) + 0.5) * pitch;
  const lifelines = actors.map((actor) => `M${xOf(actor)} 0v${rowHeight}`).join("");
  const current = () => messages.findLastIndex((message) => message.at <= run.step);
  let marked = current();
  const heading = svg(
    "svg",
    { width, height: rowHeight },
    ...actors.map((actor) =>
      svg(
        "text",
        { x: xOf(actor), y: 16, "text-anchor": "middle" },
        shortened(actor, Math.floor(pitch / 7.3)),
        svg("title", {}, actor),
      ),
    ),
  );
  const list = rows(
    "Message sequence chart",
    () => messages.length,
    (index) => {
      const message = messages[index];
      if (!message) return svg("svg");
      const from = xOf(message.sender);
      const to =
        message.receiver === undefined || message.receiver === message.sender
          ? from + pitch / 2
          : xOf(message.receiver);
      const head = Math.sign(from - to) * 7;
      return svg(
        "svg",
        {
          width,
          height: rowHeight,
          class: `message${index === marked ? " current" : ""}${message.at > (run.trace.loop ?? Infinity) ? " looping" : ""}`,
          onclick: () => run.go(message.at),
        },
        svg("path", { class: "lifeline", d: lifelines }),
        svg(
          "text",
          { x: 8, y: 18, class: "quiet" },
          message.at - message.sentAt > 1 ? `${message.sentAt}–${message.at}` : String(message.at),
        ),
        svg("path", {
          class: `arrow${message.receiver === undefined ? " lost" : ""}`,
          d: `M${from} 19H${to}m${head} -3L${to} 19l${head} 3`,
        }),
        svg(
          "text",
          { x: Math.min(from, to) + 10, y: 14, class: "label" },
          `${message.channel} `,
          svg("tspan", { class: "quiet" }, message.text, message.receiver === undefined && " (never received)"),
        ),
      );
    },
    heading,
  );
  run.watch(() => list.reveal(Math.max(0, (marked = current()))));
  return list.element;
}
