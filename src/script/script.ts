// A compiled script, and its run on one block of lanes.
import { show, WasmonteError } from "../errors.js";
import { type BlockInput, type Register, Routine } from "../expression/index.js";
import { type Address, NO_ADDRESS } from "../kernel/address.js";
import type { Kernel } from "../kernel/kernel.js";
import { allocateRows } from "../kernel/rows.js";
import type { Table } from "../kernel/table.js";
import { type DrawCompiler, Emitter } from "./emit.js";
import type { Statement } from "./syntax.js";

/** What the names that a script does not set stand for. */
export interface ScriptScope {
  /** Numbers that are known now. */
  parameters?: Readonly<Record<string, number>>;
  /** Lists that are known now, with no NaN. */
  data?: Readonly<Record<string, ArrayLike<number>>>;
  /** Rows or scalars that each run gives. */
  inputs?: readonly string[];
  /** Those of the inputs that are positive scalars. `scale * exp(x)` is then compared by its logarithm, to within rounding. */
  scales?: readonly string[];
  /** Matrices that each run gives. `name[i]` is row i, from 1, for an i that is the same in every lane. */
  matrices?: readonly string[];
  /** The variables whose last values a run returns. One that is never set is 0. */
  results: readonly string[];
  /** A variable that is 0 in the lanes that have stopped. Their variables go on changing, but they raise no error. */
  alive?: string;
  /** Without it, `~` is refused. */
  draws?: DrawCompiler;
}

export interface RowMatrix {
  address: Address;
  rows: number;
}

/** One run. The lists are in the order of the scope's, and `series` in that of `CompiledScript.series`. */
export interface ScriptBindings {
  count: number;
  inputs?: readonly BlockInput[];
  matrices?: readonly RowMatrix[];
  /** Where `record` writes. Entries past a matrix's rows, or of a series with no matrix, are dropped. */
  series?: readonly RowMatrix[];
  /** For a script that draws. */
  streams?: Address;
}

/** A script as code, which may be compiled as it is or for its derivatives. */
export interface EmittedScript {
  emitter: Emitter;
  inputs: Register[];
  matrices: Register[];
  results: Register[];
}

/** Checks a script's names, and turns it into code. */
export function emitScript(statements: readonly Statement[], scope: ScriptScope): EmittedScript {
  const emitter = new Emitter(scope.alive, scope.draws);
  const { code, fixed, arrays } = emitter;
  const { parameters = {}, data = {}, inputs = [], matrices = [] } = scope;
  const taken = new Set<string>();
  for (const name of [...inputs, ...matrices, ...Object.keys(parameters), ...Object.keys(data)]) {
    if (taken.has(name)) {
      const field = Object.hasOwn(data, name) ? "data" : "parameters";
      throw new WasmonteError(
        "invalid-argument",
        `${show(name)} in ${field} is the name of something else too. Rename it.`,
        { field },
      );
    }
    taken.add(name);
  }
  for (const name of inputs) fixed.set(name, code.input());
  for (const name of scope.scales ?? []) emitter.exponentials.scales.add(fixed.get(name)!);
  for (const name of matrices) arrays.set(name, { register: code.input() });
  for (const [name, value] of Object.entries(parameters)) fixed.set(name, code.constant(value));
  for (const [name, list] of Object.entries(data))
    arrays.set(name, { register: emitter.addList(list), length: list.length });
  emitter.script(statements);
  return {
    emitter,
    inputs: inputs.map((name) => fixed.get(name)!),
    matrices: matrices.map((name) => arrays.get(name)!.register),
    results: scope.results.map((name) => emitter.variables.get(name) ?? emitter.zero),
  };
}

export class CompiledScript {
  /** The names that it records. */
  readonly series: readonly string[];
  protected readonly routine: Routine;
  private readonly slots: Record<"inputs" | "matrices" | "series", number[]>;
  private readonly tables: [slot: number, table: Table][];

  constructor({ emitter, inputs, matrices, results }: EmittedScript) {
    const { code } = emitter;
    const slotOf = new Map(code.inputs.map((register, slot) => [register, slot]));
    const slotsOf = (registers: Iterable<Register>): number[] =>
      [...registers].map((register) => slotOf.get(register)!);
    this.routine = new Routine(code, results);
    this.series = [...emitter.series.keys()];
    this.slots = { inputs: slotsOf(inputs), matrices: slotsOf(matrices), series: slotsOf(emitter.series.values()) };
    this.tables = [...emitter.tables].map(([register, table]) => [slotOf.get(register)!, table]);
  }

  /** Returns a new row for each of the scope's `results`, and the work that it took, in instructions. */
  run(kernel: Kernel, bindings: ScriptBindings): { results: Address[]; work: number } {
    const results = this.routine.resultSlots.map(() => allocateRows(kernel));
    const mark = kernel.enter();
    try {
      const machine = this.open(kernel, bindings);
      const work = kernel.wasm.runScript(machine);
      this.routine.resultSlots.forEach((slot, i) => kernel.wasm.copySlot(machine, slot, results[i]));
      return { results, work };
    } finally {
      kernel.leave(mark);
    }
  }

  protected open(kernel: Kernel, { count, inputs = [], matrices = [], series = [], streams }: ScriptBindings): Address {
    const { wasm } = kernel;
    const { slots } = this;
    const machine = this.routine.open(kernel, count, streams);
    inputs.forEach((input, i) => {
      if (typeof input === "number") wasm.bindArray(machine, slots.inputs[i], input, 0);
      else wasm.bindScalar(machine, slots.inputs[i], input.scalar);
    });
    matrices.forEach(({ address, rows }, i) => wasm.bindArray(machine, slots.matrices[i], address, rows));
    slots.series.forEach((slot, i) =>
      wasm.bindArray(machine, slot, series[i]?.address ?? NO_ADDRESS, series[i]?.rows ?? 0),
    );
    for (const [slot, table] of this.tables) wasm.bindArray(machine, slot, table.address(kernel), table.data.length);
    return machine;
  }
}

export function compileScript(statements: readonly Statement[], scope: ScriptScope): CompiledScript {
  return new CompiledScript(emitScript(statements, scope));
}
