// An expression as data. Nodes never change, so trees share them freely.

/** The primitive operations: how many operands each takes, and its name in `assembly/expression/operations.ts`. */
export const OPERATIONS = {
  copy: [1, "Copy"],
  "+": [2, "Add"],
  "-": [2, "Subtract"],
  "*": [2, "Multiply"],
  "/": [2, "Divide"],
  negate: [1, "Negate"],
  "<": [2, "Less"],
  "<=": [2, "LessOrEqual"],
  "==": [2, "Equal"],
  "!=": [2, "NotEqual"],
  and: [2, "And"],
  or: [2, "Or"],
  if: [3, "If"],
  min: [2, "Min"],
  max: [2, "Max"],
  abs: [1, "Abs"],
  sign: [1, "Sign"],
  floor: [1, "Floor"],
  ceil: [1, "Ceil"],
  sqrt: [1, "Sqrt"],
  "^": [2, "Pow"],
  exp: [1, "Exp"],
  expm1: [1, "Expm1"],
  log: [1, "Log"],
  log1p: [1, "Log1p"],
  log2: [1, "Log2"],
  log10: [1, "Log10"],
  logAddExp: [2, "LogAddExp"],
  sin: [1, "Sin"],
  cos: [1, "Cos"],
  tan: [1, "Tan"],
  asin: [1, "Asin"],
  acos: [1, "Acos"],
  atan: [1, "Atan"],
  atan2: [2, "Atan2"],
  sinh: [1, "Sinh"],
  cosh: [1, "Cosh"],
  tanh: [1, "Tanh"],
  asinh: [1, "Asinh"],
  acosh: [1, "Acosh"],
  atanh: [1, "Atanh"],
  gamma: [1, "Gamma"],
  logGamma: [1, "LogGamma"],
  digamma: [1, "Digamma"],
  erf: [1, "Erf"],
  erfc: [1, "Erfc"],
  normalCdf: [1, "NormalCdf"],
  logNormalCdf: [1, "LogNormalCdf"],
  normalQuantile: [1, "NormalQuantile"],
} as const;

export type Operation = keyof typeof OPERATIONS;

export interface Call {
  readonly kind: "call";
  readonly operation: Operation;
  readonly operands: readonly Expression[];
}

export type Expression =
  { readonly kind: "number"; readonly value: number } | { readonly kind: "variable"; readonly name: string } | Call;

export function number(value: number): Expression {
  return { kind: "number", value };
}

export function variable(name: string): Expression {
  return { kind: "variable", name };
}

export function call(operation: Operation, ...operands: Expression[]): Expression {
  return { kind: "call", operation, operands };
}

export function isNumber(tree: Expression, value: number): boolean {
  return tree.kind === "number" && tree.value === value;
}

/**
 * Gives each node a value made from its operands' values, and returns the root's. A shared node is visited once, also
 * across calls that pass the same `known`. There is no recursion: a long sum is a tree thousands deep.
 */
export function foldTree<T>(
  tree: Expression,
  visit: (node: Expression, operands: T[]) => T,
  known = new Map<Expression, T>(),
): T {
  const pending = [tree];
  while (pending.length > 0) {
    const height = pending.length;
    const node = pending[height - 1];
    const operands = node.kind === "call" ? node.operands : [];
    for (let i = operands.length - 1; i >= 0; i--) if (!known.has(operands[i])) pending.push(operands[i]);
    if (pending.length > height) continue;
    pending.pop();
    if (!known.has(node))
      known.set(
        node,
        visit(
          node,
          operands.map((operand) => known.get(operand) as T),
        ),
      );
  }
  return known.get(tree) as T;
}

/** The variables that a tree uses, in the order of their first use. */
export function freeVariables(tree: Expression): string[] {
  const names = new Set<string>();
  foldTree(tree, (node) => node.kind === "variable" && names.add(node.name));
  return [...names];
}
