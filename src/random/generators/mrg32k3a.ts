// MRG32k3a (L'Ecuyer 1999), with the streams and substreams of L'Ecuyer, Simard, Chen and Kelton (2002).
import { joinResidues, repeated, residue } from "../../numerics/modular.js";
import type { Algorithm, State } from "../algorithm.js";
import { hashToResidues, pack, packExactly } from "../words.js";

const ORDER = 3;
const [M1, M2] = [4294967087n, 4294944443n];
const MODULI = [M1, M2];
/** Matrices of order 3, row by row. These move each component's last three values on by one step. */
const STEPS = [
  [0n, 1n, 0n, 0n, 0n, 1n, M1 - 810728n, 1403580n, 0n],
  [0n, 1n, 0n, 0n, 0n, 1n, M2 - 1370589n, 0n, 527612n],
];
const IDENTITY = [1n, 0n, 0n, 0n, 1n, 0n, 0n, 0n, 1n];
const PERIOD = ((M1 * M1 * M1 - 1n) * (M2 * M2 * M2 - 1n)) / 2n;
/** 1 / (M1 + 1), as published. */
const NORM = 2.328306549295728e-10;

/** A matrix times a matrix or a vector. */
function multiply(left: bigint[], right: bigint[], modulus: bigint): bigint[] {
  const columns = right.length / ORDER;
  return right.map((_, at) => {
    const [row, column] = [Math.floor(at / columns), at % columns];
    let sum = 0n;
    for (let k = 0; k < ORDER; k++) sum += left[row * ORDER + k] * right[k * columns + column];
    return sum % modulus;
  });
}

function stepPowers(steps: bigint): bigint[][] {
  return STEPS.map((step, i) => repeated(step, steps % PERIOD, IDENTITY, (a, b) => multiply(a, b, MODULI[i])));
}

/** By Cayley and Hamilton, A³ = trace · A² − (sum of principal minors) · A + determinant. */
function characteristic([a, b, c, d, e, f, g, h, i]: bigint[]): bigint[] {
  const minors = e * i - f * h + (a * i - c * g) + (a * e - b * d);
  return [a + e + i, -minors, a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)];
}

function component(state: State, i: number): bigint[] {
  return Array.from(state.subarray(ORDER * i, ORDER * (i + 1)), BigInt);
}

export const mrg32k3a: Algorithm = {
  name: "mrg32k3a",
  rawBytes: 4,
  rawPerCell: 1,
  mapping: { kernel: "productMapping", scale: NORM, least: NORM },
  spans: [PERIOD, 1n << 127n, 1n << 76n, 1n << 50n],
  period: () => PERIOD,
  stepper: () => ({ kernel: "mrg32k3aKernel" }),
  leap: (stride) => ({ kernel: "leapingMrg32k3aKernel", constants: pack(stepPowers(stride - 1n).flat(), 1) }),
  jumpBy(distance) {
    const powers = stepPowers(distance);
    return (state) =>
      state.set(powers.flatMap((power, i) => multiply(power, component(state, i), MODULI[i])).map(Number));
  },
  // The combination is very nearly one recurrence modulo the product (L'Ecuyer 1996).
  recurrence(stride) {
    const [first, second] = stepPowers(stride).map(characteristic);
    return { modulus: M1 * M2, coefficients: first.map((a, k) => joinResidues(residue(a, M1), M1, second[k], M2)) };
  },
  fromSeed: (seed) => pack(hashToResidues(seed, [M1, M1, M1, M2, M2, M2]), 1),
  stateForm: `three numbers below ${M1}, not all zero, and three below ${M2}, not all zero`,
  fromWords: (words) => packExactly(words, 2 * ORDER, 1),
  isSound: (state) =>
    MODULI.every((modulus, i) => component(state, i).every((x) => x < modulus) && component(state, i).some(Boolean)),
};
