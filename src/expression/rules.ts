import { parseExpression } from "./parse.js";
import { simplify } from "./simplify.js";
import type { Call, Expression } from "./tree.js";

const parsed = /* @__PURE__ */ new Map<string, Expression>();

/** The tree of one of the library's own rules about a call, which names the operands `a` and `b`, and the call `r`. */
export function applyRule(rule: string, node: Call): Expression {
  let tree = parsed.get(rule);
  if (!tree) parsed.set(rule, (tree = parseExpression(rule, { variables: ["a", "b", "r"], field: "rule" })));
  const [a, b] = node.operands;
  return simplify(tree, new Map(Object.entries({ a, b, r: node })));
}
