type Child = Node | string | false | null | undefined;
type Attributes = Record<string, string | number | boolean | undefined | ((event: never) => void)>;

function fill<T extends Element>(element: T, attributes: Attributes, children: Child[]): T {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice("on".length), value as EventListener);
    else if (value !== undefined && value !== false) element.setAttribute(name, String(value));
  }
  element.append(...children.filter((child) => typeof child === "string" || child instanceof Node));
  return element;
}

/** An element. A string among its children is always text. */
export function html<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(label: string, onclick: () => void, attributes: Attributes = {}): HTMLButtonElement {
  return html("button", { type: "button", onclick, ...attributes }, label);
}

export function range(from: number, to: number): number[] {
  return Array.from({ length: Math.max(0, to - from) }, (_, index) => from + index);
}

export function shortened(text: string, length: number): string {
  return text.length <= length ? text : length < 2 ? "" : `${text.slice(0, length - 1)}…`;
}

export function counted(count: number | string, noun: string): string {
  return `${BigInt(count).toLocaleString("en")} ${noun}${String(count) === "1" ? "" : "s"}`;
}

/** One of six colours, always the same for one text. */
export function hue(text: string): string {
  return `hue${range(0, text.length).reduce((sum, index) => (sum * 7 + text.charCodeAt(index)) % 6007, 0) % 6}`;
}

/** The system's theme, until the user chooses the other. */
export function themeSwitch(): HTMLElement {
  const root = document.documentElement.style;
  const isDark = () =>
    root.colorScheme ? root.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  return button("◐", () => (root.colorScheme = isDark() ? "light" : "dark"), {
    "aria-label": "Switch between light and dark",
    title: "Light or dark",
  });
}

/** Tabs whose panels are made when they are first shown. */
export function tabs(
  panels: Map<string, () => HTMLElement>,
  first?: string,
  onchange?: (name: string) => void,
): HTMLElement {
  const made = new Map<string, HTMLElement>();
  const holder = html("div", { role: "tabpanel" });
  const names = [...panels.keys()];
  const heads = names.map((name, index) =>
    button(name, () => show(index), {
      role: "tab",
      onkeydown: (event: KeyboardEvent) => {
        const offset = { ArrowRight: 1, ArrowLeft: names.length - 1 }[event.key];
        if (offset === undefined) return;
        event.stopPropagation();
        show((index + offset) % names.length);
        heads[(index + offset) % names.length]?.focus();
      },
    }),
  );
  function show(chosen: number): void {
    const name = names[chosen] ?? "";
    const panel = made.get(name) ?? panels.get(name)?.() ?? html("div");
    made.set(name, panel);
    heads.forEach((head, index) => {
      head.ariaSelected = String(index === chosen);
      head.tabIndex = index === chosen ? 0 : -1;
    });
    holder.replaceChildren(panel);
    onchange?.(name);
  }
  show(Math.max(0, names.indexOf(first ?? "")));
  return html("div", { class: "tabs" }, html("div", { role: "tablist" }, ...heads), holder);
}
