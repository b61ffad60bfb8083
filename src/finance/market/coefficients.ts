// A user's expressions as the coefficients of a model. The time is `t`.
import {
  build,
  type Expression,
  number,
  parseExpression,
  printExpression,
  type Scope,
  simplify,
  variable,
} from "../../expression/index.js";
import { foldTree } from "../../expression/tree.js";

/** Whether a tree is zero by its form, as `volatility * S` is once the volatility is 0. */
export function isZeroTree(tree: Expression): boolean {
  return foldTree<boolean>(tree, (node, zeros) => {
    if (node.kind !== "call") return node.kind === "number" && node.value === 0;
    if (node.operation === "*") return zeros.includes(true);
    if (node.operation === "/") return zeros[0];
    return ["+", "-", "negate", "abs", "sqrt"].includes(node.operation) && !zeros.includes(false);
  });
}

/** The text of a coefficient as it is seen `by` years from now. */
export function agedText(text: string, scope: Scope, by: number): string {
  const later = new Map([["t", build("+", variable("t"), number(by))]]);
  return printExpression(simplify(parseExpression(text, scope), later));
}
