// A formula that drops to zero at a point has either been told to, or has run out of the range of doubles.
import { build } from "../../expression/simplify.js";
import { type Expression, foldTree, number, type Operation } from "../../expression/tree.js";

const STEPS: readonly Operation[] = ["<", "<=", "==", "!=", "and", "or", "sign", "floor", "ceil"];

/** The branch that each piecewise part of a tree in one variable takes at `x`. */
function branchesAt(tree: Expression, x: number): number[] {
  const branches: number[] = [];
  foldTree<number>(tree, (node, operands) => {
    if (node.kind !== "call") return node.kind === "number" ? node.value : x;
    const { operation } = node;
    const { value } = build(operation, ...operands.map(number)) as { value: number };
    const [a, b] = operands;
    if (STEPS.includes(operation)) branches.push(value);
    if (operation === "if" || operation === "abs" || operation === "atan2") branches.push(Math.sign(a));
    if (operation === "min" || operation === "max") branches.push(Math.sign(a - b));
    return value;
  });
  return branches;
}

/** Whether a tree takes another branch at one point than at the other. */
export function branchesBetween(tree: Expression, first: number, second: number): boolean {
  const others = branchesAt(tree, second);
  return branchesAt(tree, first).some((branch, i) => !Object.is(branch, others[i]));
}
