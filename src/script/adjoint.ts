// The derivatives of a script's result by its inputs, all from one run and one backward sweep.
import type { Code, CodeStep, Register } from "../expression/index.js";
import { liveSteps, settersOf } from "../expression/optimize.js";
import type { Address } from "../kernel/address.js";
import { type Kernel, withKernel } from "../kernel/kernel.js";
import { CompiledScript, emitScript, type EmittedScript, type ScriptBindings, type ScriptScope } from "./script.js";
import { needsWindow, reduceJumps, Smoother } from "./smooth.js";
import type { Statement } from "./syntax.js";
import { traitsOf } from "./value-traits.js";
import { SmoothingWindow } from "./windows.js";

/** A trial with windows this much wider shows whether a branch is not a number just outside its own side. */
const TRIAL_WIDENING = 30;

export interface AdjointRequest {
  /** The inputs and matrices to differentiate by. */
  by: readonly string[];
  /** The half-width of a window, as a share of the standard deviation of what is compared. */
  width: number;
  /** A block of typical samples, from which the windows take their scale. It is called at most once. */
  pilot(): ScriptBindings;
}

export class ScriptAdjoint extends CompiledScript {
  /** `smoothed` says whether the result has a jump. `by` holds the slot of each name, and whether it is a matrix. */
  constructor(
    emitted: EmittedScript,
    readonly smoothed: boolean,
    private readonly by: readonly { slot: number; isMatrix: boolean }[],
  ) {
    super(emitted);
  }

  /**
   * Hands each lane's derivatives to `receive`, which must not change or keep them. `input` is an index of `by`, and `row`
   * counts a matrix's rows from 0. A row may come in several parts, which add up, and one of zeros may not come at all.
   * The tape stays in the caller's scope.
   */
  sweep(
    kernel: Kernel,
    bindings: ScriptBindings,
    receive: (slopes: Address, input: number, row: number) => void,
  ): void {
    const { wasm } = kernel;
    const machine = this.open(kernel, bindings);
    // Each input has a span of numbers, for its rows.
    const span = Math.max(1, ...(bindings.matrices ?? []).map(({ rows }) => rows));
    this.by.forEach(({ slot, isMatrix }, i) =>
      (isMatrix ? wasm.trackMatrix : wasm.trackRow)(machine, slot, 1 + i * span),
    );
    wasm.runScript(machine);
    const host = kernel.register((slopes, number) =>
      receive(slopes, Math.floor((number - 1) / span), (number - 1) % span),
    );
    wasm.sweepBack(machine, this.routine.resultSlots[0], host);
  }
}

/** Like `Code.rewrite`, and gives `change` the turn of the outermost loop, from 1. */
function rewriteByTurn(
  code: Code,
  steps: readonly CodeStep[],
  result: Register,
  change: (step: CodeStep, operands: Register[], turn: Register) => Register | "dropped" | undefined,
): Register {
  const one = code.constant(1);
  const starts = new Set(steps.flatMap((step) => (step.name === "Repeat" ? step.label! : [])));
  let outermost: { start: CodeStep; turn: Register } | undefined;
  return code.rewrite(steps, result, (step, operands) => {
    if (!outermost && starts.has(step)) outermost = { start: step, turn: code.mutable(one) };
    if (outermost && step.label === outermost.start) {
      code.assign(new Map([[outermost.turn, code.step("+", outermost.turn, one)]]));
      outermost = undefined;
    }
    return change(step, operands, outermost?.turn ?? one);
  });
}

/** The registers that a result's value is made from. The rest only say what to skip. */
function sourcesOf(steps: readonly CodeStep[], result: Register): Set<Register> {
  const setters = settersOf(steps);
  const sources = new Set([result]);
  for (const register of sources)
    setters.get(register)?.forEach(({ operands }) => operands.forEach((operand) => sources.add(operand)));
  return sources;
}

/**
 * Compiles the derivatives of the scope's first result, for a script that does not draw. It returns nothing if they
 * would not be right: for `digamma`, for a jump whose scale the pilot does not show, or for a branch such as
 * `x > 0 ? sqrt(x) : 1` that cannot be taken a little way past its condition.
 */
export function differentiateScript(
  statements: readonly Statement[],
  scope: ScriptScope,
  request: AdjointRequest,
): ScriptAdjoint | undefined {
  const emitted = emitScript(statements, scope);
  const { emitter } = emitted;
  const { code, tables } = emitter;
  const by = request.by.map((name) => ({
    register: emitter.fixed.get(name) ?? emitter.arrays.get(name)!.register,
    isMatrix: emitter.arrays.has(name),
  }));
  const moving = new Set(by.map(({ register }) => register));

  // The run that gives the value makes the checks and the records.
  code.steps = liveSteps(
    code.steps.filter(({ name }) => name !== "CallHost" && name !== "Store"),
    [emitted.results[0]],
  );
  const still = new Set<Register>();
  const first = traitsOf(code, tables, moving, still);
  let isSupported = true;
  const result = code.rewrite(code.steps, emitted.results[0], (step, operands) => {
    if (step.name === "copy" || step.results.length === 0 || !first(step.results[0]).moves) return undefined;
    const reduced = reduceJumps(code, first, still, step, operands);
    isSupported &&= reduced !== undefined;
    return reduced;
  });
  if (!isSupported) return undefined;
  const { steps } = code;
  const traits = traitsOf(code, tables, moving, still);
  const sources = sourcesOf(steps, result);

  const windows = new Map<CodeStep, SmoothingWindow>();
  for (const step of steps.filter((each) => needsWindow(traits, each))) {
    const [left, right] = step.operands.map((operand) => traits(operand).atoms);
    windows.set(
      step,
      new SmoothingWindow(
        left.some((atom) => right.includes(atom)),
        request.width,
      ),
    );
  }
  const pilot = windows.size > 0 ? request.pilot() : undefined;
  const runPilot = (last: Register): Float64Array =>
    withKernel((kernel) =>
      kernel.copyOut(new CompiledScript({ ...emitted, results: [last] }).run(kernel, pilot!).results[0], pilot!.count),
    );
  if (pilot) {
    const exits = new Set(steps.flatMap((step, i) => (step.name === "Repeat" ? steps[i + 1] : [])));
    const observed = rewriteByTurn(code, steps, result, (step, [a, b], turn) => {
      // A branch that none of the pilot's samples takes still needs its windows.
      if (step.name === "SkipUnless" && !exits.has(step.label!) && traits(step.operands[0]).moves) return "dropped";
      const window = windows.get(step);
      if (window)
        code.call(
          (kernel, [gaps, turns], _, count) => window.observe(kernel, gaps, kernel.read(turns), count),
          [code.step("-", b, a), turn],
        );
      return undefined;
    });
    runPilot(observed);
  }
  const lists = new Map<CodeStep, { register: Register; length: number }>();
  for (const [step, window] of windows) {
    const widths = window.halfWidths();
    if (!widths) return undefined;
    lists.set(step, { register: emitter.addList(widths), length: widths.length });
  }

  function smooth(widening: number, withTape: boolean): Register {
    const smoother = new Smoother(code, traits);
    return rewriteByTurn(code, steps, result, (step, operands, turn) => {
      const [target] = step.results;
      if (step.name === "copy" || target === undefined || !traits(target).moves) return undefined;
      const list = lists.get(step);
      const width =
        list &&
        code.apply(
          "*",
          code.step("Entry", list.register, code.apply("min", turn, code.constant(list.length))),
          code.constant(widening),
        );
      const window = width === undefined ? undefined : { width, hasTies: windows.get(step)!.hasTies };
      return smoother.step(step, operands, withTape && sources.has(target), window);
    });
  }
  if (pilot && !runPilot(smooth(TRIAL_WIDENING, false)).every(Number.isFinite)) return undefined;
  const smoothed = [...windows].some(([step, { hasTies }]) => step.name !== "==" || hasTies);
  const slots = by.map(({ register, isMatrix }) => ({ slot: code.inputs.indexOf(register), isMatrix }));
  return new ScriptAdjoint({ ...emitted, results: [smooth(1, true)] }, smoothed, slots);
}
