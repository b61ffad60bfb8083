import { type Expression, foldTree, type Operation } from "./tree.js";

/** How tightly each operator binds. */
const PRECEDENCE: Partial<Record<Operation, number>> = {
  or: 1,
  and: 2,
  "<": 3,
  "<=": 3,
  "==": 3,
  "!=": 3,
  "+": 4,
  "-": 4,
  "*": 5,
  "/": 5,
  "^": 7,
};
const COMPARISON = 3;
const SUM = 4;
const SIGNED = 6;
const ATOM = 8;

interface Printed {
  text: string;
  precedence: number;
}

function atLeast(precedence: number, part: Printed): string {
  return part.precedence >= precedence ? part.text : `(${part.text})`;
}

function printNumber(value: number): Printed {
  if (Number.isNaN(value)) return { text: "(0/0)", precedence: ATOM };
  const negative = value < 0 || Object.is(value, -0);
  return { text: `${negative ? "-" : ""}${Math.abs(value)}`, precedence: negative ? SIGNED : ATOM };
}

function printNode(node: Expression, operands: Printed[]): Printed {
  if (node.kind === "number") return printNumber(node.value);
  if (node.kind === "variable") return { text: node.name, precedence: ATOM };
  const { operation } = node;
  const [a, b] = operands;
  if (operation === "negate") return { text: `-${atLeast(SIGNED, a)}`, precedence: SIGNED };
  const precedence = PRECEDENCE[operation];
  if (!precedence) return { text: `${operation}(${operands.map(({ text }) => text).join(", ")})`, precedence: ATOM };
  if (operation === "^") return { text: `${atLeast(ATOM, a)}^${atLeast(SIGNED, b)}`, precedence };
  const left = atLeast(precedence === COMPARISON ? SUM : precedence, a);
  const space = precedence <= SUM ? " " : "";
  return { text: `${left}${space}${operation}${space}${atLeast(precedence + 1, b)}`, precedence };
}

/** Text that parses to the same tree, with only the brackets that it needs. */
export function printExpression(tree: Expression): string {
  return foldTree(tree, printNode).text;
}
