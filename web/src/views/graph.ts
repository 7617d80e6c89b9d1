// A labelled transition system as a graph. The library dagre lays it out from the top down, and this file draws it.

import { Graph, layout } from "@dagrejs/dagre";
import { classes, html, svg } from "../dom";
import type { Edge } from "../page";
import { characterWidth, truncate } from "../text";

const initialState = 0;
const mostLabelCharacters = 36;

// Sizes in pixels.
const stateHeight = 30;
const statePadding = 16;
const labelHeight = 14;
/** How far the baseline of a centred text lies below its centre. */
const centreToBaseline = 4;

interface Point {
  x: number;
  y: number;
}

/** Where dagre has put a state. The point is its centre. */
interface Box extends Point {
  width: number;
  height: number;
}

/** Where dagre has put an edge. The point is the centre of its label. */
interface Route extends Point {
  points: Point[];
}

export function stateGraph(edges: Edge[], nameOf: (state: number) => string = String): HTMLElement {
  const states = [...new Set([initialState, ...edges.flatMap((edge) => [edge.from, edge.to])])];
  const { size, routeOf, boxOf } = layOut(states, edges, nameOf);
  const picture = svg(
    "svg",
    { width: size.width, height: size.height },
    arrowTip(),
    ...edges.flatMap((edge, index) => drawEdge(edge, routeOf(edge, index))),
    ...states.flatMap((state) => drawState(nameOf(state), kindOf(state, edges), boxOf(state))),
  );
  const description = `A graph of ${states.length} states and ${edges.length} steps`;
  return html("div", { class: "scroller graph", tabindex: 0, role: "img", "aria-label": description }, picture);
}

function layOut(states: number[], edges: Edge[], nameOf: (state: number) => string) {
  const graph = new Graph({ multigraph: true }).setGraph({ nodesep: 24, ranksep: 34, marginx: 16, marginy: 16 });
  for (const state of states) {
    const width = Math.max(stateHeight, statePadding + characterWidth * nameOf(state).length);
    graph.setNode(String(state), { width, height: stateHeight });
  }
  // An edge's index tells it from others between the same two states.
  for (const [index, edge] of edges.entries()) {
    const label = { width: characterWidth * labelOf(edge).length, height: labelHeight, labelpos: "c" };
    graph.setEdge(String(edge.from), String(edge.to), label, String(index));
  }
  layout(graph);
  return {
    size: graph.graph() as Box,
    routeOf: (edge: Edge, index: number) => graph.edge(String(edge.from), String(edge.to), String(index)) as Route,
    boxOf: (state: number) => graph.node(String(state)) as Box,
  };
}

function labelOf(edge: Edge): string {
  return truncate(edge.action, mostLabelCharacters);
}

/** The CSS class of the initial state, or of a state with no way out. */
function kindOf(state: number, edges: Edge[]): string {
  if (state === initialState) {
    return "start";
  }
  return edges.some((edge) => edge.from === state) ? "" : "end";
}

function arrowTip(): SVGElement {
  const marker = { id: "tip", viewBox: "0 0 8 8", refX: 8, refY: 4, markerWidth: 7, markerHeight: 7, orient: "auto" };
  return svg("marker", marker, svg("path", { d: "M0 0L8 4L0 8Z" }));
}

function drawEdge(edge: Edge, route: Route): SVGElement[] {
  const isInternal = edge.action === "tau";
  const arrow = svg("path", {
    class: classes("arrow", isInternal && "lost"),
    d: smoothPath(route.points),
    "marker-end": "url(#tip)",
  });
  if (edge.action === "") {
    return [arrow];
  }
  const position = { x: route.x, y: route.y + centreToBaseline, "text-anchor": "middle" };
  return [arrow, svg("text", { ...position, class: "label" }, labelOf(edge), svg("title", {}, edge.action))];
}

/** Each inner point is the control point of a quadratic curve. The curves meet halfway between those points. */
function smoothPath(points: Point[]): string {
  const [start = { x: 0, y: 0 }, ...rest] = points;
  let path = `M${start.x} ${start.y}`;
  for (const [index, control] of rest.entries()) {
    const next = rest[index + 1];
    if (next) {
      const end = next === rest.at(-1) ? next : { x: (control.x + next.x) / 2, y: (control.y + next.y) / 2 };
      path += `Q${control.x} ${control.y} ${end.x} ${end.y}`;
    }
  }
  return path;
}

function drawState(name: string, kind: string, { x, y, width }: Box): SVGElement[] {
  const radius = stateHeight / 2;
  return [
    svg("rect", { class: `state ${kind}`, x: x - width / 2, y: y - radius, width, height: stateHeight, rx: radius }),
    svg("text", { x, y: y + centreToBaseline, "text-anchor": "middle" }, name),
  ];
}
