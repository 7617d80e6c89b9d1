import { html, svg } from "../dom";
import type { Run } from "../run";
import { compile, type Expression } from "./expression";

const shapes = new Set("svg g rect circle ellipse line polyline polygon path text tspan title".split(" "));
const attributes =
  /^(viewBox|[cr]?[xy][12]?|d[xy]?|r|width|height|points|transform|(fill|stroke|font|text)(-[a-z]+)?|opacity)$/;
const bindings = ["show", "text", "fill", "x", "y", "rotate"] as const;

/** A copy with shapes and text alone: a picture comes with a model, and must not run or load anything. */
function copy(source: Element, bound: [SVGElement, Map<string, Expression>][]): SVGElement {
  const children = [...source.childNodes].map((child) =>
    child instanceof Element ? shapes.has(child.localName) && copy(child, bound) : child instanceof Text && child.data,
  );
  const kept = [...source.attributes].filter(({ name, value }) => attributes.test(name) && !/url|\\/i.test(value));
  const element = svg(source.localName, Object.fromEntries(kept.map(({ name, value }) => [name, value])), ...children);
  const own = new Map(
    bindings
      .filter((name) => source.hasAttribute(`data-${name}`))
      .map((name) => [name, compile(source.getAttribute(`data-${name}`) ?? "")]),
  );
  if (own.size > 0) bound.push([element, own]);
  return element;
}

/** The picture that stands beside the model, moved by the values at the current step. */
export function scene(run: Run, text: string): HTMLElement {
  const bound: [SVGElement, Map<string, Expression>][] = [];
  const parsed = new DOMParser().parseFromString(text, "image/svg+xml");
  const courses = new Map(run.courses.map((course) => [course.name, course]));
  try {
    if (parsed.documentElement.localName !== "svg" || parsed.querySelector("parsererror"))
      throw new SyntaxError("it is not well-formed SVG");
    const picture = copy(parsed.documentElement, bound);
    run.watch(() => {
      for (const [element, own] of bound) {
        const [show, words, fill, x, y, rotate] = bindings.map((name) =>
          own.get(name)?.((variable) => courses.get(variable)?.at(run.step)),
        );
        if (show !== undefined) element.style.opacity = show === 0 ? "0" : "1";
        if (words !== undefined) element.textContent = String(words);
        if (fill !== undefined) element.style.fill = /^\w+$/.test(String(fill)) ? String(fill) : "";
        if ((x ?? y ?? rotate) !== undefined)
          element.style.transform = `translate(${Number(x ?? 0)}px, ${Number(y ?? 0)}px) rotate(${Number(rotate ?? 0)}deg)`;
      }
    });
    return html("div", { class: "scene", role: "img", "aria-label": "The picture of the model" }, picture);
  } catch (error) {
    return html("p", { class: "message error" }, `The picture cannot be shown: ${(error as Error).message}.`);
  }
}
