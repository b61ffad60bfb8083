// Recursive descent, with one method for each level of precedence, loosest first.
import { invalid, show, WasmonteError } from "../errors.js";
import { alternatives, suggestion } from "../validation/suggest.js";
import { CONSTANTS, FUNCTIONS } from "./functions.js";
import { mistake, type Token, tokenize } from "./tokens.js";
import { call, type Expression, number, type Operation, variable } from "./tree.js";

/** Characters in an expression. */
export const MAX_LENGTH = 20_000;
/** Levels of brackets, signs, exponents and conditionals. */
export const MAX_NESTING = 100;
const MOST_NAMES_LISTED = 8;

export interface Scope {
  /** The names that stay variables. They and the parameters hide constants of the same name. */
  variables: readonly string[];
  /** Names that the parser replaces by their numbers. */
  parameters?: Readonly<Record<string, number>>;
  /** What messages call the text, such as `"pdf"`. */
  field: string;
}

const COMPARISONS = ["<", "<=", ">", ">=", "==", "!="];
const BRACKETS = " Use round brackets.";
const HINTS: Readonly<Record<string, string>> = {
  "=": ' Write "==" to compare.',
  "|": ' Write abs(x) for |x|, and "or" between conditions.',
  "&": ' Write "and" between conditions.',
  "%": " Write a - b*floor(a/b) for a remainder.",
  "√": " Write sqrt(x).",
  ",": " Write decimals with a point: a comma only separates arguments.",
  ")": ' Check that each ")" has its "(", with a value before it.',
  "[": BRACKETS,
  "{": BRACKETS,
};

/** Scripts extend it with statements. */
export class Parser {
  private readonly variables: ReadonlySet<string>;
  private readonly parameters: ReadonlyMap<string, number>;
  protected index = 0;
  private nesting = 0;

  constructor(
    protected readonly source: string,
    private readonly scope: Scope,
    protected readonly tokens: readonly Token[] = tokenize(source),
  ) {
    this.variables = new Set(scope.variables);
    this.parameters = new Map(Object.entries(scope.parameters ?? {}));
  }

  parse(): Expression {
    const clash = [...this.parameters.keys()].find((name) => this.variables.has(name));
    if (clash !== undefined) {
      const message = `${show(clash)} is a variable of ${this.scope.field}, so it cannot be a parameter. Rename the parameter.`;
      throw new WasmonteError("invalid-argument", message, { field: "parameters" });
    }
    const tree = this.conditional();
    if (this.next.kind !== "end") throw this.unexpected("an operator");
    return tree;
  }

  protected conditional(): Expression {
    const condition = this.chain(["or"], () => this.chain(["and"], () => this.negation()));
    if (!this.take("?")) return condition;
    const then = this.nested(() => this.conditional());
    this.expect(":");
    return call(
      "if",
      condition,
      then,
      this.nested(() => this.conditional()),
    );
  }

  private negation(): Expression {
    return this.take("not")
      ? call(
          "==",
          this.nested(() => this.negation()),
          number(0),
        )
      : this.comparison();
  }

  /** `0 < x < 1` means what it does on paper. */
  private comparison(): Expression {
    let left = this.sum();
    let all: Expression | undefined;
    for (let symbol; (symbol = this.take(...COMPARISONS));) {
      const right = this.sum();
      const operands = symbol.startsWith(">") ? [right, left] : [left, right];
      const link = call(symbol.replace(">", "<") as Operation, ...operands);
      all = all ? call("and", all, link) : link;
      left = right;
    }
    return all ?? left;
  }

  protected sum(): Expression {
    return this.chain(["+", "-"], () => this.chain(["*", "/"], () => this.signed()));
  }

  private signed(): Expression {
    const sign = this.take("-", "+", "!");
    if (!sign) return this.power();
    const operand = this.nested(() => this.signed());
    if (sign === "+") return operand;
    if (sign === "!") return call("==", operand, number(0));
    return operand.kind === "number" ? number(-operand.value) : call("negate", operand);
  }

  private power(): Expression {
    const base = this.value();
    return this.take("^")
      ? call(
          "^",
          base,
          this.nested(() => this.signed()),
        )
      : base;
  }

  private value(): Expression {
    const token = this.next;
    if (this.take("(")) {
      const inner = this.nested(() => this.conditional());
      this.expect(")");
      return inner;
    }
    if (token.kind !== "number" && token.kind !== "name") throw this.unexpected('a number, a name or "("');
    this.index++;
    if (token.kind === "name") return this.take("(") ? this.application(token) : this.named(token);
    const value = Number(token.text);
    if (!Number.isFinite(value)) throw this.mistake(token, `${show(token.text)} is too large for a double`);
    return number(value);
  }

  protected named(token: Token): Expression {
    const name = token.text;
    if (this.variables.has(name)) return variable(name);
    const value = this.parameters.get(name) ?? CONSTANTS.get(name);
    if (value !== undefined) return number(value);
    if (FUNCTIONS.has(name)) throw this.mistake(token, `${name} has no arguments`, ` Write ${name}(...).`);
    const known = [...this.variables, ...this.parameters.keys()];
    const listed = known.length > MOST_NAMES_LISTED ? `one of "${known[0]}" to "${known.at(-1)}"` : alternatives(known);
    const remedy =
      this.next.text === "."
        ? " Write functions and constants with no prefix, as in exp(x) and pi."
        : suggestion(name, [...known, "pi", "Infinity"]) || ` Use ${listed || "a number"}, or make it a parameter.`;
    throw this.mistake(token, `unknown name ${show(name)}`, remedy);
  }

  protected application(token: Token): Expression {
    const name = token.text;
    const definition = FUNCTIONS.get(name);
    if (!definition) {
      const isValue = this.variables.has(name) || this.parameters.has(name) || CONSTANTS.has(name);
      const remedy = isValue ? ` Write ${name}*(...) to multiply.` : suggestion(name, [...FUNCTIONS.keys()]);
      throw this.mistake(token, `unknown function ${show(name)}`, remedy);
    }
    const operands: Expression[] = [];
    do operands.push(this.nested(() => this.conditional()));
    while (this.take(","));
    this.expect(")");
    const { arity } = definition;
    if (arity !== "many" && operands.length !== arity) {
      throw this.mistake(token, `${name} takes ${arity} argument${arity > 1 ? "s" : ""} but has ${operands.length}`);
    }
    return definition.expand(...operands);
  }

  /** Operands joined from left to right. */
  private chain(symbols: Operation[], operand: () => Expression): Expression {
    let left = operand();
    for (let symbol; (symbol = this.take(...symbols));) left = call(symbol, left, operand());
    return left;
  }

  protected nested<T>(part: () => T): T {
    if (++this.nesting > MAX_NESTING) throw this.tooDeep();
    const tree = part();
    this.nesting--;
    return tree;
  }

  protected tooDeep(): WasmonteError {
    const { field } = this.scope;
    const message = `${field} nests deeper than the limit of ${MAX_NESTING} levels at position ${this.next.start + 1}. Flatten it.`;
    return new WasmonteError("limit-exceeded", message, { field });
  }

  protected get next(): Token {
    return this.tokens[this.index];
  }

  /** Moves past the next token if it is one of `symbols`, and returns it. */
  protected take<Text extends string>(...symbols: Text[]): Text | undefined {
    if (!symbols.includes(this.next.text as Text)) return undefined;
    return this.tokens[this.index++].text as Text;
  }

  protected expect(symbol: string): void {
    if (!this.take(symbol)) throw this.unexpected(`"${symbol}"`);
  }

  protected unexpected(wanted: string): WasmonteError {
    const { kind, text } = this.next;
    if (kind === "end") return this.mistake(this.next, `expected ${wanted}`);
    const startsValue = kind !== "symbol" || text === "(";
    const remedy = startsValue ? ' Write "*" to multiply.' : HINTS[text];
    return this.mistake(this.next, `expected ${wanted} but found ${show(text)}`, remedy);
  }

  protected mistake(token: Token, problem: string, remedy?: string): WasmonteError {
    return mistake(this.source, token.start, this.scope.field, problem, remedy);
  }
}

/** The tree of a user's text, or an error that says where the mistake is. */
export function parseExpression(text: string, scope: Scope): Expression {
  if (typeof text !== "string") throw invalid(scope.field, text, "an expression in a string");
  if (text.length > MAX_LENGTH) {
    throw invalid(scope.field, text, `at most ${MAX_LENGTH} characters long`, "limit-exceeded");
  }
  return new Parser(text, scope).parse();
}
