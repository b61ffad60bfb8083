// One step of dXᵢ = aᵢ dt + Σₖ bᵢₖ dWₖ as expressions, for independent Wₖ (Kloeden and Platen 1992).
import { build, differentiate, type Expression, number, simplify, variable } from "../../expression/index.js";
import { isZeroTree } from "../market/coefficients.js";

export interface SdeSystem {
  names: readonly string[];
  drifts: readonly Expression[];
  /** A row for each variable, with an entry for each factor. */
  diffusions: readonly (readonly Expression[])[];
}

/** The step's length and its Brownian increments. */
export interface Increments {
  dt: Expression;
  dW: readonly Expression[];
}

const ZERO = /* @__PURE__ */ number(0);

export function sumOf(terms: readonly Expression[]): Expression {
  return terms.filter((term) => !isZeroTree(term)).reduce((sum, term) => build("+", sum, term), ZERO);
}

export function dotOf(a: readonly Expression[], b: readonly Expression[]): Expression {
  return sumOf(a.map((term, i) => build("*", term, b[i])));
}

function half(tree: Expression): Expression {
  return build("*", number(0.5), tree);
}

/** Σₗₖ weight(l, k) · ∂bₖ/∂Xₗ / 2, for one variable's row b. */
function itoTerm(
  { names }: SdeSystem,
  row: readonly Expression[],
  weight: (l: number, k: number) => Expression,
): Expression {
  const terms = names.flatMap((name, l) =>
    row.map((coefficient, k) => {
      const [slope, factor] = [differentiate(coefficient, name), weight(l, k)];
      if (isZeroTree(slope) || isZeroTree(factor)) return ZERO;
      // A root has an infinite slope just where the noise dies.
      return build("if", build("==", factor, ZERO), ZERO, build("*", factor, slope));
    }),
  );
  return half(sumOf(terms));
}

function euler({ drifts, diffusions }: SdeSystem, { dt, dW }: Increments): Expression[] {
  return drifts.map((drift, i) => sumOf([build("*", drift, dt), dotOf(diffusions[i], dW)]));
}

/** Without the Lévy areas, which cancel where the noise commutes, as one factor's always does. */
function milstein(equations: SdeSystem, increments: Increments): Expression[] {
  const { diffusions } = equations;
  const { dt, dW } = increments;
  const noises = diffusions.map((row) => dotOf(row, dW));
  const weights = diffusions.map((row, l) =>
    row.map((entry, k) => build("-", build("*", noises[l], dW[k]), build("*", entry, dt))),
  );
  return euler(equations, increments).map((move, i) =>
    sumOf([move, itoTerm(equations, diffusions[i], (l, k) => weights[l][k])]),
  );
}

/** Their (15.5.4), with both weights ½: the mean of the moves at the start and at Euler's guess of the end. */
function predictorCorrector(equations: SdeSystem, increments: Increments): Expression[] {
  const { names, drifts, diffusions } = equations;
  const guesses = euler(equations, increments).map((move, i) => build("+", variable(names[i]), move));
  const atGuess = new Map(names.map((name, i) => [name, guesses[i]]));
  atGuess.set("t", build("+", variable("t"), increments.dt));
  const adjusted = drifts.map((drift, i) =>
    build(
      "-",
      drift,
      itoTerm(equations, diffusions[i], (l, k) => diffusions[l][k]),
    ),
  );
  return euler({ ...equations, drifts: adjusted }, increments).map((move) =>
    half(build("+", move, simplify(move, atGuess))),
  );
}

/** Each gives the move of every variable. */
export const SDE_SCHEMES = { euler, milstein, "predictor-corrector": predictorCorrector };
