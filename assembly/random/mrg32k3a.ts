// MRG32k3a (L'Ecuyer 1999): the difference of two recurrences of order three. The state is the last three values of
// each, oldest first. Both moduli are a little under 2^32, so a product's high half folds onto its low half.

const FIRST_MODULUS: u64 = 4294967087;
const SECOND_MODULUS: u64 = 4294944443;
const COMPONENT_BYTES: usize = 3 * 4;
const MATRIX_BYTES: usize = 3 * COMPONENT_BYTES;

/** A smaller number with the same residue. @inline */
function fold(x: u64, modulus: u64): u64 {
  return (x & 0xffffffff) + (x >> 32) * (0x100000000 - modulus);
}

/** For x below twice the modulus. @inline */
function reduce(x: u64, modulus: u64): u64 {
  return select<u64>(x - modulus, x, x >= modulus);
}

/** @inline */
function value(values: usize, index: i32): u64 {
  return load<u32>(values + 4 * usize(index));
}

/** @inline */
function storeComponent(component: usize, oldest: u64, middle: u64, newest: u64): void {
  store<u32>(component, u32(oldest));
  store<u32>(component, u32(middle), 4);
  store<u32>(component, u32(newest), 8);
}

function generate(state: usize, constants: usize, out: usize, count: i32): void {
  let x0 = value(state, 0);
  let x1 = value(state, 1);
  let x2 = value(state, 2);
  let y0 = value(state, 3);
  let y1 = value(state, 4);
  let y2 = value(state, 5);
  for (; count > 0; count--, out += 4) {
    const x = reduce(fold(1403580 * x1 + 810728 * (FIRST_MODULUS - x0), FIRST_MODULUS), FIRST_MODULUS);
    const y = reduce(
      fold(fold(527612 * y2 + 1370589 * (SECOND_MODULUS - y0), SECOND_MODULUS), SECOND_MODULUS),
      SECOND_MODULUS,
    );
    x0 = x1;
    x1 = x2;
    x2 = x;
    y0 = y1;
    y1 = y2;
    y2 = y;
    // The sign of x − y is a coin toss, so a mask replaces the branch.
    store<u32>(out, u32(x - y + (FIRST_MODULUS & u64(i64(x - y - 1) >> 63))));
  }
  storeComponent(state, x0, x1, x2);
  storeComponent(state + COMPONENT_BYTES, y0, y1, y2);
}

function dot(row: usize, component: usize, modulus: u64): u64 {
  let sum: u64 = 0;
  for (let i = 0; i < 3; i++) sum += fold(value(row, i) * value(component, i), modulus);
  return reduce(fold(sum, modulus), modulus);
}

function multiply(matrix: usize, component: usize, modulus: u64): void {
  const oldest = dot(matrix, component, modulus);
  const middle = dot(matrix + COMPONENT_BYTES, component, modulus);
  storeComponent(component, oldest, middle, dot(matrix + 2 * COMPONENT_BYTES, component, modulus));
}

/** The constants are the two matrices that pass over the other streams' outputs. */
function generateLeaping(state: usize, constants: usize, out: usize, count: i32): void {
  for (; count > 0; count--, out += 4) {
    generate(state, 0, out, 1);
    multiply(constants, state, FIRST_MODULUS);
    multiply(constants + MATRIX_BYTES, state + COMPONENT_BYTES, SECOND_MODULUS);
  }
}

export function mrg32k3aKernel(): u32 {
  return generate.index;
}

export function leapingMrg32k3aKernel(): u32 {
  return generateLeaping.index;
}
