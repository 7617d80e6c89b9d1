// The model's text in a report: one file at a time, read-only, with the lines marked that a step or a verdict is about.

import { classes, html } from "../dom";
import type { Place, Source } from "../page";
import { virtualList } from "./virtual-list";

/** Marks some lines, and scrolls to the first. With a length, also highlights that many characters at its column. */
export type ShowSource = (places: Place[], length?: number) => void;

/** The pixels to keep in sight to the right of a highlight. */
const highlightMargin = 24;

export function sourceView(sources: Source[]): { element: HTMLElement; show: ShowSource } {
  let lines: string[] = [];
  let markedPlaces: Place[] = [];
  let highlightLength = 0;
  const filePicker = html(
    "select",
    { "aria-label": "File", onchange: () => open(filePicker.value) },
    ...sources.map((source) => html("option", {}, source.path)),
  );
  const list = virtualList("Source", () => lines.length, drawLine);

  function drawLine(index: number): HTMLElement {
    const lineNumber = index + 1;
    const text = lines[index] ?? "";
    const isMarked = markedPlaces.some((place) => place.line === lineNumber);
    const [first] = markedPlaces;
    const hasHighlight = first?.line === lineNumber && highlightLength > 0;
    return html(
      "div",
      { class: classes("row line", isMarked && "current") },
      html("span", { class: "number" }, String(lineNumber)),
      hasHighlight ? highlight(text, first.column - 1, highlightLength) : html("span", {}, text),
    );
  }

  function open(path: string, places: Place[] = [], length = 0): void {
    const source = sources.find((candidate) => candidate.path === path);
    if (!source) {
      return;
    }
    // With no places the call may come from the picker, whose value has changed already.
    const hasLinesOfFile = filePicker.value === path && places.length > 0 && lines.length > 0;
    if (!hasLinesOfFile) {
      lines = (source.text ?? "This file is binary, or too large to show.").split("\n");
    }
    filePicker.value = path;
    markedPlaces = places.filter((place) => place.file === path);
    highlightLength = length;
    list.reveal((markedPlaces[0]?.line ?? 1) - 1);
    scrollToHighlight(list.element);
  }

  open(filePicker.value);
  return {
    element: html("aside", { class: "source" }, filePicker, list.element),
    show: (places, length) => open(places[0]?.file ?? filePicker.value, places, length),
  };
}

function highlight(text: string, start: number, length: number): HTMLElement {
  const end = start + length;
  return html("span", {}, text.slice(0, start), html("mark", {}, text.slice(start, end)), text.slice(end));
}

/** Scrolls sideways until the end of the highlight is in sight, but never past its start. */
function scrollToHighlight(scroller: HTMLElement): void {
  const mark = scroller.querySelector("mark")?.getBoundingClientRect();
  if (!mark) {
    scroller.scrollLeft = 0;
    return;
  }
  const frame = scroller.getBoundingClientRect();
  scroller.scrollLeft += Math.min(mark.left - frame.left, mark.right - frame.right + highlightMargin);
}
