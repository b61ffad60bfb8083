// A formula often says where its features are: exp(-(x - 1000)^2) at 1000, and x > 3 at 3.
import { compileExpressions, differentiate } from "../../expression/index.js";
import { type Expression, foldTree, type Operation } from "../../expression/tree.js";
import { bisect } from "../../numerics/bisect.js";
import { resultsAt, signChanges } from "./ladder.js";

/** slope · x + intercept. */
type Line = readonly [slope: number, intercept: number];

const COMPARISONS: readonly Operation[] = ["<", "<=", "min", "max"];
const SUMS: readonly Operation[] = ["+", "-"];
const CROSSING: readonly Operation[] = [...SUMS, "sin", "cos", "log"];
const MAX_ZEROS = 200;

function combine(operation: Operation, a?: Line, b?: Line): Line | undefined {
  if (a && operation === "negate") return [-a[0], -a[1]];
  if (!a || !b) return undefined;
  if (operation === "+") return [a[0] + b[0], a[1] + b[1]];
  if (operation === "-") return [a[0] - b[0], a[1] - b[1]];
  if (operation === "*" && (a[0] === 0 || b[0] === 0)) return [a[0] * b[1] + a[1] * b[0], a[1] * b[1]];
  return operation === "/" && b[0] === 0 ? [a[0] / b[1], a[1] / b[1]] : undefined;
}

/** Where a linear part of a tree in one variable is zero, or two compared ones meet, and half way between such points. */
export function landmarksOf(tree: Expression): number[] {
  const roots = new Set<number>();
  foldTree<Line | undefined>(tree, (node, [a, b]) => {
    if (node.kind !== "call") return node.kind === "number" ? [0, node.value] : [1, 0];
    const compares = COMPARISONS.includes(node.operation);
    const line = combine(compares ? "-" : node.operation, a, b);
    if (line && Number.isFinite(line[1] / line[0])) roots.add(-line[1] / line[0]);
    return compares ? undefined : line;
  });
  const sorted = [...roots].sort((a, b) => a - b);
  return sorted.flatMap((root, i) => (i === 0 ? [root] : [sorted[i - 1] / 2 + root / 2, root]));
}

/** The nonlinear operands that may change sign. A bump such as exp(−1e4·(x² − 50)²) can fit between two probes, but x² − 50 cannot hide its zero. */
export function innerParts(tree: Expression, variable: string): Expression[] {
  const parts: Expression[] = [];
  foldTree(tree, (node) => node.kind === "call" && !SUMS.includes(node.operation) && parts.push(...node.operands));
  return parts.filter(
    (part) =>
      part.kind === "call" && CROSSING.includes(part.operation) && differentiate(part, variable).kind !== "number",
  );
}

/** Up to 200 points at which any of `parts` changes sign between two neighbours among the rising `probes`. */
export function zerosOf(parts: readonly Expression[], variable: string, probes: Float64Array): number[] {
  const zeros: number[] = [];
  for (const part of parts) {
    const program = compileExpressions(part, [variable]);
    for (const { from, to, sign } of signChanges(probes, resultsAt(program, 1, probes)[0])) {
      // Zero is examined anyway, and bisection takes a thousand steps to reach it.
      if (from * to > 0 && zeros.length < MAX_ZEROS)
        zeros.push(bisect(from, to, (x) => sign * program.evaluate(x) > 0)[0]);
    }
  }
  return zeros;
}
