// An expression as data. Nodes never change, so trees share them freely.

/** The primitive operations and how many operands each takes, in the order of `assembly/expression/operations.ts`. */
export const OPERATIONS = {
  copy: 1,
  "+": 2,
  "-": 2,
  "*": 2,
  "/": 2,
  negate: 1,
  "<": 2,
  "<=": 2,
  "==": 2,
  "!=": 2,
  and: 2,
  or: 2,
  if: 3,
  min: 2,
  max: 2,
  abs: 1,
  sign: 1,
  floor: 1,
  ceil: 1,
  sqrt: 1,
  "^": 2,
  exp: 1,
  expm1: 1,
  log: 1,
  log1p: 1,
  log2: 1,
  log10: 1,
  logAddExp: 2,
  sin: 1,
  cos: 1,
  tan: 1,
  asin: 1,
  acos: 1,
  atan: 1,
  atan2: 2,
  sinh: 1,
  cosh: 1,
  tanh: 1,
  asinh: 1,
  acosh: 1,
  atanh: 1,
  gamma: 1,
  logGamma: 1,
  digamma: 1,
  erf: 1,
  erfc: 1,
  normalCdf: 1,
  logNormalCdf: 1,
  normalQuantile: 1,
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
