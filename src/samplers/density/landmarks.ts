// A formula often says where its features are: exp(-(x - 1000)^2) at 1000, and x > 3 at 3.
import { type Expression, foldTree, type Operation } from "../../expression/tree.js";

/** slope · x + intercept. */
type Line = readonly [slope: number, intercept: number];

const COMPARISONS: readonly Operation[] = ["<", "<=", "min", "max"];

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
