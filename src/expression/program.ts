// Lays out lowered trees for `assembly/expression/program.ts`, and runs them.
import { byteAt, wordAt } from "../kernel/address.js";
import { type Address, type Kernel, kernel } from "../kernel/kernel.js";
import { Table } from "../kernel/table.js";
import { lower } from "./lower.js";
import { codeOf } from "./simplify.js";
import type { Call, Expression } from "./tree.js";

const HEADER_WORDS = 5;
const INSTRUCTION_WORDS = 5;
const SLOT_BYTES = 16;
/** Values in a register of the block evaluator. */
const STRIP = 256;

/** Gives each step a register, reusing those whose value is no longer needed. Results keep theirs. */
function allocateRegisters(
  steps: readonly Call[],
  results: readonly Expression[],
): { of: Map<Expression, number>; count: number } {
  const lastUse = new Map<Expression, Call | undefined>();
  for (const step of steps) for (const operand of step.operands) lastUse.set(operand, step);
  for (const result of results) lastUse.delete(result);

  const of = new Map<Expression, number>();
  const free: number[] = [];
  let count = 0;
  for (const step of steps) {
    for (const operand of step.operands) {
      if (operand.kind !== "call" || lastUse.get(operand) !== step) continue;
      lastUse.delete(operand);
      free.push(of.get(operand) as number);
    }
    of.set(step, free.pop() ?? count++);
  }
  return { of, count };
}

/** One or more expressions over the same variables. Every way of running it gives the same bits. */
export class Program {
  private readonly table: Table<Int32Array>;
  private readonly registerCount: number;
  /** Where the variables' slots start, in bytes. */
  private readonly frame: number;

  constructor(
    trees: readonly Expression[],
    readonly variables: readonly string[],
  ) {
    const { steps, results: lowered } = lower(trees);
    // A result must be in a register, so that writing one output cannot change an input that another copies.
    const results = lowered.map((result) => {
      if (result.kind !== "call") steps.push({ kind: "call", operation: "copy", operands: [result] });
      return result.kind === "call" ? result : steps[steps.length - 1];
    });
    const registers = allocateRegisters(steps, results);
    const constants = new Set(steps.flatMap((step) => step.operands.filter((operand) => operand.kind === "number")));

    const resultsAt = 4 * (HEADER_WORDS + INSTRUCTION_WORDS * steps.length);
    const variablesAt = Math.ceil((resultsAt + 4 * results.length) / SLOT_BYTES) * SLOT_BYTES;
    const constantsAt = variablesAt + SLOT_BYTES * variables.length;
    const registersAt = constantsAt + SLOT_BYTES * constants.size;
    const words = new Int32Array((registersAt + SLOT_BYTES * registers.count) / 4);
    const doubles = new Float64Array(words.buffer);

    const slots = new Map<Expression | string, number>(
      variables.map((name, i) => [name, variablesAt + SLOT_BYTES * i]),
    );
    [...constants].forEach((constant, i) => {
      const slot = constantsAt + SLOT_BYTES * i;
      slots.set(constant, slot);
      doubles.fill(constant.value, slot / 8, (slot + SLOT_BYTES) / 8);
    });
    for (const [step, register] of registers.of) slots.set(step, registersAt + SLOT_BYTES * register);
    const slotOf = (node: Expression): number => {
      const slot = slots.get(node.kind === "variable" ? node.name : node);
      if (slot === undefined) throw new RangeError("An expression uses a variable that its program does not list.");
      return slot;
    };

    words.set([resultsAt, variablesAt, constantsAt, registersAt, results.length]);
    steps.forEach((step, i) => {
      const [a, b = a, c = a] = step.operands.map(slotOf);
      words.set([codeOf(step.operation), slotOf(step), a, b, c], HEADER_WORDS + INSTRUCTION_WORDS * i);
    });
    words.set(results.map(slotOf), resultsAt / 4);
    this.table = new Table(words);
    this.registerCount = registers.count;
    this.frame = variablesAt;
  }

  /** For a kernel to pass to `expressionAt`, `expressionAtPoint` and `expressionResult`, until the scope ends. */
  address(kernel: Kernel): Address {
    return this.table.address(kernel);
  }

  /** The first result, given a value for each variable. */
  evaluate(...values: number[]): number {
    const active = kernel();
    const address = this.table.address(active);
    const first = byteAt(address, this.frame) >> 3;
    for (let i = 0; i < this.variables.length; i++) active.f64[first + (i * SLOT_BYTES) / 8] = values[i];
    return active.wasm.runExpression(address);
  }

  /** Result `index` of the `evaluate` just before. */
  result(index: number): number {
    const active = kernel();
    return active.wasm.expressionResult(this.table.address(active), index);
  }

  /** Runs at `count` points, with an array for each variable and each result. An output may be one of the inputs. */
  evaluateBlock(kernel: Kernel, inputs: readonly Address[], outputs: readonly Address[], count: number): void {
    const mark = kernel.enter();
    try {
      const program = this.table.address(kernel);
      const registers = kernel.allocate(STRIP * this.registerCount);
      const lists = kernel.allocate(inputs.length + outputs.length);
      kernel.i32.set(inputs, lists / 4);
      kernel.i32.set(outputs, lists / 4 + inputs.length);
      kernel.wasm.expressionBlock(program, lists, wordAt(lists, inputs.length), registers, count);
    } finally {
      kernel.leave(mark);
    }
  }
}

/** Compiles one tree or several. Constants are folded, and what the trees have in common is computed once. */
export function compileExpressions(trees: Expression | readonly Expression[], variables: readonly string[]): Program {
  return new Program("kind" in trees ? [trees] : trees, variables);
}
