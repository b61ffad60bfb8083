// The state of the block evaluator, which runs expressions and scripts on up to 256 lanes at once.
//
// A slot points to a cell, and a cell holds a row or a scalar. Cells are counted and shared, so a copy, a row of the
// caller's and a choice on a scalar condition all cost nothing. An operation on scalars gives a scalar, so a loop
// counter or a time costs one lane.
import { callHost } from "../kernel/host";
import { getDouble, VECTOR_BYTES } from "../kernel/memory";
import { ROW_BYTES } from "../kernel/rows";
import { splat } from "../numerics/simd";

/** What one turn of a loop over lanes covers: four vectors. A scalar is stored this wide. */
export const GROUP_BYTES: usize = 64;
/** A cell's own values follow this header, on a cache line of their own. @shared */
export const CELL_BYTES: usize = 64;
/** The host call that asks for more memory. @shared */
const MORE_MEMORY = -1;

/** A compiled routine, as `src/expression/routine.ts` lays it out. Its constants follow, then its instructions. @shared */
@unmanaged
class RoutineHeader {
  /** The slots are the inputs, then the constants, then the rest. */
  inputCount: i32;
  constantCount: i32;
  slotCount: i32;
  instructionCount: i32;
}

/** `target` and the operands are slots. An operand that the operation lacks repeats `a`. @shared */
@unmanaged
export class RowInstruction {
  operation: i32;
  target: i32;
  a: i32;
  b: i32;
  c: i32;
  /** The instruction to jump to, or the number of a host call. */
  argument: i32;
}

@unmanaged
export class Cell {
  values: usize;
  /** From one group of lanes to the next: 0 for a scalar, so that one loop serves every form of operand. */
  stride: usize;
  holders: i32;
  /** The address of the head of its free list. */
  home: usize;
  next: Cell;
  /** The entries of a list, or the rows of a matrix. */
  length: i32;
  /** Its place on the tape of reverse mode, or 0 if it depends on no input that is differentiated. */
  node: usize;
}

/** The slots follow it. @shared */
@unmanaged
export class MachineState {
  code: usize;
  codeEnd: usize;
  /** Lanes in use. Those after them hold anything. */
  count: i32;
  freeRows: usize;
  freeScalars: usize;
  /** Memory not yet used. */
  top: usize;
  end: usize;
  /** The handle for `callHost`. */
  host: i32;
  /** The latest entry of the tape. */
  tape: usize;
  /** Where a script's random streams come from. */
  stream: usize;
}

/** @inline */
export function cellAt(machine: MachineState, slot: i32): Cell {
  return load<Cell>(changetype<usize>(machine) + (usize(slot) << 2), offsetof<MachineState>());
}

/** @inline */
function setCell(machine: MachineState, slot: i32, cell: Cell): void {
  store<Cell>(changetype<usize>(machine) + (usize(slot) << 2), cell, offsetof<MachineState>());
}

/** `bytes` is a multiple of a cache line. */
export function claim(machine: MachineState, bytes: usize): usize {
  if (machine.top + bytes > machine.end) callHost(machine.host, 0, MORE_MEMORY);
  machine.top += bytes;
  return machine.top - bytes;
}

/** @inline */
function homeOf(machine: MachineState, stride: usize): usize {
  return (
    changetype<usize>(machine) + (stride ? offsetof<MachineState>("freeRows") : offsetof<MachineState>("freeScalars"))
  );
}

/** A cell with one holder. The one freed last comes first, as it is still in cache. */
export function takeCell(machine: MachineState, stride: usize): Cell {
  const home = homeOf(machine, stride);
  let cell = load<Cell>(home);
  if (changetype<usize>(cell)) {
    store<Cell>(home, cell.next);
  } else {
    cell = changetype<Cell>(claim(machine, stride ? ROW_BYTES : CELL_BYTES + GROUP_BYTES));
    cell.home = home;
  }
  cell.values = changetype<usize>(cell) + CELL_BYTES;
  cell.stride = stride;
  cell.holders = 1;
  cell.node = 0;
  return cell;
}

/** A freed cell keeps its values until it is taken again. @inline */
export function release(cell: Cell): void {
  if (--cell.holders) return;
  cell.next = load<Cell>(cell.home);
  store<Cell>(cell.home, cell);
}

/** Puts a new cell in a slot. It may be the old one, so read the operands' fields first. @inline */
export function renew(machine: MachineState, slot: i32, stride: usize): Cell {
  let cell = cellAt(machine, slot);
  if (cell.holders == 1 && cell.home == homeOf(machine, stride)) {
    cell.values = changetype<usize>(cell) + CELL_BYTES;
    cell.stride = stride;
    cell.node = 0;
    return cell;
  }
  release(cell);
  cell = takeCell(machine, stride);
  setCell(machine, slot, cell);
  return cell;
}

/** @inline */
export function share(machine: MachineState, slot: i32, cell: Cell): void {
  cell.holders++;
  release(cellAt(machine, slot));
  setCell(machine, slot, cell);
}

/** @inline */
export function storeGroup(at: usize, pair: v128): void {
  v128.store(at, pair);
  v128.store(at, pair, VECTOR_BYTES);
  v128.store(at, pair, 2 * VECTOR_BYTES);
  v128.store(at, pair, 3 * VECTOR_BYTES);
}

/** @inline */
export function laneOf(cell: Cell, lane: i32): f64 {
  return getDouble(cell.values, cell.stride ? lane : 0);
}

/** Writes a cell's value in the lanes in use, and in the rest of their last group. */
export function copyLanes(machine: MachineState, cell: Cell, out: usize): void {
  let from = cell.values;
  const stride = cell.stride;
  for (const end = out + (usize(machine.count) << 3); out < end; out += GROUP_BYTES, from += stride) {
    v128.store(out, v128.load(from));
    v128.store(out, v128.load(from, VECTOR_BYTES), VECTOR_BYTES);
    v128.store(out, v128.load(from, 2 * VECTOR_BYTES), 2 * VECTOR_BYTES);
    v128.store(out, v128.load(from, 3 * VECTOR_BYTES), 3 * VECTOR_BYTES);
  }
}

/** Gives the machine `bytes` at `memory`, which is aligned to a cache line, to make cells of. */
export function giveMemory(address: usize, memory: usize, bytes: u32): void {
  const machine = changetype<MachineState>(address);
  machine.top = memory;
  machine.end = memory + bytes;
}

/** Starts a machine that has been given memory. Every slot but the constants holds 0, which is also an empty matrix. */
export function openMachine(address: usize, routine: usize, count: i32, host: i32, stream: usize): void {
  const machine = changetype<MachineState>(address);
  const header = changetype<RoutineHeader>(routine);
  const constants = routine + offsetof<RoutineHeader>();
  machine.code = constants + (usize(header.constantCount) << 3);
  machine.codeEnd = machine.code + usize(header.instructionCount) * offsetof<RowInstruction>();
  machine.count = count;
  machine.host = host;
  machine.stream = stream;
  machine.freeRows = machine.freeScalars = machine.tape = 0;
  const zero = takeCell(machine, 0);
  storeGroup(zero.values, splat(0));
  zero.length = 0;
  zero.holders += header.slotCount;
  for (let slot = 0; slot < header.slotCount; slot++) setCell(machine, slot, zero);
  for (let i = 0; i < header.constantCount; i++) bindScalar(address, header.inputCount + i, getDouble(constants, i));
}

/** Gives a slot one value for all lanes. @inline */
export function bindScalar(machine: usize, slot: i32, value: f64): void {
  storeGroup(renew(changetype<MachineState>(machine), slot, 0).values, splat(value));
}

/** Points a slot at a row, a list or a matrix of the caller's, which is not copied. A row has no `length`. */
export function bindArray(machine: usize, slot: i32, values: usize, length: i32): void {
  const cell = renew(changetype<MachineState>(machine), slot, 0);
  cell.values = values;
  cell.stride = GROUP_BYTES;
  cell.length = length;
}

/** Gives a slot a new row, for the caller to fill. */
export function renewRow(machine: usize, slot: i32): usize {
  return renew(changetype<MachineState>(machine), slot, GROUP_BYTES).values;
}

/** A slot's value as a row, to be read before the machine runs on. A scalar is spread into `spare`. */
export function rowOfSlot(address: usize, slot: i32, spare: usize): usize {
  const machine = changetype<MachineState>(address);
  const cell = cellAt(machine, slot);
  if (cell.stride) return cell.values;
  copyLanes(machine, cell, spare);
  return spare;
}

/** Writes a slot's value in a row. */
export function copySlot(address: usize, slot: i32, row: usize): void {
  const machine = changetype<MachineState>(address);
  copyLanes(machine, cellAt(machine, slot), row);
}
