import { Graph, layout } from "@dagrejs/dagre";
import { html, shortened, svg } from "../dom";
import type { Edge } from "../page";

interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** States and steps, laid out from the top down. State 0 is the start. */
export function graph(edges: Edge[], nameOf: (state: number) => string = String): HTMLElement {
  const states = [...new Set([0, ...edges.flatMap((edge) => [edge.from, edge.to])])];
  const drawing = new Graph({ multigraph: true }).setGraph({ nodesep: 24, ranksep: 34, marginx: 16, marginy: 16 });
  states.forEach((state) =>
    drawing.setNode(String(state), { width: Math.max(30, 16 + 7.3 * nameOf(state).length), height: 30 }),
  );
  edges.forEach((edge, index) =>
    drawing.setEdge(
      String(edge.from),
      String(edge.to),
      { width: 7.3 * shortened(edge.action, 36).length, height: 14, labelpos: "c" },
      String(index),
    ),
  );
  layout(drawing);
  const { width, height } = drawing.graph() as Box;
  return html(
    "div",
    {
      class: "scroller graph",
      tabindex: 0,
      role: "img",
      "aria-label": `A graph of ${states.length} states and ${edges.length} steps`,
    },
    svg(
      "svg",
      { width, height },
      svg(
        "marker",
        { id: "tip", viewBox: "0 0 8 8", refX: 8, refY: 4, markerWidth: 7, markerHeight: 7, orient: "auto" },
        svg("path", { d: "M0 0L8 4L0 8Z" }),
      ),
      ...edges.flatMap((edge, index) => {
        const { x, y, points } = drawing.edge(String(edge.from), String(edge.to), String(index)) as Box & {
          points: Box[];
        };
        const curve = points.slice(1, -1).map((point, place) => {
          const next = points[place + 2] ?? point;
          return `Q${point.x} ${point.y} ${place + 3 === points.length ? `${next.x} ${next.y}` : `${(point.x + next.x) / 2} ${(point.y + next.y) / 2}`}`;
        });
        return [
          svg("path", {
            class: `arrow${edge.action === "tau" ? " lost" : ""}`,
            d: `M${points[0]?.x ?? 0} ${points[0]?.y ?? 0}${curve.join("")}`,
            "marker-end": "url(#tip)",
          }),
          edge.action !== "" &&
            svg(
              "text",
              { x, y: y + 4, "text-anchor": "middle", class: "label" },
              shortened(edge.action, 36),
              svg("title", {}, edge.action),
            ),
        ];
      }),
      ...states.flatMap((state) => {
        const box = drawing.node(String(state)) as Box;
        const kind = state === 0 ? "start" : edges.some((edge) => edge.from === state) ? "" : "end";
        return [
          svg("rect", {
            class: `state ${kind}`,
            x: box.x - box.width / 2,
            y: box.y - 15,
            width: box.width,
            height: 30,
            rx: 15,
          }),
          svg("text", { x: box.x, y: box.y + 4, "text-anchor": "middle" }, nameOf(state)),
        ];
      }),
    ),
  );
}

/** A distinguishing formula as a tree: each modality is an edge, and each connective a node. */
export function formulaGraph(formula: string): HTMLElement {
  const tokens =
    formula.match(/<(?:"[^"]*"|[^>])*>|\[(?:"[^"]*"|\[[^\]]*\]|[^\]])*\]|&&|\|\||[()!]|(?:mu|nu) \w+ ?\.|\w+/g) ?? [];
  const edges: Edge[] = [];
  const names = ["first model"];
  const node = (name: string, below: [string, number][]) => {
    const own = names.push(name) - 1;
    edges.push(...below.map(([action, to]) => ({ from: own, action, to })));
    return own;
  };
  function unary(): [string, number] {
    const token = tokens.shift() ?? "";
    if (token === "(") {
      const inner = binary("||");
      tokens.shift();
      return inner;
    }
    if (/^[<[]/.test(token)) {
      const [action, target] = unary();
      return [
        `${token.startsWith("<") ? "some" : "every"} ${token.slice(1, -1)}`,
        action === "" ? target : node("", [[action, target]]),
      ];
    }
    return ["", token === "!" ? node("not", [unary()]) : node(token, token.endsWith(".") ? [binary("||")] : [])];
  }
  function binary(symbol: string): [string, number] {
    const operands = [symbol === "||" ? binary("&&") : unary()];
    while (tokens[0] === symbol && tokens.shift()) operands.push(symbol === "||" ? binary("&&") : unary());
    return operands.length === 1 && operands[0] ? operands[0] : ["", node(symbol === "&&" ? "and" : "or", operands)];
  }
  const [action, to] = binary("||");
  return graph([{ from: 0, action, to }, ...edges], (state) => names[state] ?? "");
}
