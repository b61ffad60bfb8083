// An expression as statements of another language.
import { WasmonteError } from "../../errors.js";
import { lower } from "../../expression/lower.js";
import { applyRule } from "../../expression/rules.js";
import { type Call, type Expression, foldTree, type Operation } from "../../expression/tree.js";

/** How a language writes arithmetic on doubles. In a template, `$0` and so on stand for the operands. */
export interface Syntax {
  language: string;
  finite(value: number): string;
  infinity: string;
  notANumber: string;
  temporary(index: number): string;
  /** The operators that give a truth value, where they differ from ours. */
  logic: Record<"!=" | "and" | "or", string>;
  /** The template for `$1` if `$0` holds, else `$2`. It and the next must need no brackets around them. */
  choice: string;
  functions: Partial<Record<Operation, string>>;
  /** Definitions, by name, to include if the code calls them. One may call those before it. */
  helpers?: Record<string, string>;
}

export interface WrittenFormula {
  helpers: string[];
  assignments: [name: string, value: string][];
  result: string;
}

/** What to write for an operation that a language lacks. */
const FALLBACKS: Partial<Record<Operation, string>> = {
  sign: "(a > 0) - (a < 0)",
  ceil: "-floor(-a)",
  // Kahan's forms, which cancel the rounding of exp(a) and of 1 + a.
  expm1: "abs(a) > 0.5 ? exp(a) - 1 : exp(a) == 1 ? a : (exp(a) - 1)*a/log(exp(a))",
  log1p: "abs(a) > 0.5 ? log(1 + a) : 1 + a == 1 ? a : log(1 + a)*a/((1 + a) - 1)",
  log2: "log(a)/log(2)",
  log10: "log(a)/log(10)",
  logAddExp: "a == b ? a + log(2) : max(a, b) + log1p(exp(-abs(a - b)))",
  asinh: "sign(a)*log1p(abs(a) + a^2/(1 + sqrt(1 + a^2)))",
  acosh: "log(a + sqrt(a^2 - 1))",
  atanh: "(log1p(a) - log1p(-a))/2",
  gamma: "(a < 0 and floor(a/2) != floor(a)/2 ? -1 : 1)*exp(logGamma(a))",
  erf: "abs(a) < 0.01 ? 2/sqrt(pi)*a*(1 - a^2/3 + a^4/10) : 1 - erfc(a)",
  normalCdf: "erfc(-a/sqrt(2))/2",
  logNormalCdf:
    "a > -30 ? log(normalCdf(a)) : log1p((3 - (15 - 105/a^2)/a^2)/a^4 - 1/a^2) - a^2/2 - log(-a*sqrt(2*pi))",
};

const [SUM, PRODUCT, ATOM] = [1, 2, 3];
const ARITHMETIC: Partial<Record<Operation, number>> = { "+": SUM, "-": SUM, "*": PRODUCT, "/": PRODUCT };
const TRUTHS: readonly Operation[] = ["<", "<=", "==", "!=", "and", "or"];
/** A longer part gets a name and a line of its own. */
const LONGEST_INLINED = 48;

interface Written {
  text: string;
  precedence: number;
  /** For a value that is 1 or 0, the condition behind it. */
  truth?: string;
}

/** Templates that call the function of the same name. */
export function sameNames(names: string, prefix = ""): Syntax["functions"] {
  return Object.fromEntries(
    names.split(" ").map((name) => [name, `${prefix}${name}(${/^(min|max|atan2)$/.test(name) ? "$0, $1" : "$0"})`]),
  );
}

function withFallbacks(tree: Expression, syntax: Syntax, known = new Map<Expression, Expression>()): Expression {
  const visit = (node: Expression, operands: Expression[]): Expression => {
    if (node.kind !== "call") return node;
    const { operation } = node;
    const rebuilt = { ...node, operands };
    const isBuiltIn = operation in ARITHMETIC || ["negate", "if", ...TRUTHS].includes(operation);
    known.set(rebuilt, rebuilt);
    if (isBuiltIn || operation in syntax.functions) return rebuilt;
    const rule = FALLBACKS[operation];
    if (rule) return withFallbacks(applyRule(rule, rebuilt), syntax, known);
    throw new WasmonteError("unsupported", `${syntax.language} has no ${operation}. Write the density without it.`);
  };
  return foldTree(tree, visit, known);
}

function writeNumber(value: number, syntax: Syntax): Written {
  const size = Math.abs(value);
  const text = size < Infinity ? syntax.finite(size) : size === Infinity ? syntax.infinity : syntax.notANumber;
  return value < 0 ? { text: `-${text}`, precedence: SUM } : { text, precedence: ATOM };
}

function writeCall({ operation }: Call, operands: Written[], syntax: Syntax): Written {
  const [a, b] = operands;
  const [zero, one] = [syntax.finite(0), syntax.finite(1)];
  const atLeast = (least: number, { text, precedence }: Written): string => (precedence >= least ? text : `(${text})`);
  const truthOf = ({ text, truth }: Written): string => truth ?? `${text} ${syntax.logic["!="]} ${zero}`;
  const fill = (template: string, ...texts: string[]): Written => ({
    text: template.replace(/\$(\d)/g, (_, index) => texts[index]),
    precedence: ATOM,
  });

  const template = syntax.functions[operation];
  if (template) return fill(template, ...operands.map(({ text }) => text));
  if (operation === "negate") return { text: `-${atLeast(PRODUCT, a)}`, precedence: SUM };
  if (operation === "if") return fill(syntax.choice, truthOf(a), b.text, operands[2].text);
  const precedence = ARITHMETIC[operation];
  if (precedence) return { text: `${atLeast(precedence, a)} ${operation} ${atLeast(precedence + 1, b)}`, precedence };
  const symbol = (syntax.logic as Record<string, string>)[operation] ?? operation;
  const isLogical = operation === "and" || operation === "or";
  const truth = isLogical ? `(${truthOf(a)}) ${symbol} (${truthOf(b)})` : `${a.text} ${symbol} ${b.text}`;
  return { ...fill(syntax.choice, truth, one, zero), truth };
}

function helpersFor(code: string, { helpers = {} }: Syntax): string[] {
  const needed: string[] = [];
  for (const [name, definition] of Object.entries(helpers).reverse()) {
    if ([code, ...needed].some((text) => new RegExp(`(?<![\\w.])${name}\\(`).test(text))) needed.unshift(definition);
  }
  return needed;
}

/** The steps that compute a tree in `x`. What is long or repeated is computed once, under a name. */
export function writeFormula(tree: Expression, syntax: Syntax): WrittenFormula {
  const { steps, results } = lower([withFallbacks(tree, syntax)]);
  const uses = new Map<Expression, number>();
  for (const step of steps) for (const operand of step.operands) uses.set(operand, (uses.get(operand) ?? 0) + 1);

  const assignments: WrittenFormula["assignments"] = [];
  const { text: result } = foldTree<Written>(results[0], (node, operands) => {
    if (node.kind === "number") return writeNumber(node.value, syntax);
    if (node.kind === "variable") return { text: "x", precedence: ATOM };
    const written = writeCall(node, operands, syntax);
    const isShort = (written.truth ?? written.text).length <= LONGEST_INLINED;
    if (node === results[0] || (uses.get(node) === 1 && isShort)) return written;
    const name = syntax.temporary(assignments.length + 1);
    assignments.push([name, written.text]);
    return { text: name, precedence: ATOM };
  });
  return { helpers: helpersFor([...assignments.flat(), result].join(" "), syntax), assignments, result };
}
