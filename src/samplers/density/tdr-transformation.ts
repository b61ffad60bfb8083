// The transformations T_c of Hörmann (1995). A hat is made of pieces whose transforms are straight lines.
import { exp, expm1, log1p } from "../../numerics/elementary.js";

export interface Transformation {
  c: 0 | -0.5;
  /** T(f), given log f. */
  ofLog(logDensity: number): number;
  /** The f whose transform is `value`: Infinity if `value` is too high for any. */
  inverse(value: number): number;
  /** The slope of log f, where T(f) has this value and slope. */
  logSlope(value: number, slope: number): number;
  /** A piece's height at `offset` from a point where its height is 1 and its logarithm has slope `logSlope`. */
  shape(logSlope: number, offset: number): number;
  /** The area under `shape` from 0 to `width`, which is not negative and may be infinite. */
  area(logSlope: number, width: number): number;
  /** The width that has this `area`. */
  width(logSlope: number, area: number): number;
}

const LOGARITHM: Transformation = {
  c: 0,
  ofLog: (logDensity) => logDensity,
  inverse: exp,
  logSlope: (_, slope) => slope,
  shape: (logSlope, offset) => exp(logSlope * offset),
  area: (logSlope, width) => (logSlope === 0 ? width : expm1(logSlope * width) / logSlope),
  width: (logSlope, area) => (logSlope === 0 ? area : log1p(logSlope * area) / logSlope),
};

function inverseSquare(value: number): number {
  return value < 0 ? 1 / (value * value) : Infinity;
}

const INVERSE_ROOT: Transformation = {
  c: -0.5,
  ofLog: (logDensity) => -exp(-logDensity / 2),
  inverse: inverseSquare,
  logSlope: (value, slope) => (-2 * slope) / value,
  shape: (logSlope, offset) => inverseSquare((logSlope * offset) / 2 - 1),
  area: (logSlope, width) => (1 / width > logSlope / 2 ? 1 / (1 / width - logSlope / 2) : Infinity),
  width: (logSlope, area) => area / (1 + (logSlope * area) / 2),
};

export function transformationFor(c: Transformation["c"]): Transformation {
  return c === 0 ? LOGARITHM : INVERSE_ROOT;
}
