// One date of a backward induction, for a block of paths.
import { bytesOf, DOUBLE_BYTES, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES, rowAt } from "../../kernel/rows";
import { addScaledBlock } from "../../numerics/blocks";
import { add, choose, constant, firstLanes, mul, mulAdd, secondLanes, splat, sub } from "../../numerics/simd";
import {
  cellAt,
  coefficientsOf,
  CORE_TERMS,
  design,
  ExerciseRule,
  ExerciseScene,
  ExerciseWork,
  furtherHedgeTerms,
  furtherValueTerms,
  inputOf,
} from "./basis";

const ONE = memory.data<f64>([1]);

/** Two entries of a table, one in each lane. @inline */
function gather(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

/** out = the sum of further regressors `from` to `to`, each times its coefficient. It runs over by up to three lanes. */
function sumFurther(scene: ExerciseScene, rule: ExerciseRule, work: usize, from: i32, to: i32, out: usize): void {
  const coefficients = coefficientsOf(rule, scene) + bytesOf(CORE_TERMS);
  const stride = bytesOf(rule.size);
  for (let at: usize = 0, end = bytesOf(scene.count); at < end; at += 2 * VECTOR_BYTES) {
    const a = coefficients + cellAt(rule, work, at) * stride;
    const b = coefficients + cellAt(rule, work, at + DOUBLE_BYTES) * stride;
    const c = coefficients + cellAt(rule, work, at + 2 * DOUBLE_BYTES) * stride;
    const d = coefficients + cellAt(rule, work, at + 3 * DOUBLE_BYTES) * stride;
    let low = splat(0);
    let high = low;
    let row = rowAt(work, ExerciseWork.Further + from) + at;
    for (let term = bytesOf(from); term < bytesOf(to); term += DOUBLE_BYTES, row += ROW_BYTES) {
      low = mulAdd(gather(a + term, b + term), v128.load(row), low);
      high = mulAdd(gather(c + term, d + term), v128.load(row, VECTOR_BYTES), high);
    }
    v128.store(out + at, low);
    v128.store(out + at, high, VECTOR_BYTES);
  }
}

/** Fills the workspace's continuation values. Given `values`, it takes the hedge's gains off them. */
export function evaluateRule(sceneAt: usize, ruleAt: usize, work: usize, values: usize): void {
  const scene = changetype<ExerciseScene>(sceneAt);
  const rule = changetype<ExerciseRule>(ruleAt);
  design(scene, rule, work, values != 0);
  const further = rule.size > CORE_TERMS;
  if (further) {
    const valueTerms = furtherValueTerms(scene);
    sumFurther(scene, rule, work, 0, valueTerms, rowAt(work, ExerciseWork.FurtherValue));
    if (values)
      sumFurther(
        scene,
        rule,
        work,
        valueTerms,
        valueTerms + furtherHedgeTerms(scene),
        rowAt(work, ExerciseWork.FurtherHedge),
      );
  }
  const coefficients = coefficientsOf(rule, scene);
  const stride = bytesOf(rule.size);
  const centre = splat(rule.centre);
  const one = constant(ONE, 0);
  const live = scene.live;
  const deflators = scene.deflator;
  const state = inputOf(scene, 0);
  const shocks = inputOf(scene, scene.states);
  const normals = inputOf(scene, scene.states + scene.shocks);
  for (let at: usize = 0, end = bytesOf(scene.count); at < end; at += VECTOR_BYTES) {
    const a = coefficients + cellAt(rule, work, at) * stride;
    const b = coefficients + cellAt(rule, work, at + DOUBLE_BYTES) * stride;
    const a01 = v128.load(a);
    const b01 = v128.load(b);
    const a23 = v128.load(a, VECTOR_BYTES);
    const b23 = v128.load(b, VECTOR_BYTES);
    const x = sub(v128.load(state + at), centre);
    const clamped = v128.load(work + at, ExerciseWork.Clamped * ROW_BYTES);
    const deflator = v128.load(deflators + at);
    const curved = mul(firstLanes(a23, b23), mul(clamped, sub(add(x, x), clamped)));
    let value = add(mulAdd(secondLanes(a01, b01), x, firstLanes(a01, b01)), curved);
    if (further) value = add(value, v128.load(work + at, ExerciseWork.FurtherValue * ROW_BYTES));
    v128.store(work + at, mul(value, deflator), ExerciseWork.Continuation * ROW_BYTES);
    if (!values) continue;

    const a45 = v128.load(a, 2 * VECTOR_BYTES);
    const b45 = v128.load(b, 2 * VECTOR_BYTES);
    const z = v128.load(normals + at);
    const delta = mulAdd(firstLanes(a45, b45), clamped, secondLanes(a23, b23));
    let gain = mulAdd(delta, v128.load(shocks + at), mul(secondLanes(a45, b45), sub(mul(z, z), one)));
    if (further) gain = add(gain, v128.load(work + at, ExerciseWork.FurtherHedge * ROW_BYTES));
    if (live) gain = v128.and(gain, f64x2.ne(v128.load(live + at), splat(0)));
    v128.store(values + at, sub(v128.load(values + at), mul(gain, deflator)));
  }
}

/**
 * Decides, from the workspace's continuation values, where the right is used, and turns `values` from what continuing is
 * worth into what the contract is worth before the date's flow. A payment that is NaN is taken, so that a broken path is
 * never counted as worthless.
 */
export function settleDate(sceneAt: usize, ruleAt: usize, work: usize, values: usize): void {
  const scene = changetype<ExerciseScene>(sceneAt);
  const rule = changetype<ExerciseRule>(ruleAt);
  const payments = scene.payment;
  const sign = splat(rule.sign);
  const floor = splat(rule.floor);
  const ceiling = splat(rule.ceiling);
  for (let at: usize = 0, end = payments ? bytesOf(scene.count) : 0; at < end; at += VECTOR_BYTES) {
    const payment = v128.load(payments + at);
    const continuation = mul(v128.load(work + at, ExerciseWork.Continuation * ROW_BYTES), sign);
    const held = f64x2.le(mul(payment, sign), f64x2.pmin(ceiling, f64x2.pmax(floor, continuation)));
    v128.store(work + at, v128.not(held), ExerciseWork.Exercised * ROW_BYTES);
    v128.store(values + at, choose(held, v128.load(values + at), payment));
  }
  if (scene.flow) addScaledBlock(scene.flow, values, scene.count, 1);
}

/** out = value where `mask` is set. */
export function setWhere(mask: usize, value: f64, out: usize, count: i32): void {
  const values = splat(value);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    v128.store(out + at, choose(v128.load(mask + at), values, v128.load(out + at)));
  }
}

/** out += weight where `stops` equals `row`. Returns whether it does anywhere. */
export function addWhereAt(stops: usize, row: f64, weight: f64, out: usize, count: i32): bool {
  const rows = splat(row);
  const weights = splat(weight);
  let found = splat(0);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const here = f64x2.eq(v128.load(stops + at), rows);
    v128.store(out + at, add(v128.load(out + at), v128.and(weights, here)));
    found = v128.or(found, here);
  }
  return v128.any_true(found);
}

/** out += x where a equals b. */
export function addWhereEqual(a: usize, b: usize, x: usize, out: usize, count: i32): void {
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const equal = f64x2.eq(v128.load(a + at), v128.load(b + at));
    v128.store(out + at, add(v128.load(out + at), v128.and(v128.load(x + at), equal)));
  }
}
