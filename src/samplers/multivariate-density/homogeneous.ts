// Points, directions and planes in homogeneous coordinates, where only the ratios of the entries matter.
//
// In doubles, a point within rounding of a plane is on it, which is what the author of a rotated cube means. In
// integers, every decision is right for the numbers as given, so no two can contradict each other.
import { times, type Vector } from "../../numerics/linalg/vectors.js";
import { gcd } from "../../numerics/modular.js";

/** A sum this small beside its terms is in doubt. Such tests do not depend on the units of any coordinate. */
const ON_PLANE = 1e-11;
const CANCELLED = 1e-13;
/** Integers are cut to this many hexadecimal digits to fit a double. */
const WIDEST = 250;

export interface Homogeneous {
  readonly vector: Vector;
  /** The same ratios without rounding, in exact arithmetic. */
  readonly integers?: readonly bigint[];
}

function scaledToOne(vector: Vector): Vector {
  const largest = vector.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  return vector.map((entry) => entry / largest);
}

function fromIntegers(entries: readonly bigint[]): Homogeneous {
  const divisor = entries.reduce((common, entry) => gcd(common, entry < 0n ? -entry : entry), 0n);
  const integers = entries.map((entry) => entry / divisor);
  const excess = Math.max(0, ...integers.map((entry) => entry.toString(16).length - WIDEST));
  return { integers, vector: scaledToOne(integers.map((entry) => Number(entry / (1n << BigInt(4 * excess))))) };
}

export function homogeneous(vector: Vector, isExact: boolean): Homogeneous {
  if (!isExact) return { vector };
  const fractions = vector.map((numerator) => {
    let bits = 0;
    for (; !Number.isInteger(numerator); bits++) numerator *= 2;
    return { numerator: BigInt(numerator), bits };
  });
  const most = Math.max(...fractions.map(({ bits }) => bits));
  return fromIntegers(fractions.map(({ numerator, bits }) => numerator << BigInt(most - bits)));
}

export function negated({ vector, integers }: Homogeneous): Homogeneous {
  return { vector: times(vector, -1).map((entry) => entry + 0), integers: integers?.map((entry) => -entry) };
}

function exactSide(plane: readonly bigint[], x: readonly bigint[]): bigint {
  return plane.reduce((sum, entry, i) => sum + entry * x[i], 0n);
}

/** plane · x, which is 0 on the plane. In exact arithmetic, only its sign is exact. */
export function sideOf(plane: Homogeneous, x: Homogeneous): number {
  let sum = 0;
  let size = 0;
  for (let i = 0; i < x.vector.length; i++) {
    const term = plane.vector[i] * x.vector[i];
    sum += term;
    size += Math.abs(term);
  }
  if (Math.abs(sum) > ON_PLANE * size) return sum;
  return plane.integers && x.integers ? Number.MIN_VALUE * Math.sign(Number(exactSide(plane.integers, x.integers))) : 0;
}

/** `x` plus the multiple of `y` that puts it on the plane. `y` is on the plane's positive side. */
export function meet(plane: Homogeneous, x: Homogeneous, y: Homogeneous): Homogeneous {
  const { integers } = y;
  if (plane.integers && x.integers && integers) {
    const [a, b] = [exactSide(plane.integers, integers), exactSide(plane.integers, x.integers)];
    return fromIntegers(x.integers.map((entry, i) => a * entry - b * integers[i]));
  }
  const [a, b] = [sideOf(plane, y), sideOf(plane, x)];
  const sum = x.vector.map((entry, i) => {
    const rest = a * entry - b * y.vector[i];
    return Math.abs(rest) <= CANCELLED * Math.abs(a * entry) ? 0 : rest;
  });
  return { vector: scaledToOne(sum) };
}
