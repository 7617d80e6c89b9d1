import { button, html } from "../dom";
import type { Shelf } from "./api";

/** The files of a shelf by folder, with that of the open file unfolded. */
export function fileList(
  title: string,
  shelf: Shelf,
  paths: string[],
  current: string | undefined,
  open: (shelf: Shelf, path: string) => void,
): HTMLElement {
  const folders = new Map<string, string[]>();
  for (const path of paths) {
    const folder = path.slice(0, Math.max(0, path.lastIndexOf("/")));
    folders.set(folder, [...(folders.get(folder) ?? []), path]);
  }
  const entry = (path: string) =>
    button(path.slice(path.lastIndexOf("/") + 1), () => open(shelf, path), {
      class: "file",
      title: path,
      "aria-current": path === current,
    });
  return html(
    "section",
    { "aria-label": title },
    html("h2", {}, title),
    paths.length === 0 && html("p", { class: "quiet" }, "No models here yet."),
    ...[...folders].flatMap<HTMLElement>(([folder, own]) =>
      folder === ""
        ? own.map(entry)
        : [html("details", { open: own.includes(current ?? "") }, html("summary", {}, folder), ...own.map(entry))],
    ),
  );
}
