// Lays code out for `assembly/expression/machine.ts`, and opens machines that run it.
import {
  CELL_BYTES,
  Command,
  MachineState,
  MORE_MEMORY,
  RoutineHeader,
  RowInstruction,
  RowOperation,
} from "../generated/kernel-layouts.js";
import { type Address, bytesOf, NO_ADDRESS, WORD_BYTES } from "../kernel/address.js";
import type { Kernel } from "../kernel/kernel.js";
import { allocateRows, ROW_BYTES } from "../kernel/rows.js";
import { doublesIn, tableMemory, writeStruct } from "../kernel/struct.js";
import { Table } from "../kernel/table.js";
import type { Code, CodeStep, Register, RowFunction } from "./code.js";
import { allocateSlots, fusePairs, liveSteps, mergeCopies, withConstantBound } from "./optimize.js";
import { codeOf } from "./simplify.js";
import type { Operation } from "./tree.js";

const OTHER_CODES: Partial<Record<string, number>> = { ...RowOperation, ...Command };
/** What a machine is given each time that its tape outgrows its memory. */
const TAPE_CHUNK_BYTES = 1 << 17;

interface HostCall {
  run: RowFunction;
  operands: number[];
  results: number[];
}

/** Code that is ready to run. Input `i` of the code is slot `i`. */
export class Routine {
  readonly resultSlots: readonly number[];
  readonly instructionCount: number;
  private readonly table: Table;
  private readonly calls: HostCall[] = [];
  private readonly stateBytes: number;
  private readonly cellBytes: number;

  constructor(code: Code, results: readonly Register[]) {
    const steps = mergeCopies(fusePairs(liveSteps(code.steps, results), results), results).map((step) =>
      withConstantBound(code, step),
    );
    const read = new Set([...results, ...steps.flatMap((step) => step.operands)]);
    const constants = [...code.constants.keys()].filter((register) => read.has(register));
    const fixed = [...code.inputs, ...constants];
    const { slots, count: slotCount } = allocateSlots(steps, fixed, results);
    const slotsOf = (registers: readonly Register[]): number[] => registers.map((register) => slots.get(register)!);

    const landings = new Map<CodeStep | undefined, number>();
    const instructions: CodeStep[] = [];
    for (const step of steps) {
      if (step.name === "label") landings.set(step, instructions.length);
      else instructions.push(step);
    }
    const instructionCount = instructions.length;
    const start = RoutineHeader.bytes + bytesOf(constants.length);
    const memory = tableMemory(start + RowInstruction.bytes * instructionCount);
    const counts = { inputCount: code.inputs.length, constantCount: constants.length, slotCount, instructionCount };
    writeStruct(memory, RoutineHeader, 0, counts);
    constants.forEach((register, i) => (memory.f64[doublesIn(RoutineHeader) + i] = code.constants.get(register)!));
    instructions.forEach(({ name, label, run, cost, ...step }, i) => {
      const [operands, results] = [step.operands, step.results].map(slotsOf);
      const [a = 0, b = a, c = a] = operands;
      const argument = run ? this.calls.push({ run, operands, results }) - 1 : (landings.get(label) ?? 0);
      const operation = OTHER_CODES[name] ?? codeOf(name as Operation);
      const at = start + RowInstruction.bytes * i;
      writeStruct(memory, RowInstruction, at, { operation, target: cost ?? results[0] ?? 0, a, b, c, argument });
    });

    this.table = new Table(memory.f64);
    this.resultSlots = slotsOf(results);
    this.instructionCount = instructionCount;
    this.stateBytes = MachineState.bytes + WORD_BYTES * slotCount;
    // Each slot holds one cell at a time, which is small for an input or a constant.
    this.cellBytes = 2 * CELL_BYTES * (slotCount + 1) + ROW_BYTES * (slotCount - fixed.length);
  }

  /** A machine for `count` lanes, until the scope ends. Bind its inputs, and pass it to a kernel that runs it. */
  open(kernel: Kernel, count: number, stream = NO_ADDRESS): Address {
    const { wasm } = kernel;
    const machine = kernel.allocateBytes(this.stateBytes);
    const give = (bytes: number): void => wasm.giveMemory(machine, kernel.allocateBytes(bytes), bytes);
    const host = kernel.register((_, index) =>
      index === MORE_MEMORY ? give(TAPE_CHUNK_BYTES) : callHost(kernel, machine, this.calls[index], count, stream),
    );
    give(this.cellBytes);
    wasm.openMachine(machine, this.table.address(kernel), count, host, stream);
    return machine;
  }
}

function callHost(kernel: Kernel, machine: Address, call: HostCall, count: number, stream: Address): void {
  const { wasm } = kernel;
  const results = call.results.map((slot) => wasm.renewRow(machine, slot));
  const mark = kernel.enter();
  try {
    const operands = call.operands.map((slot) => wasm.rowOfSlot(machine, slot, allocateRows(kernel)));
    call.run(kernel, operands, results, count, stream);
  } finally {
    kernel.leave(mark);
  }
}
