// A script's code, rewritten for its derivatives. A jump has a slope of zero on almost every path, so each condition
// that an input can move becomes a weight from 0 to 1, and each choice a weighted mean (Savine 2018). Away from the jumps
// the values stay exactly as they were.
import {
  type Code,
  type CodeStep,
  differentiate,
  type Expression,
  type Register,
  type StepName,
  variable,
} from "../expression/index.js";
import { call, type Operation, OPERATIONS } from "../expression/tree.js";
import { commonSpacing, type ValueTraits } from "./value-traits.js";

/** Room for the rounding of a multiple of a spacing such as 0.1. */
const SLACK = 1e-9;
const COMPARISONS = ["<", "<=", "=="];

type Traits = (register: Register) => ValueTraits;

/**
 * Leaves `<`, `<=`, `==` and list entries as the only jumps, and makes every condition 0 or 1. `still` gets the whole parts
 * whose jumps are made up for. Returns undefined for a step that cannot be smoothed.
 */
export function reduceJumps(
  code: Code,
  traits: Traits,
  still: Set<Register>,
  { name, operands }: CodeStep,
  renamed: Register[],
): Register | undefined {
  const [zero, one] = [code.constant(0), code.constant(1)];
  const [a, b, c] = renamed;
  const not = (truth: Register): Register => code.step("if", truth, zero, one);
  const truthOf = (i: number): Register =>
    traits(operands[i]).isTruth ? renamed[i] : not(code.step("==", renamed[i], zero));
  function floorOf(x: Register): Register | undefined {
    const { spacing } = traits(operands[0]);
    if (Number.isInteger(spacing)) return x;
    if (spacing > 0.5) return undefined;
    const nearest = code.step("floor", code.step("+", x, code.constant(0.5)));
    still.add(nearest);
    return code.step("-", nearest, code.step("<", x, nearest));
  }

  if (name === "if") return code.step("if", truthOf(0), b, c);
  if (name === "and" || name === "or") return code.step(name === "and" ? "min" : "max", truthOf(0), truthOf(1));
  if (name === "!=") return not(code.step("==", a, b));
  if (name === "sign") return code.step("-", code.step("<", zero, a), code.step("<", a, zero));
  if (name === "floor") return floorOf(a);
  if (name !== "ceil") return name === "digamma" ? undefined : code.step(name, ...renamed);
  const below = floorOf(code.step("negate", a));
  return below === undefined ? undefined : code.step("negate", below);
}

/** The spacing of a comparison's moving sides, if they take only multiples of one: a window is then one step wide. */
function spacingOf(traits: Traits, { operands }: CodeStep): number {
  return operands
    .map(traits)
    .reduce((common, { moves, spacing }) => (moves ? commonSpacing(common, spacing) : common), 0);
}

/** Whether a step compares quantities that vary continuously, and so needs a window of its own. */
export function needsWindow(traits: Traits, step: CodeStep): boolean {
  return COMPARISONS.includes(step.name) && traits(step.results[0]).moves && !(spacingOf(traits, step) > 0);
}

const partials = /* @__PURE__ */ new Map<string, Expression>();

function partialOf(operation: Operation, index: number): Expression {
  const key = `${operation} ${index}`;
  const operands = ["0", "1"].slice(0, OPERATIONS[operation][0]).map(variable);
  if (!partials.has(key)) partials.set(key, differentiate(call(operation, ...operands), String(index)));
  return partials.get(key)!;
}

/** Writes the smooth form of one step, and the entries that it leaves on the tape. */
export class Smoother {
  private readonly zero: Register;
  private readonly one: Register;
  /** The registers whose derivatives matter. */
  private readonly tracked = new Set<Register>();

  constructor(
    private readonly code: Code,
    private readonly traits: Traits,
  ) {
    [this.zero, this.one] = [code.constant(0), code.constant(1)];
  }

  /** `window` is given for a step that needs one. A step that is not `useful` only feeds a mask. */
  step(
    step: CodeStep,
    operands: Register[],
    useful: boolean,
    window?: { width: Register; hasTies: boolean },
  ): Register {
    const { code, traits, tracked } = this;
    const { name } = step;
    const [a, b, c] = operands;
    step.operands.forEach((operand, i) =>
      useful && traits(operand).moves ? tracked.add(operands[i]) : tracked.delete(operands[i]),
    );
    if (name === "if") return this.blend(a, b, c);
    if (name === "Entry") return this.entry(a, b);
    if (!Object.hasOwn(OPERATIONS, name)) return code.step(name, ...operands);
    if (!COMPARISONS.includes(name)) return this.apply(name as Operation, ...operands);
    if (name === "==" && window?.hasTies === false) return code.step(name, a, b);

    const spacing = spacingOf(traits, step);
    const [aMoves, bMoves] = step.operands.map((operand) => traits(operand).moves);
    const below = (isStrict: boolean, low: Register, high: Register, moves: boolean[]): Register =>
      window
        ? this.ramp(isStrict, low, high, window.width, window.hasTies)
        : this.stair(isStrict, low, high, moves, spacing);
    if (name !== "==") return below(name === "<", a, b, [aMoves, bMoves]);
    // Both hold only at a tie, and a value between two steps ties with neither.
    const [first, second] = [below(false, a, b, [aMoves, bMoves]), below(false, b, a, [bMoves, aMoves])];
    return this.apply("-", this.apply("+", first, second), this.one);
  }

  private depend(result: Register, operand: Register, partial: () => Register, how: StepName = "Depend"): void {
    if (!this.tracked.has(operand)) return;
    this.code.effect(how, result, operand, partial());
    this.tracked.add(result);
  }

  /** A result that is `share` of one operand, and the rest of the other. */
  private divide(result: Register, first: Register, second: Register, share: () => Register): void {
    this.depend(result, first, share);
    this.depend(result, second, share, "DependOnRest");
  }

  private apply(operation: Operation, ...operands: Register[]): Register {
    const { code } = this;
    const result = code.step(operation, ...operands);
    if (this.tracked.has(result)) return result;
    const [a, b] = operands;
    if (operation === "min" || operation === "max") this.divide(result, a, b, () => code.step("==", result, a));
    else {
      operands.forEach((operand, i) =>
        this.depend(result, operand, () => code.folded(partialOf(operation, i), (name) => operands[Number(name)])),
      );
    }
    return result;
  }

  private blend(condition: Register, then: Register, otherwise: Register): Register {
    const { code } = this;
    const weight = code.step("Settle", condition);
    const result = code.step("Blend", weight, then, otherwise);
    // With a scalar weight the result is one of the branches itself, and has its place on the tape already.
    code.when(code.step("IsRow", weight), () => {
      this.depend(result, condition, () => code.step("-", then, otherwise));
      this.divide(result, then, otherwise, () => weight);
    });
    return result;
  }

  /** Between two whole numbers, an entry is between their entries. */
  private entry(list: Register, index: Register): Register {
    const { code } = this;
    const [lower, upper] = [code.step("floor", index), code.step("ceil", index)];
    return this.blend(this.apply("-", index, lower), code.step("Entry", list, upper), code.step("Entry", list, lower));
  }

  private clamp(x: Register, least: number): Register {
    return this.code.step("Clamp", x, this.code.constant(least), this.one);
  }

  private comparison(weight: Register, low: Register, high: Register, slope: () => Register): Register {
    this.depend(weight, high, slope);
    this.depend(weight, low, () => this.code.step("negate", slope()));
    return weight;
  }

  /** The integral of a parabolic window (Epanechnikov 1969) over the gap. */
  private ramp(isStrict: boolean, low: Register, high: Register, width: Register, hasTies: boolean): Register {
    const { code } = this;
    const times = (x: Register, factor: number): Register => code.step("*", x, code.constant(factor));
    const gap = code.step("-", high, low);
    // A gap that is the same in every lane, such as today's, is not random, and its jump is never met.
    const isRandom = code.step("Differs", gap);
    const smooth = code.when(isRandom, () => {
      const scale = code.step("/", this.one, width);
      const u = this.clamp(
        code.apply("+", code.step("*", gap, scale), code.constant(hasTies ? (isStrict ? -1 : 1) : 0)),
        -1,
      );
      const square = code.step("*", u, u);
      const weight = code.step(
        "+",
        code.step("*", code.step("+", times(square, -0.25), code.constant(0.75)), u),
        code.constant(0.5),
      );
      return this.comparison(weight, low, high, () =>
        code.step("*", code.step("-", this.one, square), times(scale, 0.75)),
      );
    });
    const sharp = code.when(code.step("==", isRandom, this.zero), () => code.step(isStrict ? "<" : "<=", low, high));
    const result = code.step("if", isRandom, smooth, sharp);
    if (this.tracked.has(smooth)) this.tracked.add(result);
    return result;
  }

  /** A straight line from the last multiple of `spacing` that fails to the first that holds. */
  private stair(
    isStrict: boolean,
    low: Register,
    high: Register,
    [lowMoves, highMoves]: boolean[],
    spacing: number,
  ): Register {
    const { code } = this;
    const scale = code.constant(1 / spacing);
    function inSteps(side: Register, moves: boolean, roundsUp: boolean): Register {
      const steps = code.apply("*", side, scale);
      return moves
        ? steps
        : code.apply(roundsUp ? "ceil" : "floor", code.apply("+", steps, code.constant(roundsUp ? -SLACK : SLACK)));
    }
    const gap = code.apply("-", inSteps(high, highMoves, isStrict), inSteps(low, lowMoves, !isStrict));
    const line = code.apply(
      "*",
      code.apply("+", gap, code.constant((isStrict ? 0 : 1) - SLACK)),
      code.constant(1 + 3 * SLACK),
    );
    const weight = this.clamp(line, 0);
    return this.comparison(weight, low, high, () => code.step("*", code.step("==", weight, line), scale));
  }
}
