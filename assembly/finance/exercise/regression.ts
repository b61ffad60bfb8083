// The normal equations of a date's regression, one set for each cell.
import { bytesOf, DOUBLE_BYTES, getDouble, getInt, setDouble, setInt, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES, rowAt } from "../../kernel/rows";
import { add, mul, mulAdd, sumLanes } from "../../numerics/simd";
import {
  cellAt,
  coefficientsOf,
  CORE_TERMS,
  design,
  ExerciseRule,
  ExerciseScene,
  ExerciseWork,
  inputOf,
} from "./basis";

/** A cell gathers this many samples, and adds them to its sums in one pass. */
const BATCH = 16;
/** A regressor that the earlier ones explain to within this share of its square is left out. */
const COLLINEAR = 1e-11;
/** A cell fits one coefficient for every so many samples, and always the first. */
const SAMPLES_PER_COEFFICIENT = 4;

// A cell's sums are for `columns` numbers: its regressors, and last the target. They are its count of samples, a batch
// with a column for each number, and the lower triangle of the sums of products, each sum in the two halves of a vector.
const HEADER_BYTES: usize = 16;
const COLUMN_BYTES: usize = 8 * BATCH;

/** Where line `i` of a triangle starts. */
function lineAt(triangle: usize, i: i32): usize {
  return triangle + usize((i * (i + 1)) >> 1) * VECTOR_BYTES;
}

/** The size of one cell's sums, which start as zeros. */
export function cellSumsBytes(columns: i32): u32 {
  return u32(lineAt(HEADER_BYTES + usize(columns) * COLUMN_BYTES, columns));
}

function addBatch(batch: usize, columns: i32): void {
  const end = batch + usize(columns) * COLUMN_BYTES;
  for (let i = batch, sum = end; i < end; i += COLUMN_BYTES) {
    const a = v128.load(i);
    const b = v128.load(i, VECTOR_BYTES);
    const c = v128.load(i, 2 * VECTOR_BYTES);
    const d = v128.load(i, 3 * VECTOR_BYTES);
    const e = v128.load(i, 4 * VECTOR_BYTES);
    const f = v128.load(i, 5 * VECTOR_BYTES);
    const g = v128.load(i, 6 * VECTOR_BYTES);
    const h = v128.load(i, 7 * VECTOR_BYTES);
    for (let j = batch; j <= i; j += COLUMN_BYTES, sum += VECTOR_BYTES) {
      const ab = mulAdd(a, v128.load(j), mul(b, v128.load(j, VECTOR_BYTES)));
      const cd = mulAdd(c, v128.load(j, 2 * VECTOR_BYTES), mul(d, v128.load(j, 3 * VECTOR_BYTES)));
      const ef = mulAdd(e, v128.load(j, 4 * VECTOR_BYTES), mul(f, v128.load(j, 5 * VECTOR_BYTES)));
      const gh = mulAdd(g, v128.load(j, 6 * VECTOR_BYTES), mul(h, v128.load(j, 7 * VECTOR_BYTES)));
      v128.store(sum, add(v128.load(sum), add(add(ab, cd), add(ef, gh))));
    }
  }
}

/** Adds a block's live lanes to the sums of their cells. `targets` are in today's money. What is not finite is left out. */
export function addToNormalEquations(sceneAt: usize, ruleAt: usize, work: usize, targets: usize, sums: usize): void {
  const scene = changetype<ExerciseScene>(sceneAt);
  const rule = changetype<ExerciseRule>(ruleAt);
  design(scene, rule, work, true);
  const size = rule.size;
  const cellBytes = usize(cellSumsBytes(size + 1));
  const centre = rule.centre;
  const live = scene.live;
  const deflator = scene.deflator;
  const state = inputOf(scene, 0);
  const shocks = inputOf(scene, scene.states);
  const normals = inputOf(scene, scene.states + scene.shocks);
  for (let at: usize = 0, end = bytesOf(scene.count); at < end; at += DOUBLE_BYTES) {
    const cell = sums + cellAt(rule, work, at) * cellBytes;
    const samples = getInt(cell, 0);
    const slot = cell + HEADER_BYTES + bytesOf(samples & (BATCH - 1));
    const x = load<f64>(state + at) - centre;
    const clamped = load<f64>(work + at, ExerciseWork.Clamped * ROW_BYTES);
    const shock = load<f64>(shocks + at);
    const z = load<f64>(normals + at);
    const target = load<f64>(targets + at) / load<f64>(deflator + at);
    store<f64>(slot, 1);
    store<f64>(slot, x, COLUMN_BYTES);
    store<f64>(slot, clamped * (x + x - clamped), 2 * COLUMN_BYTES);
    store<f64>(slot, shock, 3 * COLUMN_BYTES);
    store<f64>(slot, shock * clamped, 4 * COLUMN_BYTES);
    store<f64>(slot, z * z - 1, 5 * COLUMN_BYTES);
    const last = slot + usize(size) * COLUMN_BYTES;
    store<f64>(last, target);
    let total = x + shock + target;
    let row = rowAt(work, ExerciseWork.Further) + at;
    for (let entry = slot + CORE_TERMS * COLUMN_BYTES; entry < last; entry += COLUMN_BYTES, row += ROW_BYTES) {
      store<f64>(entry, load<f64>(row));
      total += load<f64>(row);
    }
    if (total - total != 0 || (live && load<f64>(live + at) == 0)) continue;
    setInt(cell, 0, samples + 1);
    if ((samples & (BATCH - 1)) == BATCH - 1) addBatch(cell + HEADER_BYTES, size + 1);
  }
}

/**
 * Cholesky's factorisation in place, which leaves the target's line as the right side of the last triangular system.
 * Each line shrinks from vectors to doubles.
 */
function factorise(triangle: usize, columns: i32, usable: i32): void {
  for (let i = 0; i < columns; i++) {
    const own = lineAt(triangle, i);
    for (let j = 0; j <= i; j++) {
      const other = lineAt(triangle, j);
      const entry = sumLanes(v128.load(own + usize(j) * VECTOR_BYTES));
      let rest = entry;
      for (let k = 0; k < j; k++) rest -= getDouble(own, k) * getDouble(other, k);
      // The diagonal holds reciprocals, so a 0 there leaves its regressor out.
      if (j < i) setDouble(own, j, rest * getDouble(other, j));
      else setDouble(own, j, i < usable && rest > COLLINEAR * entry ? 1 / sqrt(rest) : 0);
    }
  }
}

/** Writes the rule's coefficients. Those of an empty cell are zeros. */
export function solveCells(scene: usize, ruleAt: usize, sums: usize): void {
  const rule = changetype<ExerciseRule>(ruleAt);
  const size = rule.size;
  const columns = size + 1;
  let coefficients = coefficientsOf(rule, changetype<ExerciseScene>(scene));
  for (let cell = 0; cell < rule.cells; cell++, sums += cellSumsBytes(columns), coefficients += bytesOf(size)) {
    const samples = getInt(sums, 0);
    const batch = sums + HEADER_BYTES;
    const triangle = batch + usize(columns) * COLUMN_BYTES;
    for (let column = batch; column < triangle; column += COLUMN_BYTES) {
      for (let unused = samples & (BATCH - 1); unused < BATCH; unused++) setDouble(column, unused, 0);
    }
    addBatch(batch, columns);

    factorise(triangle, columns, max(samples / SAMPLES_PER_COEFFICIENT, 1));
    for (let i = size - 1; i >= 0; i--) {
      let rest = getDouble(lineAt(triangle, size), i);
      for (let k = i + 1; k < size; k++) rest -= getDouble(lineAt(triangle, k), i) * getDouble(coefficients, k);
      const coefficient = rest * getDouble(lineAt(triangle, i), i);
      setDouble(coefficients, i, isFinite(coefficient) ? coefficient : 0);
    }
  }
}
