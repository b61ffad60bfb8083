// What is known of each register before a run. It decides how a comparison is smoothed.
import { build, type Code, type CodeStep, number, type Register } from "../expression/index.js";
import { type Operation, OPERATIONS } from "../expression/tree.js";
import type { Table } from "../kernel/table.js";

export interface ValueTraits {
  /** Whether it depends on an input that is differentiated, even through a comparison. */
  moves: boolean;
  /** Whether it is 0 or 1. */
  isTruth: boolean;
  /** Every value is a multiple of this, as a count's is of 1: 0 if it is always 0, and NaN if there is no such number. */
  spacing: number;
  /** Some values that it may take exactly, as `max(x, 0)` takes 0. */
  atoms: number[];
}

const MAX_ATOMS = 8;
/** A spacing that changes more often than this is shrinking without end, as in `x = x / 2`. */
const MOST_CHANGES = 8;
const CONDITIONS = ["<", "<=", "==", "!=", "and", "or"];
/** These give one of their operands, after any condition. */
const CHOICES = ["copy", "Settle", "min", "max", "if"];

/** Euclid's algorithm, to within rounding. */
export function commonSpacing(a: number, b: number): number {
  const size = Math.max(a, b);
  if (!(size < Infinity)) return NaN;
  while (b > 1e-12 * size) [a, b] = [b, Math.abs(a - b * Math.round(a / b))];
  return a >= 1e-6 * size ? a : NaN;
}

/** `still` are registers that count as not moving. */
export function traitsOf(
  code: Code,
  tables: ReadonlyMap<Register, Table>,
  moving: ReadonlySet<Register>,
  still: ReadonlySet<Register>,
): (register: Register) => ValueTraits {
  const known = new Map<Register, ValueTraits>();
  const UNSET: ValueTraits = { moves: false, isTruth: true, spacing: 0, atoms: [] };
  const of = (register: Register): ValueTraits => known.get(register) ?? UNSET;
  for (const [register, value] of code.constants) {
    known.set(register, {
      moves: false,
      isTruth: value === 0 || value === 1,
      spacing: commonSpacing(Math.abs(value), 0),
      atoms: [value],
    });
  }
  for (const register of code.inputs) {
    const spacing = tables.get(register)?.data.reduce((common, x) => commonSpacing(common, Math.abs(x)), 0) ?? NaN;
    known.set(register, { moves: moving.has(register), isTruth: false, spacing, atoms: [] });
  }

  function spacingOf({ name, operands }: CodeStep): number {
    const [a, b] = operands.map((operand) => of(operand).spacing);
    if (name === "+" || name === "-") return commonSpacing(a, b);
    if (name === "*") return a * b;
    if (name === "/") return a / Math.abs(code.constants.get(operands[1]) ?? NaN);
    if (name === "negate" || name === "abs" || name === "Entry") return a;
    return name === "floor" || name === "ceil" || name === "sign" ? 1 : NaN;
  }

  function atomsOf({ name, operands }: CodeStep): number[] {
    if (!Object.hasOwn(OPERATIONS, name)) return [];
    const [first, second = [0]] = operands.map((operand) => of(operand).atoms);
    const folded = first.flatMap((a) =>
      second.map((b) => build(name as Operation, ...[a, b].slice(0, operands.length).map(number))),
    );
    const zero = name === "*" && [...first, ...second].includes(0) ? [0] : [];
    return [...zero, ...folded.map((tree) => (tree as { value: number }).value)];
  }

  function resultOf(step: CodeStep): ValueTraits {
    const moves = step.operands.some((operand) => of(operand).moves) && !still.has(step.results[0]);
    if (CONDITIONS.includes(step.name)) return { moves, isTruth: true, spacing: 1, atoms: [0, 1] };
    if (CHOICES.includes(step.name))
      return {
        ...step.operands
          .slice(step.name === "if" ? 1 : 0)
          .map(of)
          .reduce(either),
        moves,
      };
    const isTruth = step.name === "*" && step.operands.every((operand) => of(operand).isTruth);
    return { moves, isTruth, spacing: spacingOf(step), atoms: atomsOf(step) };
  }

  const changes = new Map<Register, number>();
  for (let changed = true; changed;) {
    changed = false;
    for (const step of code.steps) {
      for (const register of step.results) {
        const before = of(register);
        const after = either(before, resultOf(step));
        if (!Object.is(before.spacing, after.spacing)) changes.set(register, (changes.get(register) ?? 0) + 1);
        if (changes.get(register)! > MOST_CHANGES) after.spacing = NaN;
        const keyOf = ({ moves, isTruth, spacing, atoms }: ValueTraits): string =>
          `${moves} ${isTruth} ${spacing} ${atoms.length}`;
        changed ||= keyOf(before) !== keyOf(after);
        known.set(register, after);
      }
    }
  }
  return of;
}

function either(a: ValueTraits, b: ValueTraits): ValueTraits {
  const common = commonSpacing(a.spacing, b.spacing);
  return {
    moves: a.moves || b.moves,
    isTruth: a.isTruth && b.isTruth,
    // Rounding alone is no change.
    spacing: Math.abs(common - a.spacing) < 1e-9 * common ? a.spacing : common,
    atoms: [...new Set([...a.atoms, ...b.atoms])].slice(0, MAX_ATOMS),
  };
}
