// A message sequence chart: a lifeline for each process, and a row for each message in the order of their arrival.

import { classes, svg } from "../dom";
import { clamp } from "../numbers";
import type { Message } from "../page";
import { baseline, rowHeight, truncateToPixels } from "../text";
import type { TraceCursor } from "../trace-cursor";
import { virtualList } from "./virtual-list";

// Sizes in pixels. The lifelines share the preferred width, as far as the limits on their spacing allow.
const stepColumnWidth = 96;
const preferredWidth = 900;
const minSpacing = 80;
const maxSpacing = 190;
const arrowY = 19;
const arrowHeadLength = 7;

export function sequenceChart(cursor: TraceCursor): HTMLElement {
  const messages = (cursor.trace.messages ?? []).toSorted((first, second) => stepOf(first) - stepOf(second));
  const processes = [...new Set(messages.flatMap(({ sender, receiver }) => [sender, receiver ?? sender]))];
  const spacing = clamp(preferredWidth / processes.length, minSpacing, maxSpacing);
  const width = stepColumnWidth + (processes.length + 1) * spacing;
  const xOf = (process: string) => stepColumnWidth + (processes.indexOf(process) + 0.5) * spacing;
  const lifelines = processes.map((process) => `M${xOf(process)} 0v${rowHeight}`).join("");
  let currentRow = -1;

  function drawProcessName(process: string): SVGElement {
    const position = { x: xOf(process), y: baseline, "text-anchor": "middle" };
    return svg("text", position, truncateToPixels(process, spacing), svg("title", {}, process));
  }

  function drawRow(row: number): SVGElement {
    const message = messages[row];
    if (!message) {
      return svg("svg");
    }
    const { sender, receiver } = message;
    const step = stepOf(message);
    const isInLoop = step > (cursor.trace.loop ?? Infinity);
    const from = xOf(sender);
    // A message that reaches no other process gets a short arrow into the gap.
    const to = receiver === undefined || receiver === sender ? from + spacing / 2 : xOf(receiver);
    return svg(
      "svg",
      {
        width,
        height: rowHeight,
        class: classes("message", row === currentRow && "current", isInLoop && "looping"),
        onclick: () => cursor.goTo(step),
      },
      svg("path", { class: "lifeline", d: lifelines }),
      drawSteps(message),
      drawArrow(message, from, to),
      drawLabel(message, Math.min(from, to)),
    );
  }

  const heading = svg("svg", { width, height: rowHeight }, ...processes.map(drawProcessName));
  const list = virtualList("Message sequence chart", () => messages.length, drawRow, heading);
  cursor.watch(() => {
    currentRow = messages.findLastIndex((message) => stepOf(message) <= cursor.step);
    list.reveal(Math.max(0, currentRow));
  });
  return list.element;
}

/** The step at which a message is received or, if it never is, sent. */
function stepOf(message: Message): number {
  return message.receivedAt ?? message.sentAt;
}

function drawSteps(message: Message): SVGElement {
  const step = stepOf(message);
  const hasWaited = step - message.sentAt > 1;
  return svg("text", { x: 8, y: 18, class: "quiet" }, hasWaited ? `${message.sentAt}–${step}` : String(step));
}

function drawArrow(message: Message, from: number, to: number): SVGElement {
  const back = Math.sign(from - to) * arrowHeadLength;
  const shaft = `M${from} ${arrowY}H${to}`;
  const head = `m${back} -3L${to} ${arrowY}l${back} 3`;
  return svg("path", { class: classes("arrow", message.receiver === undefined && "lost"), d: shaft + head });
}

function drawLabel(message: Message, left: number): SVGElement {
  const content = svg("tspan", { class: "quiet" }, message.text, message.receiver === undefined && " (never received)");
  return svg("text", { x: left + 10, y: 14, class: "label" }, `${message.channel} `, content);
}
