// Finds a density's mass and integrates it, and then looks for narrow features that fell between the probes.
//
// The look only checks the quadrature's fit. A search that missed nothing is kept as it is, so it moves no draw.
import { WasmonteError } from "../../errors.js";
import { build, differentiate, type Expression } from "../../expression/index.js";
import { foldTree } from "../../expression/tree.js";
import { pow } from "../../numerics/elementary.js";
import { NumericalCdf } from "./cumulative.js";
import type { Density } from "./density.js";
import { evenPoints, ladderFrom } from "./ladder.js";
import { innerParts, zerosOf } from "./landmarks.js";
import { findMass, type Mass, withHeights } from "./mass.js";
import { probe, type Probes, validOnly } from "./probes.js";

/** A function is evaluated at this many points in proportion to its mass, and at as many spread evenly over its support. */
const FUNCTION_POINTS = 8192;
/** The ladder about a suspect point has this many rungs, each twice as far as the last, and the first at this share of it. */
const [RUNGS, NEAREST] = [40, 5e-14];
/** An expression that is no steeper has features some tenths as wide as their distance from zero, which the probes see. */
const GENTLE = 8;
const MAX_SEARCHES = 6;
const MAX_SUSPECTS = 500;
/** The share of the error for each tail that is cut off, and for each panel of the quadrature. */
export const TAIL_SHARE = 0.01;
const PANEL_SHARE = 0.002;

/** A density, where its mass is, and its distribution function. */
export interface Survey {
  density: Density;
  mass: Mass;
  cdf: NumericalCdf;
}

/** The survey of a density with no narrow features, to within `error` in probability. */
export function surveyOnce(density: Density, error: number, tail = TAIL_SHARE * error): Survey {
  const mass = findMass(density, tail);
  return { density, mass, cdf: new NumericalCdf(density, mass, PANEL_SHARE * error) };
}

/**
 * Whether an expression can have a feature that is narrow beside its distance from zero. That takes a comparison, or
 * constants far from 1, whose factors multiply through products and powers.
 */
export function isSteep(written: Expression): boolean {
  const steepness = foldTree<number>(written, (node, operands) => {
    if (node.kind !== "call")
      return node.kind === "number" && node.value ? Math.max(Math.abs(node.value), 1 / Math.abs(node.value)) : 1;
    const [a, b] = operands;
    if (node.operation === "*" || node.operation === "/") return a * b;
    if (node.operation === "^") return pow(a, b) * b;
    return node.operation.startsWith("<") ? Infinity : Math.max(...operands);
  });
  return steepness > GENTLE;
}

/**
 * Probes about the places where an expression can have a narrow feature. Such a feature is a steep function of some
 * tamer part, so it lies where that part is zero or turns, or where two compared parts meet.
 */
export function probeSuspects(density: Density, written: Expression, searched: Float64Array): Probes {
  const parts = innerParts(written, "x");
  foldTree(written, (node) => {
    if (node.kind === "call" && (node.operation === "<" || node.operation === "<="))
      parts.push(build("-", ...node.operands));
  });
  const zeros = zerosOf([...parts, ...parts.map((part) => differentiate(part, "x"))], "x", searched);
  const points = [...density.landmarks, ...zeros].flatMap((x) => {
    const distances = [NEAREST * Math.abs(x)];
    while (distances.length < RUNGS) distances.push(2 * distances.at(-1)!);
    return x === 0 ? [] : [x, ...[density.lower, density.upper].flatMap((end) => ladderFrom(x, end, distances))];
  });
  return validOnly(
    probe(density, Float64Array.from(points.filter((x) => x > density.lower && x < density.upper)).sort()),
  );
}

/** A function says nothing of its features, so it gets a fine grid over its mass. */
function probeFinely({ density, cdf }: Survey): Probes {
  const { edges } = cdf.integral;
  const runs = Array.from(edges.subarray(1), (to, i) => {
    const share = cdf.at(to) - cdf.at(edges[i]) + (to - edges[i]) / (edges[edges.length - 1] - edges[0]);
    return evenPoints(edges[i], to, Math.floor(FUNCTION_POINTS * share));
  });
  return validOnly(probe(density, new Float64Array(([] as number[]).concat(...runs))));
}

/** The worst of each run of probes at which the quadrature's fit is off by more than `error`. */
function misfits({ density, mass, cdf }: Survey, { xs, logs }: Probes, error: number): number[] {
  const points: number[] = [];
  withHeights(logs, mass.logArea, (heights) => {
    for (let i = 0, worst = error; i < xs.length; i++) {
      const misfit = cdf.integral.misfit(xs[i], heights[i]);
      if (misfit > worst) points[worst > error ? points.length - 1 : points.length] = xs[i];
      worst = misfit > error ? Math.max(worst, misfit) : error;
    }
  });
  return points.filter((x) => !density.breakpoints.includes(x)).slice(0, MAX_SUSPECTS);
}

/** `surveyOnce`, repeated with breakpoints at whatever it turns out to have missed. */
export function surveyDensity(density: Density, error: number, tail?: number): Survey {
  let survey = surveyOnce(density, error, tail);
  if (density.written && !isSteep(density.written)) return survey;
  const { searched } = survey.mass;
  const checks = [
    searched,
    density.written ? probeSuspects(density, density.written, searched.xs) : probeFinely(survey),
  ];
  for (let search = 1; search < MAX_SEARCHES; search++) {
    const suspects = checks.flatMap((probes) => misfits(survey, probes, error));
    if (suspects.length === 0) return survey;
    const closer = surveyOnce(survey.density.withBreakpoints(suspects), error, tail);
    const [before, after] = [survey.cdf, closer.cdf];
    const shifts = [after.logArea - before.logArea, ...suspects.map((x) => after.at(x) - before.at(x))];
    const noise = before.error + after.error + Math.max(...survey.mass.atEnds);
    if (shifts.every((shift) => Math.abs(shift) <= error + noise)) return survey;
    survey = closer;
  }
  const message = `${density.field} has more narrow features than ${MAX_SEARCHES} searches could find. List them in breakpoints, or smooth it.`;
  throw new WasmonteError("limit-exceeded", message, { field: density.field });
}
