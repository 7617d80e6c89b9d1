// A modal formula that distinguishes two models, drawn as a tree: each modality is an edge, and each connective a node.
// Interlock itself wrote the formula, so the parser checks for no errors.

import type { Edge } from "../page";
import { stateGraph } from "./graph";

/** A token is a whole modality, `<a>` or `[a]`, or a connective, a fixpoint's head such as `mu X.`, or a name. */
const tokenPattern = /<(?:"[^"]*"|[^>])*>|\[(?:"[^"]*"|\[[^\]]*\]|[^\]])*\]|&&|\|\||[()!]|(?:mu|nu) \w+ ?\.|\w+/g;

/** A subformula: its node, and the label of the edge that leads there, which is empty unless it is a modality. */
type Branch = Omit<Edge, "from">;

export function formulaTree(formula: string): HTMLElement {
  const tokens: string[] = formula.match(tokenPattern) ?? [];
  const root = 0;
  const nodeNames = ["first model"];
  const edges: Edge[] = [];

  function addNode(name: string, children: Branch[]): Branch {
    const node = nodeNames.length;
    nodeNames.push(name);
    edges.push(...children.map((child) => ({ from: node, ...child })));
    return { action: "", to: node };
  }

  function parseDisjunction(): Branch {
    return parseChain("||", "or", parseConjunction);
  }

  function parseConjunction(): Branch {
    return parseChain("&&", "and", parseUnary);
  }

  function parseChain(symbol: string, name: string, parseOperand: () => Branch): Branch {
    const first = parseOperand();
    const operands = [first];
    while (tokens[0] === symbol) {
      tokens.shift();
      operands.push(parseOperand());
    }
    return operands.length === 1 ? first : addNode(name, operands);
  }

  function parseUnary(): Branch {
    const token = tokens.shift() ?? "";
    if (token === "(") {
      const inner = parseDisjunction();
      tokens.shift();
      return inner;
    }
    if (token === "!") {
      return addNode("not", [parseUnary()]);
    }
    if (token.startsWith("<") || token.startsWith("[")) {
      return parseAfterModality(token);
    }
    const isFixpoint = token.endsWith(".");
    return addNode(token, isFixpoint ? [parseDisjunction()] : []);
  }

  function parseAfterModality(modality: string): Branch {
    const operand = parseUnary();
    // Two modalities in a row are two edges, and need a node between them.
    const target = operand.action === "" ? operand : addNode("", [operand]);
    const quantifier = modality.startsWith("<") ? "some" : "every";
    return { action: `${quantifier} ${modality.slice(1, -1)}`, to: target.to };
  }

  const whole = parseDisjunction();
  return stateGraph([{ from: root, ...whole }, ...edges], (node) => nodeNames[node] ?? "");
}
