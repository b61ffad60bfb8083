// Code for the block evaluator, as a list of steps on registers. A register is set once, except by `assign`.
import type { Command, RowOperation } from "../generated/kernel-layouts.js";
import type { Address } from "../kernel/address.js";
import type { Kernel } from "../kernel/kernel.js";
import { reduced } from "./lower.js";
import { build } from "./simplify.js";
import { type Expression, foldTree, number, type Operation, variable } from "./tree.js";

export type Register = number;

/** A label does nothing: it is where a jump lands. */
export type StepName = Operation | keyof typeof RowOperation | keyof typeof Command | "label";

/** TypeScript that runs in the middle of a routine. It reads a row for each operand, and fills one for each result. */
export type RowFunction = (
  kernel: Kernel,
  operands: Address[],
  results: Address[],
  count: number,
  stream: Address,
) => void;

export interface CodeStep {
  name: StepName;
  results: Register[];
  operands: Register[];
  /** Where a jump goes. */
  label?: CodeStep;
  run?: RowFunction;
  /** Of a call to `run`, in instructions. */
  cost?: number;
}

const USUAL_CALL_COST = 20;

export class Code {
  steps: CodeStep[] = [];
  readonly constants = new Map<Register, number>();
  /** The registers that the caller binds before a run. */
  readonly inputs: Register[] = [];
  private registerCount = 0;
  private readonly constantRegisters = new Map<number | "-0", Register>();
  /** What has been computed on every way to this point, so that it is not computed twice. The innermost block is last. */
  private known = [new Map<string, Register>()];

  register(): Register {
    return this.registerCount++;
  }

  input(): Register {
    this.inputs.push(this.registerCount);
    return this.register();
  }

  constant(value: number): Register {
    const key = Object.is(value, -0) ? "-0" : value;
    let register = this.constantRegisters.get(key);
    if (register === undefined) {
      this.constantRegisters.set(key, (register = this.register()));
      this.constants.set(register, value);
    }
    return register;
  }

  /** The result of a step that has no other effect, as it is written. */
  step(name: StepName, ...operands: Register[]): Register {
    const key = `${name} ${operands.join()}`;
    let result = this.known.find((block) => block.has(key))?.get(key);
    if (result === undefined) {
      this.known[this.known.length - 1].set(key, (result = this.register()));
      this.steps.push({ name, results: [result], operands });
    }
    return result;
  }

  /** Like `step`, but folds constants and multiplies out small powers. */
  apply(operation: Operation, ...operands: Register[]): Register {
    const leaves = operands.map((register) => {
      const value = this.constants.get(register);
      return value === undefined ? variable(String(register)) : number(value);
    });
    if (operation === "if" && operands[1] === operands[2]) return operands[1];
    return this.verbatim(reduced(build(operation, ...leaves)), Number);
  }

  /** The value of a tree as it is written, given the register of each variable. */
  verbatim(tree: Expression, registerOf: (name: string) => Register, done?: Map<Expression, Register>): Register {
    return foldTree<Register>(
      tree,
      (node, operands) => {
        if (node.kind === "call") return this.step(node.operation, ...operands);
        return node.kind === "number" ? this.constant(node.value) : registerOf(node.name);
      },
      done,
    );
  }

  /** Like `verbatim`, but through `apply`. */
  folded(tree: Expression, registerOf: (name: string) => Register): Register {
    return foldTree<Register>(tree, (node, operands) =>
      node.kind === "call" ? this.apply(node.operation, ...operands) : this.verbatim(node, registerOf),
    );
  }

  /**
   * Makes the code anew from `steps`, and returns the new register of `result`. `change` may write code of its own before
   * a step. If it returns a register, that takes the place of the step and its result.
   */
  rewrite(
    steps: readonly CodeStep[],
    result: Register,
    change: (step: CodeStep, operands: Register[]) => Register | "dropped" | undefined,
  ): Register {
    const renamed = new Map<Register, Register>();
    this.steps = [];
    for (const step of steps) {
      this.known = [new Map()];
      const operands = step.operands.map((operand) => renamed.get(operand) ?? operand);
      const changed = change(step, operands);
      if (changed === undefined) this.steps.push(step.name === "label" ? step : { ...step, operands });
      else if (changed !== "dropped") renamed.set(step.results[0], changed);
    }
    return renamed.get(result) ?? result;
  }

  /** A step that is there for its effect. */
  effect(name: StepName, ...operands: Register[]): void {
    this.steps.push({ name, results: [], operands });
  }

  /** A call to TypeScript. One that has results is dropped if nothing reads them. */
  call(run: RowFunction, operands: Register[], resultCount = 0, cost = USUAL_CALL_COST): Register[] {
    const results = Array.from({ length: resultCount }, () => this.register());
    this.steps.push({ name: "CallHost", results, operands, run, cost });
    return results;
  }

  /** A register that starts as a copy of `value`, and that the end of a loop's body may `assign`. */
  mutable(value: Register): Register {
    const result = this.register();
    this.steps.push({ name: "copy", results: [result], operands: [value] });
    return result;
  }

  /** Sets several registers at once. */
  assign(values: ReadonlyMap<Register, Register>): void {
    const changes = [...values].filter(([target, value]) => target !== value);
    const sources = changes.map(([, value]) => (values.has(value) ? this.mutable(value) : value));
    changes.forEach(([target], i) => this.steps.push({ name: "copy", results: [target], operands: [sources[i]] }));
  }

  /** Skips `body` if `mask` is 0 in every lane. The registers that it would have set then hold anything. */
  when<T>(mask: Register, body: () => T): T {
    const end: CodeStep = { name: "label", results: [], operands: [] };
    this.steps.push({ name: "SkipUnless", results: [], operands: [mask], label: end });
    const result = this.block(body);
    this.steps.push(end);
    return result;
  }

  /**
   * Repeats `body` until the mask that it passes to `goOnIf` is 0 in every lane, or until the first of two scalars that
   * it passes is not below the second. `runaway` is called if the turns run out.
   */
  loop(body: (goOnIf: (...operands: Register[]) => void) => void, runaway: RowFunction): void {
    const [start, end] = [0, 1].map((): CodeStep => ({ name: "label", results: [], operands: [] }));
    const goOnIf = (...operands: Register[]): void =>
      void this.steps.push({
        name: operands.length > 1 ? "SkipUnlessBelow" : "SkipUnless",
        results: [],
        operands,
        label: end,
      });
    this.steps.push(start);
    this.block(() => body(goOnIf));
    this.steps.push({ name: "Repeat", results: [], operands: [], label: start });
    this.call(runaway, []);
    this.steps.push(end);
  }

  /** Runs `body`, and then forgets what it computed. */
  block<T>(body: () => T): T {
    this.known.push(new Map());
    const result = body();
    this.known.pop();
    return result;
  }
}
