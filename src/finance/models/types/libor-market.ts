// Lognormal forward rates (Brace, Gatarek and Musiela 1997; Jamshidian 1997), under the measure whose numeraire rolls
// over at each period's rate. The forwards are its assets, and each stays at its last value once it is fixed.
import { WasmonteError } from "../../../errors.js";
import { asList, changeAsset } from "../assets.js";
import { bridgeSteps, horizonOf, timeGrid, withKnots } from "../grid.js";
import { liborPaths } from "../libor/paths.js";
import { liborOf, liborSchema, periodEnds } from "../libor/spec.js";
import { type LiborStep, liborSteps, nearbyLibor } from "../libor/steps.js";
import type { ModelType } from "../model.js";

/** Steps times forwards: a block of paths then takes 100 MB. */
const MAX_STATES = 50_000;
/** What rounding may add to a date that is meant to be the curve's end. */
const ROUNDING = 1e-9;

export const liborMarket: ModelType<typeof liborSchema> = {
  schema: liborSchema,
  example: { forwards: [0.04, 0.042, 0.044, 0.045, 0.046, 0.047], tenors: 1, volatility: 0.2, decorrelation: 0.1 },

  moved(spec, input, by, asset) {
    const { forwards, volatility, swaptionVolatilities: targets } = spec;
    const add = (x: number): number => x + by;
    if (input === "time") return { ...spec, tenors: periodEnds(spec).map((end) => end - by) };
    if (input === "rate") return { ...spec, forwards: forwards.map(add) };
    if (input === "spot") return { ...spec, forwards: asList(changeAsset(forwards, forwards.length, asset, add)) };
    if (targets) return { ...spec, swaptionVolatilities: targets.map((x, i) => (i + 1 === asset ? add(x) : x)) };
    return { ...spec, volatility: changeAsset(volatility, forwards.length, asset, add) };
  },

  near: nearbyLibor,

  create(spec) {
    const { curve, factors } = liborOf(spec);
    const { size, ends } = curve;
    const lastBond = ends[size - 1] + ROUNDING;
    const deterministic = asList(spec.swaptionVolatilities ?? spec.volatility).every((volatility) => volatility === 0);
    return {
      spots: curve.forwards,
      names: ends.map((_, i) => `forward${i + 1}`),
      deterministic,
      randomRates: true,
      lastBond,
      discount: (time) => curve.discount(time),
      inputScale: (input) => (input === "rate" ? Math.min(...curve.forwards) / 4 : undefined),
      scheme(request) {
        if (horizonOf(request) > lastBond) {
          const message = `The model's forwards end at ${ends[size - 1]} years, but the paths must reach ${horizonOf(request)}. Add forwards.`;
          throw new WasmonteError("invalid-argument", message, { field: "model.forwards" });
        }
        const times = timeGrid(withKnots(request, ends), request.continuous ? bridgeSteps : undefined, () => 1);
        if (times.length * size > MAX_STATES) {
          const message = `${times.length} steps of ${size} forwards are past the limit of ${MAX_STATES} in all. Use fewer steps or dates.`;
          throw new WasmonteError("limit-exceeded", message, { field: "steps" });
        }
        // Planning a job needs only the layout, and an eigensystem for each step is slow.
        let moves: LiborStep[] | undefined;
        return {
          layout: { times, factors, normals: 0, uniforms: 0 },
          biased: !deterministic && times.length > 0,
          cost: times.length * size * (4 + factors / 2),
          simulate: (kernel, draws) =>
            liborPaths(kernel, draws, { curve, factors, times, moves: (moves ??= liborSteps(spec, times)) }),
        };
      },
    };
  },
};
