/** The expressions of a picture: C's operators on the values of a trace. A name that is no variable stands for itself. */

type Value = number | string;
type Lookup = (name: string) => string | null | undefined;
export type Expression = (lookup: Lookup) => Value;

const truths = new Map([
  ["TRUE", 1],
  ["true", 1],
  ["'1'", 1],
  ["FALSE", 0],
  ["false", 0],
  ["'0'", 0],
]);
const operators: Map<string, (left: Value, right: Value) => Value | boolean>[] = [
  new Map([["||", (a, b) => a !== 0 || b !== 0]]),
  new Map([["&&", (a, b) => a !== 0 && b !== 0]]),
  new Map([
    ["==", (a, b) => a === b],
    ["!=", (a, b) => a !== b],
    ["<", (a, b) => a < b],
    ["<=", (a, b) => a <= b],
    [">", (a, b) => a > b],
    [">=", (a, b) => a >= b],
  ]),
  new Map([
    ["+", (a, b) => Number(a) + Number(b)],
    ["-", (a, b) => Number(a) - Number(b)],
  ]),
  new Map([
    ["*", (a, b) => Number(a) * Number(b)],
    ["/", (a, b) => Number(a) / Number(b)],
    ["%", (a, b) => Number(a) % Number(b)],
  ]),
];

function valueOf(text: string): Value {
  return truths.get(text) ?? (/^-?[\d.]+$/.test(text) ? Number(text) : text);
}

export function compile(source: string): Expression {
  const tokens = source.match(/[A-Za-z_](?:[\w.#$]|\[\d+\]|\(\d+\))*|[\d.]+|[=!<>]=|&&|\|\||\S/g) ?? [];
  const accept = (token: string) => tokens[0] === token && tokens.shift() !== undefined;
  function expect(token: string | undefined): void {
    if (tokens.shift() !== token) throw new SyntaxError(`'${source}' is no expression`);
  }
  function primary(): Expression {
    const token = tokens.shift() ?? "";
    if (token === "!" || token === "-") {
      const operand = primary();
      return (lookup) => (token === "-" ? -Number(operand(lookup)) : Number(operand(lookup) === 0));
    }
    if (token === "(") {
      const inner = conditional();
      expect(")");
      return inner;
    }
    if (!/^[\w.]/.test(token)) throw new SyntaxError(`'${source}' is no expression`);
    return (lookup) => valueOf(lookup(token) ?? token);
  }
  function binary(level: number): Expression {
    let whole = level === operators.length ? primary() : binary(level + 1);
    for (let apply; (apply = operators[level]?.get(tokens[0] ?? "")) && tokens.shift();) {
      const [left, right, operator] = [whole, binary(level + 1), apply];
      whole = (lookup) => Number(operator(left(lookup), right(lookup)));
    }
    return whole;
  }
  function conditional(): Expression {
    const test = binary(0);
    if (!accept("?")) return test;
    const then = conditional();
    expect(":");
    const otherwise = conditional();
    return (lookup) => (test(lookup) !== 0 ? then : otherwise)(lookup);
  }
  const whole = conditional();
  expect(undefined);
  return whole;
}
