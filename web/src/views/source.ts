import { html } from "../dom";
import type { Place, Source } from "../page";
import { rows } from "./rows";

/** Lines to mark, of which the first is brought into sight. With a length, it is a part of that line that matters. */
export type ShowSource = (places: Place[], length?: number) => void;

/** The model's text, one file at a time. */
export function sourceView(sources: Source[]): { element: HTMLElement; show: ShowSource } {
  let [lines, marked, part] = [[] as string[], [] as Place[], 0];
  const files = html(
    "select",
    { "aria-label": "File", onchange: () => open(files.value, [], 0) },
    ...sources.map((source) => html("option", {}, source.path)),
  );
  const list = rows(
    "Source",
    () => lines.length,
    (index) => {
      const [text, place] = [lines[index] ?? "", marked.find((own) => own.line === index + 1)];
      const [from, to] = place && place === marked[0] ? [place.column - 1, place.column - 1 + part] : [0, 0];
      return html(
        "div",
        { class: `row line${place ? " current" : ""}` },
        html("span", { class: "number" }, String(index + 1)),
        html("span", {}, text.slice(0, from), to > from && html("mark", {}, text.slice(from, to)), text.slice(to)),
      );
    },
  );
  function open(path: string, places: Place[], length: number): void {
    const source = sources.find((own) => own.path === path);
    if (!source) return;
    if (files.value !== path || places.length === 0 || lines.length === 0)
      lines = (source.text ?? "This file is binary, or too large to show.").split("\n");
    [files.value, marked, part] = [path, places.filter((place) => place.file === path), length];
    list.reveal((marked[0]?.line ?? 1) - 1);
    const [mark, frame] = [
      list.element.querySelector("mark")?.getBoundingClientRect(),
      list.element.getBoundingClientRect(),
    ];
    list.element.scrollLeft += mark
      ? Math.min(mark.left - frame.left, mark.right - frame.right + 24)
      : -list.element.scrollLeft;
  }
  open(files.value, [], 0);
  return {
    element: html("aside", { class: "source" }, files, list.element),
    show: (places, length = 0) => open(places[0]?.file ?? files.value, places, length),
  };
}
