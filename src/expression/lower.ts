// Trees as a straight line of steps: what both the kernel's program and generated source code are made from.
import { build } from "./simplify.js";
import { call, type Call, type Expression, foldTree, number } from "./tree.js";

/** Up to here a whole power is multiplied out. Its error grows with the exponent, to about 4 ulp. */
const LARGEST_EXPANDED_POWER = 8;

export interface Lowered {
  /** Every distinct call, each after its operands. Equal subexpressions are one object. */
  steps: Call[];
  results: Expression[];
}

function wholePower(base: Expression, exponent: number): Expression {
  if (exponent === 1) return base;
  const half = wholePower(base, exponent >> 1);
  return exponent % 2 === 0 ? call("*", half, half) : call("*", call("*", half, half), base);
}

/** A cheaper form of a power, where there is one. */
export function reduced(node: Expression): Expression {
  if (node.kind !== "call" || node.operation !== "^") return node;
  const [base, exponent] = node.operands;
  if (exponent.kind !== "number") return node;
  const size = Math.abs(exponent.value);
  if (size !== 0.5 && !(Number.isInteger(size) && size <= LARGEST_EXPANDED_POWER)) return node;
  const power = size === 0.5 ? call("sqrt", base) : wholePower(base, size);
  return exponent.value < 0 ? call("/", number(1), power) : power;
}

/** Folds constants, multiplies out small powers and shares what repeats. */
export function lower(trees: readonly Expression[]): Lowered {
  const steps: Call[] = [];
  const distinct = new Map<string, { id: number; node: Expression }>();
  const share = (node: Expression, operands: { id: number; node: Expression }[]): { id: number; node: Expression } => {
    let key: string;
    if (node.kind === "call") key = `${node.operation}(${operands.map(({ id }) => id).join()})`;
    else key = node.kind === "variable" ? `$${node.name}` : Object.is(node.value, -0) ? "-0" : String(node.value);
    let entry = distinct.get(key);
    if (!entry) {
      entry = {
        id: distinct.size,
        node: node.kind === "call" ? { ...node, operands: operands.map((operand) => operand.node) } : node,
      };
      distinct.set(key, entry);
      if (entry.node.kind === "call") steps.push(entry.node);
    }
    return entry;
  };
  const fold = (node: Expression, operands: Expression[]): Expression =>
    node.kind === "call" ? reduced(build(node.operation, ...operands)) : node;

  const [folded, shared] = [new Map(), new Map()];
  const results = trees.map((tree) => foldTree(foldTree(tree, fold, folded), share, shared).node);
  return { steps, results };
}
