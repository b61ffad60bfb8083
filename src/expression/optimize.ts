// The passes between code and a routine. None changes a bit of any result.
import type { Code, CodeStep, Register, StepName } from "./code.js";

/** The steps that set each register. */
export function settersOf(steps: readonly CodeStep[]): Map<Register, CodeStep[]> {
  const setters = new Map<Register, CodeStep[]>();
  for (const step of steps) {
    for (const result of step.results) setters.set(result, [...(setters.get(result) ?? []), step]);
  }
  return setters;
}

/** The steps that the results or the effects depend on. */
export function liveSteps(steps: readonly CodeStep[], results: readonly Register[]): CodeStep[] {
  const setters = settersOf(steps);
  const live = new Set(steps.filter((step) => step.results.length === 0 && step.name !== "SkipUnless"));
  const keep = (register: Register): void => setters.get(register)?.forEach((step) => live.add(step));
  results.forEach(keep);
  // A set's iterator also visits what is added on the way.
  const spread = (): void => live.forEach((step) => step.operands.forEach(keep));

  // A jump over nothing goes too, but each jump that stays needs its mask.
  for (let size = -1; size !== live.size;) {
    size = live.size;
    spread();
    const landings = new Map<CodeStep | undefined, number>();
    let after = 0;
    for (let i = steps.length - 1; i >= 0; i--) {
      const step = steps[i];
      if (step.name === "SkipUnless" && landings.get(step.label) !== after) live.add(step);
      if (step.name === "label") landings.set(step, after);
      else if (live.has(step)) after++;
    }
  }
  return steps.filter((step) => live.has(step));
}

/** Where a loop's body ends by copying a value to the register that carries it, computes the value there instead. */
export function mergeCopies(steps: readonly CodeStep[], results: readonly Register[]): CodeStep[] {
  const lastRead = new Map(
    steps.flatMap((step, at) => step.operands.map((operand): [Register, number] => [operand, at])),
  );
  const setters = settersOf(steps);
  const merged = new Map<Register, Register>();
  const setAt = new Map<Register, number>();
  const usedAt = new Map<Register, number>();
  const kept = steps.filter((step, at) => {
    const [[target], [source]] = [step.results, step.operands];
    const from = setAt.get(source);
    const isSpare = step.name === "copy" && lastRead.get(source) === at && !results.includes(source);
    // The old value must not be needed once the new one is made.
    const merges = isSpare && from !== undefined && (usedAt.get(target) ?? -1) <= from;
    if (merges) merged.set(source, target);
    for (const register of [...step.operands, ...step.results]) usedAt.set(register, at);
    if (step.label || step.name === "label") setAt.clear();
    else if (!step.run && step.name !== "copy" && setters.get(target)?.length === 1) setAt.set(target, at);
    return !merges;
  });
  const rename = (registers: Register[]): Register[] => registers.map((register) => merged.get(register) ?? register);
  return kept.map((step) =>
    step.name === "label" ? step : { ...step, results: rename(step.results), operands: rename(step.operands) },
  );
}

/** A minimum or a maximum with a constant takes a third of the instructions. */
export function withConstantBound(code: Code, step: CodeStep): CodeStep {
  if (step.name !== "min" && step.name !== "max") return step;
  const [value, bound] = code.constants.has(step.operands[0]) ? [step.operands[1], step.operands[0]] : step.operands;
  const constant = code.constants.get(bound) ?? NaN;
  if (Number.isNaN(constant) || Object.is(constant, -0)) return step;
  if (step.name === "min") return { name: "AtMost", results: step.results, operands: [value, bound] };
  return { name: "AtLeast", results: step.results, operands: [value, bound, code.constant(constant === 0 ? 0 : -0)] };
}

/** By the outer operation and the inner: the pair, where the inner is the first operand and where it is the second. */
const PAIRS: Partial<Record<string, [StepName, StepName]>> = {
  "+ *": ["MultiplyAdd", "MultiplyAdd"],
  "- *": ["MultiplySubtract", "SubtractProduct"],
  "* *": ["MultiplyMultiply", "MultiplyMultiply"],
  "* +": ["AddMultiply", "AddMultiply"],
  "* -": ["SubtractMultiply", "SubtractMultiply"],
  "+ +": ["AddAdd", "AddAdd"],
  "min +": ["AddMin", "AddMin"],
  "or <": ["LessOr", "LessOr"],
};

/** Joins a step to the one step that reads it, which saves a store and a load in every lane. */
export function fusePairs(steps: readonly CodeStep[], results: readonly Register[]): CodeStep[] {
  const readers = new Map<Register, number>();
  for (const register of [...results, ...steps.flatMap((step) => step.operands)]) {
    readers.set(register, (readers.get(register) ?? 0) + 1);
  }
  const fused: (CodeStep | undefined)[] = [...steps];
  const setAt = new Map<Register, number>();
  steps.forEach((step, at) => {
    // A step may not move past a jump, or past a copy that changes its operands.
    if (step.label || step.name === "label" || step.name === "copy") return setAt.clear();
    const candidates = step.operands.flatMap((operand, side) => {
      const from = readers.get(operand) === 1 ? setAt.get(operand) : undefined;
      const name = from === undefined ? undefined : PAIRS[`${step.name} ${steps[from].name}`]?.[side];
      return name ? [{ name, from: from!, other: step.operands[1 - side] }] : [];
    });
    if (candidates.length === 0) return void setAt.set(step.results[0], at);
    const { name, from, other } = candidates.reduce((a, b) => (a.from > b.from ? a : b));
    fused[at] = { name, results: step.results, operands: [...steps[from].operands, other] };
    fused[from] = undefined;
  });
  return fused.filter((step) => step !== undefined);
}

/**
 * Gives each register a slot, reusing those whose value is no longer needed, so that few rows are in use at once. The
 * `fixed` registers have the first slots, and `results` keep theirs.
 */
export function allocateSlots(
  steps: readonly CodeStep[],
  fixed: readonly Register[],
  results: readonly Register[],
): { slots: Map<Register, number>; count: number } {
  const firstSet = new Map<Register, number>();
  const lastUse = new Map<Register, number>();
  const labels = new Map<CodeStep | undefined, number>();
  steps.forEach((step, at) => {
    for (const result of step.results) if (!firstSet.has(result)) firstSet.set(result, at);
    for (const register of [...step.operands, ...step.results]) lastUse.set(register, at);
    if (step.name === "label") labels.set(step, at);
    if (step.name !== "Repeat") return;
    // What a loop takes from before it is needed on every turn.
    const start = labels.get(step.label)!;
    for (const { operands, results } of steps.slice(start, at)) {
      for (const register of [...operands, ...results]) if (firstSet.get(register)! < start) lastUse.set(register, at);
    }
  });
  for (const register of [...fixed, ...results]) lastUse.delete(register);
  const ending = steps.map((): Register[] => []);
  for (const [register, at] of lastUse) ending[at].push(register);

  const slots = new Map(fixed.map((register, slot) => [register, slot]));
  const free: number[] = [];
  let count = fixed.length;
  steps.forEach((step, at) => {
    // A kernel may write over its operand, and a host's function may not.
    const isEarly = (register: Register): boolean => !step.run && !step.results.includes(register);
    for (const register of ending[at]) if (isEarly(register)) free.push(slots.get(register)!);
    for (const result of step.results) if (!slots.has(result)) slots.set(result, free.pop() ?? count++);
    for (const register of ending[at]) if (!isEarly(register)) free.push(slots.get(register)!);
  });
  return { slots, count };
}
