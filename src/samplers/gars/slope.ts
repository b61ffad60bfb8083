// The slope of 1/(1 + exp(200·x)) is 0·∞ from x = 3.6 on. That NaN would hide the shape of whatever is added to it.
import { build, differentiate, type Expression } from "../../expression/index.js";
import { foldTree, number, type Operation } from "../../expression/tree.js";

const OVERFLOWING: readonly Operation[] = ["exp", "expm1", "sinh", "cosh"];
const PASSING: readonly Operation[] = ["+", "-", "negate", "if"];

function mayOverflow(tree: Expression): boolean {
  return foldTree<boolean>(
    tree,
    (node, inner) => node.kind === "call" && (OVERFLOWING.includes(node.operation) || inner.includes(true)),
  );
}

/** The derivative, in which a part that is finite although something inside it overflows has levelled off. */
export function slopeOf(tree: Expression, variable: string): Expression {
  return differentiate(tree, variable, (part, slope) => {
    if (PASSING.includes(part.operation) || !part.operands.some(mayOverflow)) return slope;
    const isNumber = build("<=", build("abs", slope), number(Infinity));
    const isFinite = build("<", build("abs", part), number(Infinity));
    return build("if", build("<", isNumber, isFinite), number(0), slope);
  });
}
