// The functions of the language on a row, with the bits that they have at one point.
import { bytesOf, DOUBLE_BYTES, VECTOR_BYTES } from "../kernel/memory";
import { ROW_BYTES } from "../kernel/rows";
import { expBlock, logBlock } from "../numerics/blocks";
import { acosVector, asinVector, atanVector, cosVector, sinVector, tanVector } from "../numerics/circular";
import {
  coshVector,
  expm1Vector,
  log10Vector,
  log1pVector,
  logAddExpVector,
  sinhVector,
  tanhVector,
} from "../numerics/hyperbolic";
import { normalCdfBlock } from "../numerics/normal-cdf";
import { normalQuantileBlock } from "../numerics/normal-quantile";
import { powVector, storeLongLog } from "../numerics/powers";
import { applyOperation, Operation } from "./operations";

/** The results, kept apart from the operands until the lanes that the SIMD form left as NaN are done. */
const RESULTS = memory.data(i32(ROW_BYTES), 16);
const LOG_HEADS = memory.data(i32(ROW_BYTES), 16);
const LOG_TAILS = memory.data(i32(ROW_BYTES), 16);

/** Fills RESULTS, and returns whether the function has a SIMD form. A mask of 0 keeps a scalar's address still. */
function applyInPairs(operation: i32, bytes: usize, a: usize, b: usize, aMask: usize, bMask: usize): bool {
  let at: usize = 0;
  switch (operation) {
    case Operation.Sin:
      for (; at < bytes; at += VECTOR_BYTES) v128.store(at, sinVector(v128.load(a + at)), RESULTS);
      break;
    case Operation.Cos:
      for (; at < bytes; at += VECTOR_BYTES) v128.store(at, cosVector(v128.load(a + at)), RESULTS);
      break;
    case Operation.Tan:
      for (; at < bytes; at += VECTOR_BYTES) v128.store(at, tanVector(v128.load(a + at)), RESULTS);
      break;
    case Operation.Asin:
      for (; at < bytes; at += VECTOR_BYTES) v128.store(at, asinVector(v128.load(a + at)), RESULTS);
      break;
    case Operation.Acos:
      for (; at < bytes; at += VECTOR_BYTES) v128.store(at, acosVector(v128.load(a + at)), RESULTS);
      break;
    case Operation.Atan:
      for (; at < bytes; at += VECTOR_BYTES) v128.store(at, atanVector(v128.load(a + at)), RESULTS);
      break;
    case Operation.Sinh:
      for (; at < bytes; at += VECTOR_BYTES) v128.store(at, sinhVector(v128.load(a + at)), RESULTS);
      break;
    case Operation.Cosh:
      for (; at < bytes; at += VECTOR_BYTES) v128.store(at, coshVector(v128.load(a + at)), RESULTS);
      break;
    case Operation.Tanh:
      for (; at < bytes; at += VECTOR_BYTES) v128.store(at, tanhVector(v128.load(a + at)), RESULTS);
      break;
    case Operation.Expm1:
      for (; at < bytes; at += VECTOR_BYTES) v128.store(at, expm1Vector(v128.load(a + at)), RESULTS);
      break;
    case Operation.Log1p:
      for (; at < bytes; at += VECTOR_BYTES) v128.store(at, log1pVector(v128.load(a + at)), RESULTS);
      break;
    case Operation.Log10:
      for (; at < bytes; at += VECTOR_BYTES) v128.store(at, log10Vector(v128.load(a + at)), RESULTS);
      break;
    case Operation.LogAddExp:
      for (; at < bytes; at += VECTOR_BYTES) {
        v128.store(at, logAddExpVector(v128.load(a + (at & aMask)), v128.load(b + (at & bMask))), RESULTS);
      }
      break;
    case Operation.Pow:
      // Two short loops overlap better than one long one, and a scalar base needs one logarithm.
      for (; at <= ((bytes - 1) & aMask); at += VECTOR_BYTES)
        storeLongLog(v128.load(a + at), LOG_HEADS + at, LOG_TAILS + at);
      for (at = 0; at < bytes; at += VECTOR_BYTES) {
        const base = at & aMask;
        const power = powVector(
          v128.load(a + base),
          v128.load(b + (at & bMask)),
          v128.load(base, LOG_HEADS),
          v128.load(base, LOG_TAILS),
        );
        v128.store(at, power, RESULTS);
      }
  }
  return at > 0;
}

/** Applies a function to up to a row of values. `out` may be an operand, and an operand with no stride is a scalar. */
export function applyFunction(
  operation: i32,
  out: usize,
  count: i32,
  a: usize,
  b: usize,
  aStride: usize,
  bStride: usize,
): void {
  if (operation == Operation.Exp) return expBlock(a, out, count);
  if (operation == Operation.Log) return logBlock(a, out, count);
  if (operation == Operation.NormalCdf) return normalCdfBlock(a, out, count);
  if (operation == Operation.NormalQuantile) return normalQuantileBlock(a, out, count);
  const bytes = bytesOf(count);
  const aMask = aStride ? ~usize(0) : 0;
  const bMask = bStride ? ~usize(0) : 0;
  const hasPairs = applyInPairs(operation, bytes, a, b, aMask, bMask);
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const pair = v128.load(at, RESULTS);
    if (hasPairs && !v128.any_true(f64x2.ne(pair, pair))) {
      v128.store(out + at, pair);
      continue;
    }
    for (let lane = at; lane < min(at + VECTOR_BYTES, bytes); lane += DOUBLE_BYTES) {
      store<f64>(
        out + lane,
        applyOperation(operation, load<f64>(a + (lane & aMask)), load<f64>(b + (lane & bMask)), 0),
      );
    }
  }
}
