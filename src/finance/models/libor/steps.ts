// The loadings of every step of a grid. An eigensystem for each step is slow, so a bumped model starts from its base's.
import { Table } from "../../../kernel/table.js";
import { asList, forEachOf } from "../assets.js";
import { timeAt } from "../grid.js";
import type { Decomposition } from "./components.js";
import { liborOf, type LiborSpec } from "./spec.js";

/** The forwards from `first` on live through a step, with these loadings, row after row. */
export interface LiborStep {
  first: number;
  loadings: Table;
  /** None once no forward lives. */
  decomposition?: Decomposition;
}

type NearbySpec = LiborSpec & { base?: { spec: LiborSpec; times: readonly number[] } };

/** By the grid of an unbumped model's scheme, which is an array of its own. */
const known = /* @__PURE__ */ new WeakMap<readonly number[], LiborStep[]>();

/** `ModelType.near`. A forward with no volatility has no component to start from. */
export function nearbyLibor(spec: LiborSpec, base: LiborSpec, times: readonly number[]): LiborSpec {
  return asList(base.volatility).includes(0) ? spec : ({ ...spec, base: { spec: base, times } } as NearbySpec);
}

function stepsOf(spec: LiborSpec, times: readonly number[], near?: readonly LiborStep[]): LiborStep[] {
  const { curve, factors, loadings } = liborOf(spec);
  return times.map((to, step) => {
    const from = timeAt(times, step);
    const first = curve.periodAt(from) + 1;
    const data = new Float64Array(factors * (curve.size - first));
    if (first === curve.size) return { first, loadings: new Table(data) };
    const { rows, decomposition } = loadings(first, from, to, near?.[step].decomposition);
    rows.forEach((row, i) => data.set(row, factors * i));
    return { first, loadings: new Table(data), decomposition };
  });
}

/** Where no component is left out, a forward's volatility only scales its own row. */
function scaledSteps(steps: readonly LiborStep[], ratios: readonly number[]): LiborStep[] {
  return steps.map((step) => {
    const { first, loadings } = step;
    if (ratios.slice(first).every((ratio) => ratio === 1)) return step;
    const [data, factors] = [loadings.data.slice(), loadings.data.length / (ratios.length - first)];
    for (let i = first; i < ratios.length; i++) {
      if (ratios[i] !== 1) for (let k = 0; k < factors; k++) data[factors * (i - first) + k] *= ratios[i];
    }
    return { first, loadings: new Table(data) };
  });
}

export function liborSteps(spec: NearbySpec, times: readonly number[]): LiborStep[] {
  if (!spec.base) return known.get(times) ?? known.set(times, stepsOf(spec, times)).get(times)!;
  const { spec: base, times: baseTimes } = spec.base;
  const steps = liborSteps(base, baseTimes);
  const sameShape = (["tenors", "hump", "correlation", "decorrelation"] as const).every(
    (name) => spec[name] === base[name],
  );
  const isReduced = base.factors !== undefined && base.factors < base.forwards.length - 1;
  if (!sameShape || base.swaptionVolatilities || (isReduced && spec.volatility !== base.volatility)) {
    return stepsOf(spec, times, steps);
  }
  const [now, before] = [spec, base].map(({ volatility }) => forEachOf(volatility, base.forwards.length, ""));
  return scaledSteps(
    steps,
    now.map((volatility, i) => volatility / before[i]),
  );
}
