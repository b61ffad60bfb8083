// Niederreiter's sequence in base 2 (1988), with the free constants that Bratley, Fox and Niederreiter (1992) chose.
// A polynomial modulo 2 is a whole number, with the coefficient of x^i in bit i.
import * as v from "valibot";
import { whole } from "../validation/fields.js";
import { parseOptions } from "../validation/parse.js";
import { binaryNet, NET_BITS } from "./binary-net.js";
import { netFields, netSequence } from "./net-sequence.js";
import type { Sequence } from "./sequence.js";

const schema = v.strictObject({
  /** From 1 to 1,024. */
  dimension: whole({ min: 1, max: 1024 }),
  ...netFields,
});

export type NiederreiterOptions = v.InferInput<typeof schema>;

function degreeOf(polynomial: number): number {
  return 31 - Math.clz32(polynomial);
}

function divides(divisor: number, polynomial: number): boolean {
  while (degreeOf(polynomial) >= degreeOf(divisor)) polynomial ^= divisor << (degreeOf(polynomial) - degreeOf(divisor));
  return polynomial === 0;
}

/** The first irreducible polynomials, from x on. */
function irreducibles(count: number): number[] {
  const found: number[] = [];
  for (let candidate = 0b10; found.length < count; candidate++) {
    const isFactor = (factor: number): boolean =>
      2 * degreeOf(factor) <= degreeOf(candidate) && divides(factor, candidate);
    if (!found.some(isFactor)) found.push(candidate);
  }
  return found;
}

/** The product of a list of coefficients, lowest first, and a polynomial. */
function times(coefficients: Uint8Array, polynomial: number): Uint8Array {
  const product = new Uint8Array(coefficients.length + degreeOf(polynomial));
  for (let i = 0; i <= degreeOf(polynomial); i++) {
    if ((polynomial >> i) & 1) coefficients.forEach((c, j) => (product[i + j] ^= c));
  }
  return product;
}

function directionNumbers(polynomial: number): Int32Array {
  const degree = degreeOf(polynomial);
  const numbers = new Int32Array(NET_BITS);
  let power: Uint8Array = Uint8Array.of(1);
  // Each power of the polynomial gives `degree` more digits: windows on one solution of its linear recurrence.
  for (let first = 0; first < NET_BITS; first += degree) {
    power = times(power, polynomial);
    const order = first + degree;
    const solution = new Uint8Array(NET_BITS + degree).fill(1, first, order);
    for (let next = order; next < solution.length; next++) {
      for (let k = 0; k < order; k++) solution[next] ^= power[k] & solution[next - order + k];
    }
    for (let digit = first; digit < Math.min(order, NET_BITS); digit++) {
      for (let bit = 0; bit < NET_BITS; bit++) numbers[bit] |= solution[bit + digit - first] << digit;
    }
  }
  return numbers;
}

/** Niederreiter's sequence of 2^32 points in base 2, in Gray code order. Use 2^m points from a multiple of 2^m. */
export function niederreiter(options: NiederreiterOptions): Sequence {
  const parsed = parseOptions(schema, options, "niederreiter");
  const polynomials = irreducibles(parsed.dimension);
  const net = binaryNet(parsed.dimension, (coordinate) => directionNumbers(polynomials[coordinate]));
  return netSequence(net, parsed);
}
