// The list of files in the workbench's sidebar.

import { button, html } from "../dom";

/** Lists files by folder. Only the folder of the current file starts unfolded. */
export function fileList(
  title: string,
  paths: string[],
  currentPath: string | undefined,
  open: (path: string) => void,
): HTMLElement {
  function drawFile(path: string): HTMLElement {
    const name = path.slice(path.lastIndexOf("/") + 1);
    return button(name, () => open(path), { class: "file", title: path, "aria-current": path === currentPath });
  }

  const list = html("section", { "aria-label": title }, html("h2", {}, title));
  if (paths.length === 0) {
    list.append(html("p", { class: "quiet" }, "No models here yet."));
  }
  for (const [folder, files] of groupByFolder(paths)) {
    if (folder === "") {
      list.append(...files.map(drawFile));
    } else {
      const isOpen = files.includes(currentPath ?? "");
      list.append(html("details", { open: isOpen }, html("summary", {}, folder), ...files.map(drawFile)));
    }
  }
  return list;
}

function groupByFolder(paths: string[]): Map<string, string[]> {
  const folders = new Map<string, string[]>();
  for (const path of paths) {
    const folder = path.slice(0, Math.max(0, path.lastIndexOf("/")));
    const files = folders.get(folder) ?? [];
    files.push(path);
    folders.set(folder, files);
  }
  return folders;
}
