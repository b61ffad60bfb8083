import { Operation as CODES } from "../generated/kernel-layouts.js";
import { kernel } from "../kernel/kernel.js";
import { call, type Expression, foldTree, isNumber, number, type Operation, OPERATIONS } from "./tree.js";

/** The kernel's number for an operation. */
export function codeOf(operation: Operation): number {
  return CODES[OPERATIONS[operation][1]];
}

/** Like `call`, but folds constants and drops steps that change nothing. It keeps 0 · x, which may be NaN. */
export function build(operation: Operation, ...operands: Expression[]): Expression {
  const [a, b = a, c = a] = operands;
  if (a.kind === "number" && b.kind === "number" && c.kind === "number") {
    return number(kernel().wasm.applyOperation(codeOf(operation), a.value, b.value, c.value));
  }
  if (operation === "if" && a.kind === "number") return a.value !== 0 ? b : c;
  if (operation === "negate" && a.kind === "call" && a.operation === "negate") return a.operands[0];
  if (operation === "+" && b.kind === "call" && b.operation === "negate") return call("-", a, b.operands[0]);
  if (operation === "^" && isNumber(b, 0)) return number(1);
  if ((operation === "+" || operation === "-") && isNumber(b, 0)) return a;
  if ((operation === "*" || operation === "/" || operation === "^") && isNumber(b, 1)) return a;
  if ((operation === "+" && isNumber(a, 0)) || (operation === "*" && isNumber(a, 1))) return b;
  return call(operation, ...operands);
}

/** A tree with its constants folded, and with trees in place of the variables that `replacements` names. */
export function simplify(tree: Expression, replacements?: ReadonlyMap<string, Expression>): Expression {
  return foldTree<Expression>(tree, (node, operands) => {
    if (node.kind === "call") return build(node.operation, ...operands);
    return (node.kind === "variable" && replacements?.get(node.name)) || node;
  });
}
