// Random expressions, and a plain evaluator that shares nothing with the kernel.
import fc from "fast-check";
import { compileExpressions, parseExpression } from "../../src/expression/index.js";
import { call, number, OPERATIONS, variable } from "../../src/expression/tree.js";

export const parse = (text, parameters) => parseExpression(text, { variables: ["x", "y"], parameters, field: "value" });
export const valueOf = (tree, x = 0, y = 0) => compileExpressions(tree, ["x", "y"]).evaluate(x, y);

/** The operations whose results IEEE 754 fixes to the last bit. */
export const EXACT = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  negate: (a) => -a,
  "<": (a, b) => Number(a < b),
  "<=": (a, b) => Number(a <= b),
  "==": (a, b) => Number(a === b),
  "!=": (a, b) => Number(a !== b),
  and: (a, b) => Number(a !== 0 && b !== 0),
  or: (a, b) => Number(a !== 0 || b !== 0),
  if: (a, b, c) => (a !== 0 ? b : c),
  ...Object.fromEntries(["min", "max", "abs", "sign", "floor", "ceil", "sqrt"].map((name) => [name, Math[name]])),
};

export function reference(tree, values) {
  if (tree.kind !== "call") return tree.kind === "number" ? tree.value : values[tree.name];
  return EXACT[tree.operation](...tree.operands.map((operand) => reference(operand, values)));
}

export const EVERY_OPERATION = Object.keys(OPERATIONS).filter((operation) => operation !== "copy");

export function trees(operations, numbers = fc.constantFrom(1, 2, -1, 0.5, 3, -2.5)) {
  const leaves = fc.oneof(numbers.map(number), fc.constantFrom("x", "y").map(variable));
  const grow = (operands) =>
    fc.tuple(fc.constantFrom(...operations), operands, operands, operands).map(([operation, ...rest]) =>
      // The parser reads a minus before a number as part of it.
      operation === "negate" && rest[0].kind === "number"
        ? rest[0]
        : call(operation, ...rest.slice(0, OPERATIONS[operation][0])),
    );
  const shallow = fc.oneof(leaves, grow(leaves));
  return grow(fc.oneof(shallow, grow(shallow), grow(shallow)));
}
