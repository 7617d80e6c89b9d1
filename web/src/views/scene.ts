// A scene is an SVG picture that comes with a model. Attributes such as data-x="10 * position" tie its shapes to the
// variables, and this view moves them as the reader steps through a trace.

import { html, svg } from "../dom";
import type { TraceCursor } from "../trace-cursor";
import { compile, type Expression, type Value } from "./expression";

// The picture is as little trusted as the model, so only shapes and text are kept: nothing that could run or load.
const allowedElements = new Set("svg g rect circle ellipse line polyline polygon path text tspan title".split(" "));
const allowedAttributes =
  /^(viewBox|[cr]?[xy][12]?|d[xy]?|r|width|height|points|transform|(fill|stroke|font|text)(-[a-z]+)?|opacity)$/;

/** What an attribute `data-NAME` can animate. */
const animatedProperties = ["show", "text", "fill", "x", "y", "rotate"] as const;
type AnimatedProperty = (typeof animatedProperties)[number];

interface Binding {
  element: SVGElement;
  expressions: Map<AnimatedProperty, Expression>;
}

export function sceneView(cursor: TraceCursor, svgText: string): HTMLElement {
  const variables = new Map(cursor.variables.map((variable) => [variable.name, variable]));
  const lookup = (name: string) => variables.get(name)?.valueAt(cursor.step);
  try {
    const bindings: Binding[] = [];
    const picture = sanitize(parseSvg(svgText), bindings);
    cursor.watch(() => {
      for (const { element, expressions } of bindings) {
        animate(element, (property) => expressions.get(property)?.(lookup));
      }
    });
    return html("div", { class: "scene", role: "img", "aria-label": "The picture of the model" }, picture);
  } catch (error) {
    return html("p", { class: "message error" }, `The picture cannot be shown: ${(error as Error).message}.`);
  }
}

function parseSvg(text: string): Element {
  const parsed = new DOMParser().parseFromString(text, "image/svg+xml");
  if (parsed.documentElement.localName !== "svg" || parsed.querySelector("parsererror")) {
    throw new SyntaxError("it is not well-formed SVG");
  }
  return parsed.documentElement;
}

/** Copies what is allowed of an element, and adds the copies that are animated to a list. */
function sanitize(source: Element, bindings: Binding[]): SVGElement {
  const children: (SVGElement | string)[] = [];
  for (const child of source.childNodes) {
    if (child instanceof Element && allowedElements.has(child.localName)) {
      children.push(sanitize(child, bindings));
    } else if (child instanceof Text) {
      children.push(child.data);
    }
  }

  const attributes = [...source.attributes].filter(isAllowed).map(({ name, value }) => [name, value] as const);
  const element = svg(source.localName, Object.fromEntries(attributes), ...children);
  const expressions = compileExpressions(source);
  if (expressions.size > 0) {
    bindings.push({ element, expressions });
  }
  return element;
}

function isAllowed({ name, value }: Attr): boolean {
  // A backslash could spell "url" with a CSS escape.
  const mayLoad = /url|\\/i.test(value);
  return allowedAttributes.test(name) && !mayLoad;
}

function compileExpressions(source: Element): Map<AnimatedProperty, Expression> {
  const expressions = new Map<AnimatedProperty, Expression>();
  for (const property of animatedProperties) {
    const text = source.getAttribute(`data-${property}`);
    if (text !== null) {
      expressions.set(property, compile(text));
    }
  }
  return expressions;
}

function animate(element: SVGElement, evaluate: (property: AnimatedProperty) => Value | undefined): void {
  const show = evaluate("show");
  if (show !== undefined) {
    element.style.opacity = show === 0 ? "0" : "1";
  }

  const text = evaluate("text");
  if (text !== undefined) {
    element.textContent = String(text);
  }

  const fill = evaluate("fill");
  if (fill !== undefined) {
    const isColourName = /^\w+$/.test(String(fill));
    element.style.fill = isColourName ? String(fill) : "";
  }

  const x = evaluate("x");
  const y = evaluate("y");
  const rotate = evaluate("rotate");
  if (x !== undefined || y !== undefined || rotate !== undefined) {
    const translation = `translate(${Number(x ?? 0)}px, ${Number(y ?? 0)}px)`;
    element.style.transform = `${translation} rotate(${Number(rotate ?? 0)}deg)`;
  }
}
