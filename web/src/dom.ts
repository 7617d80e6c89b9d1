// Helpers that build DOM elements. The pages use no framework, and never parse a string as markup.

/** `false`, `null` and `undefined` are left out, so that `condition && html(...)` makes an optional child. */
export type Child = Node | string | false | null | undefined;

/** A function under a name such as `onclick` becomes a listener. `false` and `undefined` set no attribute. */
type Attributes = Record<string, string | number | boolean | undefined | ((event: never) => void)>;

function fill<T extends Element>(element: T, attributes: Attributes, children: Child[]): T {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") {
      element.addEventListener(name.slice("on".length), value as EventListener);
    } else if (value !== undefined && value !== false) {
      element.setAttribute(name, String(value));
    }
  }
  element.append(...children.filter((child) => typeof child === "string" || child instanceof Node));
  return element;
}

/** Makes an HTML element. A string among its children is always text. */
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

/** A button that looks like a link. */
export function link(label: string, onclick: () => void): HTMLButtonElement {
  return button(label, onclick, { class: "link" });
}

export function section(title: string, ...children: Child[]): HTMLElement {
  return html("section", {}, html("h2", {}, title), ...children);
}

/** The value of a `class` attribute, from names of which some may be `false`. */
export function classes(...names: (string | false)[]): string {
  return names.filter(Boolean).join(" ");
}
