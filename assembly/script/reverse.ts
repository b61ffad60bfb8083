// Reverse mode. The forward run leaves a tape of partial derivatives, one row each, so the backward sweep needs no rule
// for any operation: adjoint(operand) += adjoint(result) · partial.
import {
  Cell,
  CELL_BYTES,
  cellAt,
  claim,
  GROUP_BYTES,
  MachineState,
  release,
  storeGroup,
  takeCell,
} from "../expression/machine";
import { bytesOf, VECTOR_BYTES } from "../kernel/memory";
import { add, mul, splat } from "../numerics/simd";

/** The first entry of a result also stands for that result: it is what a cell's `node` points to. */
@unmanaged
class TapeEntry {
  previous: TapeEntry;
  result: TapeEntry;
  operand: TapeEntry;
  partial: Cell;
  /** 0 while nothing has been added to it. */
  adjoint: Cell;
}

function newEntry(machine: MachineState): TapeEntry {
  const entry = changetype<TapeEntry>(claim(machine, CELL_BYTES));
  entry.adjoint = changetype<Cell>(0);
  return entry;
}

/** Makes a slot an input to differentiate by. The sweep adds its derivatives to the row at `adjoints`. */
export function trackRow(address: usize, slot: i32, adjoints: usize): void {
  const machine = changetype<MachineState>(address);
  const node = newEntry(machine);
  node.adjoint = takeCell(machine, 0);
  node.adjoint.values = adjoints;
  node.adjoint.stride = GROUP_BYTES;
  cellAt(machine, slot).node = changetype<usize>(node);
}

/** The same for each row of a matrix, with a matrix of adjoints. */
export function trackMatrix(address: usize, slot: i32, adjoints: usize): void {
  cellAt(changetype<MachineState>(address), slot).node = adjoints;
}

/** `result` must be a cell that was just computed, and no copy of an older one. */
export function depend(machine: MachineState, result: Cell, operand: Cell, partial: Cell): void {
  if (!operand.node) return;
  const entry = newEntry(machine);
  if (!result.node) result.node = changetype<usize>(entry);
  entry.result = changetype<TapeEntry>(result.node);
  entry.operand = changetype<TapeEntry>(operand.node);
  entry.partial = partial;
  partial.holders++;
  entry.previous = changetype<TapeEntry>(machine.tape);
  machine.tape = changetype<usize>(entry);
}

/** a·b, but 0 if either is: a branch that was not taken may hold anything, and a flat one hides an infinite slope. @inline */
function product(a: v128, b: v128, zero: v128): v128 {
  return v128.and(mul(a, b), v128.and(f64x2.ne(a, zero), f64x2.ne(b, zero)));
}

/** @inline */
function addProduct(out: usize, sum: usize, a: usize, b: usize, offset: usize, zero: v128): void {
  v128.store(out + offset, add(v128.load(sum + offset), product(v128.load(a + offset), v128.load(b + offset), zero)));
}

/** Adds adjoint · partial to a node. `none` is a scalar 0. */
function accumulate(machine: MachineState, node: TapeEntry, adjoint: Cell, partial: Cell, none: Cell): void {
  const before = changetype<usize>(node.adjoint) ? node.adjoint : none;
  if (before == none && !partial.stride && load<f64>(partial.values) == 1) {
    node.adjoint = adjoint;
    adjoint.holders++;
    return;
  }
  if (before.holders > 1 || !before.stride) {
    node.adjoint = takeCell(machine, GROUP_BYTES);
    if (before != none) release(before);
  }
  const zero = splat(0);
  let out = node.adjoint.values;
  let sum = before.values;
  let a = adjoint.values;
  let b = partial.values;
  const sumStride = before.stride;
  const aStride = adjoint.stride;
  const bStride = partial.stride;
  for (const end = out + bytesOf(machine.count); out < end; out += GROUP_BYTES) {
    addProduct(out, sum, a, b, 0, zero);
    addProduct(out, sum, a, b, VECTOR_BYTES, zero);
    addProduct(out, sum, a, b, 2 * VECTOR_BYTES, zero);
    addProduct(out, sum, a, b, 3 * VECTOR_BYTES, zero);
    sum += sumStride;
    a += aStride;
    b += bStride;
  }
}

/** Adds the derivatives of the value in `slot` to the adjoints of the inputs. It uses the tape up. */
export function sweepBack(address: usize, slot: i32): void {
  const machine = changetype<MachineState>(address);
  const output = cellAt(machine, slot).node;
  if (!output) return;
  const none = takeCell(machine, 0);
  const one = takeCell(machine, 0);
  storeGroup(none.values, splat(0));
  storeGroup(one.values, splat(1));
  accumulate(machine, changetype<TapeEntry>(output), one, one, none);
  for (let entry = changetype<TapeEntry>(machine.tape); changetype<usize>(entry); entry = entry.previous) {
    const adjoint = entry.result.adjoint;
    if (!changetype<usize>(adjoint)) continue;
    accumulate(machine, entry.operand, adjoint, entry.partial, none);
    if (entry.result == entry) release(adjoint);
  }
  machine.tape = 0;
}
