// A cliff is a drop to zero where a density still has mass. Either the formula means it, as `x < 2` does, or a part of it
// has overflowed or cancelled, and the mass beyond is lost.
import { WasmonteError } from "../../errors.js";
import { build } from "../../expression/simplify.js";
import { type Expression, foldTree, number, type Operation } from "../../expression/tree.js";
import { log } from "../../numerics/elementary.js";
import { plus, type Vector } from "../../numerics/linalg/vectors.js";
import type { Warning } from "../../statistics/estimate.js";
import { type LogDensity, showPoint } from "./log-density.js";
import type { Probes } from "./probes.js";

const STEPS: readonly Operation[] = ["<", "<=", "==", "!=", "and", "or", "sign", "floor", "ceil"];
/** Enough to reach neighbouring doubles, except about zero, where that takes a thousand. */
const HALVINGS = 100;
/** The log-density of a cliff is level over this last fraction of the way to it. That of a root such as √x is not. */
const [BRINK, LEVEL] = [1e-9, 0.01];
/** A gap is forgiven if it loses this share of the heaviest step between probes: (1 − cos x)/x² is zero within 1e-8 of 0. */
const SLIVER = 1e-4;
const MOST_EXAMINED = 64;

interface Formula
  extends Pick<LogDensity, "at" | "field" | "variables" | "written">, Partial<Pick<LogDensity, "valuesAt">> {
  /** Set if `written` does not show all of the formula's conditions. */
  hasHiddenBranches?: boolean;
}
/** A point with some density, and one with none. */
export type Crossing = readonly [inside: Vector, outside: Vector];
/** Whether an edge at `point`, where the log-density is `logHeight`, may cut off enough mass to matter. */
type Matters = (point: Vector, logHeight: number) => boolean;

export function hasBranches(tree: Expression): boolean {
  const branching = [...STEPS, "if", "min", "max"];
  return foldTree<boolean>(
    tree,
    (node, inner) => node.kind === "call" && (branching.includes(node.operation) || inner.includes(true)),
  );
}

/** Whether an edge that the formula does not seem to mean is certainly the work of floating point. */
function isFullyKnown({ written, hasHiddenBranches }: Formula): boolean {
  return written !== undefined && !hasHiddenBranches;
}

/** The branch that each piecewise part of a tree takes at a point. */
function branchesAt(tree: Expression, variables: readonly string[], point: Vector): number[] {
  const branches: number[] = [];
  foldTree<number>(tree, (node, operands) => {
    if (node.kind !== "call") return node.kind === "number" ? node.value : point[variables.indexOf(node.name)];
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

/** An expression means an edge if it takes another branch there. For a function, only a round number shows that. */
function isMeant(formula: Formula, [inside, outside]: Crossing, moving: number[]): boolean {
  const { written, variables } = formula;
  if (written) {
    const [near, far] = [inside, outside].map((point) =>
      branchesAt(written, variables, formula.valuesAt?.(point) ?? point),
    );
    if (near.some((branch, i) => !Object.is(branch, far[i]))) return true;
  }
  if (isFullyKnown(formula)) return false;
  return moving.some((i) => {
    const round = Number(inside[i].toPrecision(2));
    return (
      Math.abs(inside[i] - round) <= 1e-14 * Math.abs(round) ||
      Math.abs(inside[i]) <= 2 * Math.abs(outside[i] - inside[i])
    );
  });
}

function cliffIn(formula: Formula, [first, last]: Crossing, matters: Matters): Vector | undefined {
  let [inside, outside] = [first, last];
  for (let i = 0; i < HALVINGS; i++) {
    const middle = inside.map((x, j) => x / 2 + outside[j] / 2);
    if (middle.every((x, j) => x === inside[j] || x === outside[j])) break;
    if (formula.at(middle) > -Infinity) inside = middle;
    else outside = middle;
  }
  const logHeight = formula.at(inside);
  if (!matters(inside, logHeight) || formula.at(plus(inside, plus(first, last, -1), BRINK)) > logHeight + LEVEL) return;
  const moving = [...first.keys()].filter((i) => first[i] !== last[i]);
  return isMeant(formula, [inside, outside], moving) ? undefined : outside;
}

/** A warning for the first of some crossings that has a cliff which the formula does not seem to mean. */
export function cliffWarnings(formula: Formula, crossings: readonly Crossing[], matters: Matters): Warning[] {
  for (const crossing of crossings.slice(0, MOST_EXAMINED)) {
    const point = cliffIn(formula, crossing, matters);
    if (!point) continue;
    const cause = isFullyKnown(formula)
      ? ", because a part of it overflows, underflows or cancels. Rewrite that part, or end the domain there"
      : ". If a part of it overflows, underflows or cancels there, the mass beyond is lost: rewrite that part. If you mean the edge, end the domain there";
    const message = `${formula.field} drops to zero at ${showPoint(point)}, where it still has mass${cause}.`;
    return [{ code: "density-cliff", message }];
  }
  return [];
}

/** `cliffWarnings` for an exact sampler, which refuses an expression: only for a function is the cause in doubt. */
export function checkCliffs(formula: Formula, crossings: readonly Crossing[], matters: Matters): Warning[] {
  const warnings = cliffWarnings(formula, crossings, matters);
  if (!formula.written || warnings.length === 0) return warnings;
  throw new WasmonteError("invalid-density", warnings[0].message, { field: formula.field });
}

/** `checkCliffs` in one variable, at both ends of each run of probes where the density is zero. */
export function checkCliffsAt(formula: Formula, { xs, logs }: Probes, matters: Matters): Warning[] {
  const crossings: Crossing[] = [];
  const logMassOver = (first: number, last: number): number =>
    Math.max(logs[first], logs[last]) + log(Math.abs(xs[last] - xs[first]));
  let heaviest: number | undefined;
  for (let first = logs.indexOf(-Infinity), end; first >= 0; first = logs.indexOf(-Infinity, end)) {
    for (end = first; logs[end] === -Infinity;) end++;
    if (first > 0 && end < xs.length) {
      heaviest ??= logs.reduce(
        (most, value, i) => (value + logs[i - 1] > -Infinity ? Math.max(most, logMassOver(i - 1, i)) : most),
        -Infinity,
      );
      if (logMassOver(first - 1, end) < heaviest + log(SLIVER)) continue;
    }
    for (const [i, zero] of [
      [first - 1, first],
      [end, end - 1],
    ]) {
      if (logs[i] > -Infinity && matters([xs[i]], logs[i])) crossings.push([[xs[i]], [xs[zero]]]);
    }
  }
  return checkCliffs(formula, crossings, matters);
}
