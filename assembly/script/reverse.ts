// Reverse mode. The forward run leaves a tape of partial derivatives, one row each, so the backward sweep needs no rule
// for any operation: adjoint(operand) += adjoint(result) · partial.
import {
  Cell,
  CELL_BYTES,
  cellAt,
  claim,
  copyLanes,
  GROUP_BYTES,
  MachineState,
  release,
  storeGroup,
  takeCell,
} from "../expression/machine";
import { callHost } from "../kernel/host";
import { bytesOf, VECTOR_BYTES } from "../kernel/memory";
import { add, mul, splat, sub } from "../numerics/simd";

/** The first entry of a value also stands for that value: it is what a cell's `node` points to. */
@unmanaged
class TapeEntry {
  previous: TapeEntry;
  result: TapeEntry;
  /** 0 if the value is an input. */
  operand: TapeEntry;
  partial: Cell;
  /** Whether the derivative is 1 − `partial`, so that the two sides of a choice share a row. */
  isRest: bool;
  /** 0 while it is zero in every lane. */
  adjoint: Cell;
  /** What the host calls an input. */
  input: i32;
}

function newEntry(machine: MachineState, result: Cell): TapeEntry {
  const entry = changetype<TapeEntry>(claim(machine, CELL_BYTES));
  if (!result.node) result.node = changetype<usize>(entry);
  entry.result = changetype<TapeEntry>(result.node);
  entry.adjoint = changetype<Cell>(0);
  entry.previous = changetype<TapeEntry>(machine.tape);
  machine.tape = changetype<usize>(entry);
  return entry;
}

/** Makes a slot an input to differentiate by, with a number from 1. */
export function trackRow(address: usize, slot: i32, input: i32): void {
  const machine = changetype<MachineState>(address);
  const entry = newEntry(machine, cellAt(machine, slot));
  entry.operand = changetype<TapeEntry>(0);
  entry.input = input;
}

/** The same for each row of a matrix, numbered from `first`. A matrix has no place on the tape, so its `node` holds that. */
export function trackMatrix(address: usize, slot: i32, first: i32): void {
  cellAt(changetype<MachineState>(address), slot).node = first;
}

/** `result` must be a cell that was just computed, and no copy of an older one. */
export function depend(machine: MachineState, result: Cell, operand: Cell, partial: Cell, isRest: bool): void {
  if (!operand.node) return;
  const entry = newEntry(machine, result);
  entry.operand = changetype<TapeEntry>(operand.node);
  entry.partial = partial;
  entry.isRest = isRest;
  partial.holders++;
}

/**
 * Stores sum + a · partial, and returns that product. It is 0 if either factor is: a branch that was not taken may hold
 * anything, and a flat one hides an infinite slope. @inline
 */
function addProduct(out: usize, sum: v128, a: v128, partial: v128): v128 {
  const zero = splat(0);
  const product = v128.and(mul(a, partial), v128.and(f64x2.ne(a, zero), f64x2.ne(partial, zero)));
  v128.store(out, add(sum, product));
  return product;
}

/** Adds an entry's part of the adjoint to its operand. `none` is a scalar 0. */
function passBack(machine: MachineState, entry: TapeEntry, adjoint: Cell, none: Cell): void {
  const node = entry.operand;
  const partial = entry.partial;
  const before = changetype<usize>(node.adjoint) ? node.adjoint : none;
  if (before == none && !partial.stride && load<f64>(partial.values) == f64(!entry.isRest)) {
    node.adjoint = adjoint;
    adjoint.holders++;
    return;
  }
  if (before == none || before.holders > 1) {
    node.adjoint = takeCell(machine, GROUP_BYTES);
    if (before != none) release(before);
  }
  const offset = splat(entry.isRest ? 1 : 0);
  const flip = splat(entry.isRest ? 0 : -0.0);
  const sumStride = before.stride / 2;
  const partialStride = partial.stride / 2;
  let out = node.adjoint.values;
  let sum = before.values;
  let a = adjoint.values;
  let b = partial.values;
  let added = splat(0);
  for (const end = out + bytesOf(machine.count); out < end; out += 2 * VECTOR_BYTES, a += 2 * VECTOR_BYTES) {
    const first = addProduct(out, v128.load(sum), v128.load(a), sub(offset, v128.xor(v128.load(b), flip)));
    const second = addProduct(
      out + VECTOR_BYTES,
      v128.load(sum, VECTOR_BYTES),
      v128.load(a, VECTOR_BYTES),
      sub(offset, v128.xor(v128.load(b, VECTOR_BYTES), flip)),
    );
    added = v128.or(added, v128.or(first, second));
    sum += sumStride;
    b += partialStride;
  }
  // Most windows have no lane in them, and all that leads to those can be passed over.
  if (before != none || v128.any_true(added)) return;
  release(node.adjoint);
  node.adjoint = changetype<Cell>(0);
}

/** Calls the host with the derivatives of the value in `slot` by each input, and its number, unless they are all 0. */
export function sweepBack(address: usize, slot: i32, host: i32): void {
  const machine = changetype<MachineState>(address);
  const output = changetype<TapeEntry>(cellAt(machine, slot).node);
  if (!changetype<usize>(output)) return;
  const none = takeCell(machine, 0);
  output.adjoint = takeCell(machine, GROUP_BYTES);
  storeGroup(none.values, splat(1));
  copyLanes(machine, none, output.adjoint.values);
  storeGroup(none.values, splat(0));
  for (let entry = changetype<TapeEntry>(machine.tape); changetype<usize>(entry); entry = entry.previous) {
    const adjoint = entry.result.adjoint;
    if (!changetype<usize>(adjoint)) continue;
    if (changetype<usize>(entry.operand)) passBack(machine, entry, adjoint, none);
    else callHost(host, adjoint.values, entry.input);
    if (entry.result == entry) release(adjoint);
  }
}
