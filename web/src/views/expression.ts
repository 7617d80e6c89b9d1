// The expressions that animate a scene: C's operators on the values of a trace. A name that is no variable stands for
// itself, so that `state == busy` works. An expression is compiled to closures, and never passed to `eval`.

/** As in C, a Boolean is the number 0 or 1. */
export type Value = number | string;
type Lookup = (variable: string) => string | null | undefined;
export type Expression = (lookup: Lookup) => Value;
type BinaryOperator = (left: Value, right: Value) => Value | boolean;

/** A name may have fields and constant indices, as in `cell.arm[1]` or `lines(3)`. */
const tokenPattern = /[A-Za-z_](?:[\w.#$]|\[\d+\]|\(\d+\))*|[\d.]+|[=!<>]=|&&|\|\||\S/g;

/** How the modelling languages write truth values. */
const truthValues = new Map([
  ["TRUE", 1],
  ["true", 1],
  ["'1'", 1],
  ["FALSE", 0],
  ["false", 0],
  ["'0'", 0],
]);

/** The binary operators by precedence, the loosest first. */
const operatorLevels: Map<string, BinaryOperator>[] = [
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

/** @throws SyntaxError if the text is no expression. */
export function compile(source: string): Expression {
  return new Parser(source).parseAll();
}

function toValue(text: string): Value {
  const isNumeral = /^-?[\d.]+$/.test(text);
  return isNumeral ? Number(text) : (truthValues.get(text) ?? text);
}

class Parser {
  private readonly tokens: string[];

  constructor(private readonly source: string) {
    this.tokens = source.match(tokenPattern) ?? [];
  }

  parseAll(): Expression {
    const expression = this.parseConditional();
    if (this.tokens.length > 0) {
      throw this.syntaxError();
    }
    return expression;
  }

  private parseConditional(): Expression {
    const condition = this.parseBinary(0);
    if (!this.accept("?")) {
      return condition;
    }
    const then = this.parseConditional();
    this.expect(":");
    const otherwise = this.parseConditional();
    return (lookup) => (condition(lookup) !== 0 ? then(lookup) : otherwise(lookup));
  }

  private parseBinary(level: number): Expression {
    const operators = operatorLevels[level];
    if (!operators) {
      return this.parseUnary();
    }
    let expression = this.parseBinary(level + 1);
    for (;;) {
      const operator = operators.get(this.tokens[0] ?? "");
      if (!operator) {
        return expression;
      }
      this.tokens.shift();
      const left = expression;
      const right = this.parseBinary(level + 1);
      expression = (lookup) => Number(operator(left(lookup), right(lookup)));
    }
  }

  private parseUnary(): Expression {
    if (this.accept("!")) {
      const operand = this.parseUnary();
      return (lookup) => Number(operand(lookup) === 0);
    }
    if (this.accept("-")) {
      const operand = this.parseUnary();
      return (lookup) => -Number(operand(lookup));
    }
    if (this.accept("(")) {
      const inner = this.parseConditional();
      this.expect(")");
      return inner;
    }
    const nameOrNumber = this.tokens.shift() ?? "";
    if (!/^[\w.]/.test(nameOrNumber)) {
      throw this.syntaxError();
    }
    return (lookup) => toValue(lookup(nameOrNumber) ?? nameOrNumber);
  }

  private accept(token: string): boolean {
    if (this.tokens[0] !== token) {
      return false;
    }
    this.tokens.shift();
    return true;
  }

  private expect(token: string): void {
    if (!this.accept(token)) {
      throw this.syntaxError();
    }
  }

  private syntaxError(): SyntaxError {
    return new SyntaxError(`'${this.source}' is no expression`);
  }
}
