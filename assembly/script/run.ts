// Runs a script: the arithmetic of `../expression/block.ts`, with jumps, lists, matrices and calls to the host.
import { compute } from "../expression/block";
import {
  bindArray,
  bindScalar,
  Cell,
  cellAt,
  copyLanes,
  GROUP_BYTES,
  laneOf,
  MachineState,
  renew,
  RowInstruction,
  share,
} from "../expression/machine";
import { Operation } from "../expression/operations";
import { callHost } from "../kernel/host";
import { getDouble, setDouble } from "../kernel/memory";
import { rowAt } from "../kernel/rows";
import { fillUniforms } from "../random/stream";
import { fillZiggurat } from "../samplers/distributions/ziggurat";
import { nextPlace, streamAt } from "./places";
import { depend, trackRow } from "./reverse";

/** Turns of all loops together, in one run. @shared */
const MAX_TURNS = 1000000;
/** An endless loop with a long body ends here instead. @shared */
const MAX_WORK = 100000000;

/** Lists and matrices are counted from 1. @shared */
const enum Command {
  /** A scalar if the lanes of the condition `a` are all 0 or all 1, and otherwise `a`. */
  Settle = 128,
  /** 1 if `a` is a row, and 0 if it is a scalar. */
  IsRow,
  /** 1 if the lanes of `a` are not all the same. */
  Differs,
  /** Jumps if `a` is 0 in every lane. */
  SkipUnless,
  /** Jumps unless the scalar `a` is below the scalar `b`. */
  SkipUnlessBelow,
  /** Jumps back, unless the turns or the work have run out. */
  Repeat,
  /** Its `target` is its cost, in instructions. */
  CallHost,
  /** Entry `b` of the list `a`, or NaN if there is none. */
  Entry,
  /** Row `b` of the matrix `a`, for a scalar `b`. */
  View,
  /** Writes `c` in row `b` of the matrix `a`, in the lanes where there is such a row. */
  Store,
  /** The place in the random stream of turn `b` of a loop at place `a`. */
  Place,
  /** Row `b` of the matrix `a` if it has one, and otherwise a row of draws from the stream at place `c`. */
  Normals,
  Uniforms,
  /** Notes on the tape that the partial derivative of `a` by `b` is `c`. */
  Depend,
  /** The same for 1 − `c`. */
  DependOnRest,
}

/** Whether every lane holds `value`. @inline */
function isAll(machine: MachineState, cell: Cell, value: f64): bool {
  return load<f64>(cell.values) == value && (!cell.stride || isRowAll(machine, cell, value));
}

function isRowAll(machine: MachineState, cell: Cell, value: f64): bool {
  const values = cell.values;
  const count = machine.count;
  const pair = f64x2.splat(value);
  let at = values;
  for (const end = values + (usize(count & ~3) << 3); at < end; at += 32) {
    if (v128.any_true(v128.or(f64x2.ne(v128.load(at), pair), f64x2.ne(v128.load(at, 16), pair)))) return false;
  }
  for (let lane = count & ~3; lane < count; lane++) if (getDouble(values, lane) != value) return false;
  return true;
}

/** @inline */
function isIndex(index: f64, array: Cell): bool {
  return index >= 1 && index <= f64(array.length) && index == floor(index);
}

/** @inline */
function entryOf(list: Cell, index: f64): f64 {
  return isIndex(index, list) ? getDouble(list.values, i32(index) - 1) : NaN;
}

function lookUp(machine: MachineState, target: i32, list: Cell, indices: Cell): void {
  const from = indices.values;
  if (!indices.stride) return bindScalar(changetype<usize>(machine), target, entryOf(list, load<f64>(from)));
  const out = renew(machine, target, indices.stride).values;
  for (let lane = 0; lane < machine.count; lane++) setDouble(out, lane, entryOf(list, getDouble(from, lane)));
}

function view(machine: MachineState, target: i32, matrix: Cell, index: f64): void {
  if (!isIndex(index, matrix)) return bindScalar(changetype<usize>(machine), target, NaN);
  bindArray(changetype<usize>(machine), target, rowAt(matrix.values, i32(index) - 1), 0);
  if (matrix.node) trackRow(changetype<usize>(machine), target, i32(matrix.node) + i32(index) - 1);
}

function storeRow(machine: MachineState, matrix: Cell, indices: Cell, values: Cell): void {
  if (!indices.stride) {
    const index = load<f64>(indices.values);
    if (isIndex(index, matrix)) copyLanes(machine, values, rowAt(matrix.values, i32(index) - 1));
    return;
  }
  for (let lane = 0; lane < machine.count; lane++) {
    const index = getDouble(indices.values, lane);
    if (isIndex(index, matrix)) setDouble(rowAt(matrix.values, i32(index) - 1), lane, laneOf(values, lane));
  }
}

/** Runs the machine's routine to its end. Returns its work: the instructions that ran, and what its host calls cost. */
export function runScript(address: usize): f64 {
  let turns = MAX_TURNS;
  const machine = changetype<MachineState>(address);
  let work: i64 = 0;
  for (let at = machine.code; at < machine.codeEnd; work++) {
    const instruction = changetype<RowInstruction>(at);
    const operation = instruction.operation;
    at += offsetof<RowInstruction>();
    const target = instruction.target;
    const a = cellAt(machine, instruction.a);
    const b = cellAt(machine, instruction.b);
    if (operation < Command.Settle) {
      // Counters come at every turn.
      if (operation != Operation.Add || a.stride | b.stride) compute(machine, instruction);
      else bindScalar(address, target, load<f64>(a.values) + load<f64>(b.values));
      continue;
    }
    const jump = machine.code + usize(instruction.argument) * offsetof<RowInstruction>();
    switch (operation) {
      case Command.Settle: {
        const first = load<f64>(a.values);
        if (a.stride && (first == 0 || first == 1) && isAll(machine, a, first)) bindScalar(address, target, first);
        else share(machine, target, a);
        break;
      }
      case Command.Differs:
        bindScalar(address, target, f64(!isAll(machine, a, load<f64>(a.values))));
        break;
      case Command.IsRow:
        bindScalar(address, target, f64(a.stride != 0));
        break;
      case Command.SkipUnless:
        if (isAll(machine, a, 0)) at = jump;
        break;
      case Command.SkipUnlessBelow:
        if (!(load<f64>(a.values) < load<f64>(b.values))) at = jump;
        break;
      case Command.Repeat:
        if (--turns >= 0 && work < MAX_WORK) at = jump;
        break;
      case Command.CallHost:
        callHost(machine.host, 0, instruction.argument);
        work += target;
        break;
      case Command.Entry:
        lookUp(machine, target, a, b);
        break;
      case Command.View:
        view(machine, target, a, load<f64>(b.values));
        break;
      case Command.Store:
        storeRow(machine, a, b, cellAt(machine, instruction.c));
        break;
      case Command.Place:
        bindScalar(address, target, nextPlace(load<f64>(a.values), load<f64>(b.values)));
        break;
      case Command.Normals:
      case Command.Uniforms: {
        const index = load<f64>(b.values);
        if (isIndex(index, a)) {
          view(machine, target, a, index);
          break;
        }
        const stream = streamAt(machine.stream, load<f64>(cellAt(machine, instruction.c).values));
        const out = renew(machine, target, GROUP_BYTES).values;
        if (operation == Command.Normals) fillZiggurat(stream, out, machine.count);
        else fillUniforms(stream, out, machine.count);
        break;
      }
      default:
        depend(machine, a, b, cellAt(machine, instruction.c), operation == Command.DependOnRest);
    }
  }
  return f64(work);
}
