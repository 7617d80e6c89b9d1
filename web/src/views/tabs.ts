import { button, html } from "../dom";

/** A row of tabs. Each panel is made when it is first shown, and kept. The arrow keys move between the tabs. */
export function tabs(
  makePanel: Map<string, () => HTMLElement>,
  initialName?: string,
  onchange?: (name: string) => void,
): HTMLElement {
  const names = [...makePanel.keys()];
  const panels = new Map<string, HTMLElement>();
  const panelHolder = html("div", { role: "tabpanel" });
  const buttons = names.map((name, index) =>
    button(name, () => show(index), { role: "tab", onkeydown: (event: KeyboardEvent) => moveByKey(event, index) }),
  );

  function moveByKey(event: KeyboardEvent, from: number): void {
    if (event.key !== "ArrowRight" && event.key !== "ArrowLeft") {
      return;
    }
    // A trace around the tabs would take the same key as a step.
    event.stopPropagation();
    const offset = event.key === "ArrowRight" ? 1 : -1;
    const to = (from + offset + names.length) % names.length;
    show(to);
    buttons[to]?.focus();
  }

  function show(chosen: number): void {
    const name = names[chosen] ?? "";
    const panel = panels.get(name) ?? makePanel.get(name)?.() ?? html("div");
    panels.set(name, panel);
    for (const [index, tab] of buttons.entries()) {
      tab.ariaSelected = String(index === chosen);
      tab.tabIndex = index === chosen ? 0 : -1;
    }
    panelHolder.replaceChildren(panel);
    onchange?.(name);
  }

  show(Math.max(0, names.indexOf(initialName ?? "")));
  return html("div", { class: "tabs" }, html("div", { role: "tablist" }, ...buttons), panelHolder);
}
