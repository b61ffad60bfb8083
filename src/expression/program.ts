// Compiled expressions: at one point by `assembly/expression/program.ts`, and on arrays by the block evaluator.
import { PointInstruction, PointProgram } from "../generated/kernel-layouts.js";
import { type Address, byteAt, bytesOf, DOUBLE_BYTES, doubleIndex, NO_ADDRESS, WORD_BYTES } from "../kernel/address.js";
import { type Kernel, kernel } from "../kernel/kernel.js";
import { tableMemory, writeStruct } from "../kernel/struct.js";
import { Table } from "../kernel/table.js";
import { Code, type Register } from "./code.js";
import { lower } from "./lower.js";
import { allocateSlots } from "./optimize.js";
import { Routine } from "./routine.js";
import { codeOf } from "./simplify.js";
import type { Expression, Operation } from "./tree.js";

/** An array with a value for each point, or one value for all of them. */
export type BlockInput = Address | { scalar: number };

/** The program for one point, and where its variables start, in bytes. */
function layOutForPoints(code: Code, results: readonly Register[]): { table: Table; variables: number } {
  const { steps, inputs, constants } = code;
  const { slots, count } = allocateSlots(steps, [...inputs, ...constants.keys()], results);
  const resultsAt = PointProgram.bytes + PointInstruction.bytes * steps.length;
  const variables = bytesOf(Math.ceil((resultsAt + WORD_BYTES * results.length) / DOUBLE_BYTES));
  const placeOf = (register: Register): number => variables + bytesOf(slots.get(register)!);

  const memory = tableMemory(variables + bytesOf(count + 1));
  writeStruct(memory, PointProgram, 0, { results: resultsAt, variables, variableCount: inputs.length });
  steps.forEach((step, i) => {
    const [a, b = a, c = a] = step.operands.map(placeOf);
    const instruction = { operation: codeOf(step.name as Operation), target: placeOf(step.results[0]), a, b, c };
    writeStruct(memory, PointInstruction, PointProgram.bytes + PointInstruction.bytes * i, instruction);
  });
  memory.i32.set(results.map(placeOf), resultsAt / WORD_BYTES);
  for (const [register, value] of constants) memory.f64[placeOf(register) / DOUBLE_BYTES] = value;
  return { table: new Table(memory.f64), variables };
}

/** One or more expressions over the same variables. Every way of running it gives the same bits. */
export class Program {
  private readonly code = new Code();
  private readonly results: Register[];
  private forPoints: { table: Table; variables: number } | undefined;
  private forBlocks: Routine | undefined;

  constructor(
    trees: readonly Expression[],
    readonly variables: readonly string[],
  ) {
    const { code } = this;
    const inputs = new Map(variables.map((name) => [name, code.input()]));
    function registerOf(name: string): Register {
      if (!inputs.has(name)) throw new RangeError("An expression uses a variable that its program does not list.");
      return inputs.get(name)!;
    }
    const done = new Map<Expression, Register>();
    this.results = lower(trees).results.map((tree) => {
      const result = code.verbatim(tree, registerOf, done);
      // A result must have a row of its own, so that writing one output cannot change an input that another copies.
      return tree.kind === "variable" ? code.step("*", result, code.constant(1)) : result;
    });
  }

  /** For a kernel to run with `runArithmetic`. Variable `i` is slot `i`. */
  get routine(): Routine {
    return (this.forBlocks ??= new Routine(this.code, this.results));
  }

  /** For a kernel to pass to `expressionAt`, `expressionAtPoint` and `expressionResult`, until the scope ends. */
  address(kernel: Kernel): Address {
    return (this.forPoints ??= layOutForPoints(this.code, this.results)).table.address(kernel);
  }

  /** The first result, given a value for each variable. */
  evaluate(...values: number[]): number {
    const active = kernel();
    const address = this.address(active);
    const first = doubleIndex(byteAt(address, this.forPoints!.variables));
    for (let i = 0; i < this.variables.length; i++) active.f64[first + i] = values[i];
    return active.wasm.runExpression(address);
  }

  /** Result `index` of the `evaluate` just before. */
  result(index: number): number {
    const active = kernel();
    return active.wasm.expressionResult(this.address(active), index);
  }

  /** Runs at `count` points, with an input for each variable and an array for each result, which may be an input. */
  evaluateBlock(kernel: Kernel, inputs: readonly BlockInput[], outputs: readonly Address[], count: number): void {
    const { routine } = this;
    const mark = kernel.enter();
    try {
      const machine = routine.open(kernel, 0);
      const arrays = inputs.map((input, slot) => {
        if (typeof input === "number") return input;
        kernel.wasm.bindScalar(machine, slot, input.scalar);
        return NO_ADDRESS;
      });
      const { resultSlots } = routine;
      const lists = kernel.copyInWords([...arrays, ...resultSlots.map((_, i) => outputs[i]), ...resultSlots]);
      kernel.wasm.expressionBlock(machine, lists, inputs.length, resultSlots.length, count);
    } finally {
      kernel.leave(mark);
    }
  }
}

/** Compiles one tree or several. Constants are folded, and what the trees have in common is computed once. */
export function compileExpressions(trees: Expression | readonly Expression[], variables: readonly string[]): Program {
  return new Program("kind" in trees ? [trees] : trees, variables);
}
