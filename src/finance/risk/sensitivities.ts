// A trade's derivative by every input number, summed over paths. One backward sweep gives all that it can, and the rest
// are differences.
import { WasmonteError } from "../../errors.js";
import type { Address } from "../../kernel/kernel.js";
import { byInputDifference } from "./difference.js";
import type { Position, Valued } from "./greek.js";
import { fieldName, type InputNumber, withInput } from "./inputs.js";
import { type Reverse, reverseOf, sharedByScheme } from "./reverse.js";
import { type LinkedInput, sensitivityKeys, type SensitivityRequest } from "./sensitivity-keys.js";
import { type Direction, type SetUp, type SetUpTable, SlopeCache } from "./set-up.js";
import { SumSink, weightedTotal } from "./sinks.js";

/** Each takes two more simulations, and a scheme for each in memory. */
const MOST_DIFFERENCES = 1000;
/** The set-up is differenced by this share of an input, or of `SMALL_INPUT` if that is more. */
const NUDGE = 1e-6;
const SMALL_INPUT = 0.01;

/** The sums of a trade's sensitivities over some blocks. */
export interface SensitivitySums {
  /** Each of `weights` multiplies a path's derivatives. */
  add(block: Valued, weights: Address | undefined): void;
  /** Adds the sums so far to `out`, in the order of the keys, and starts again. One that cannot be taken is NaN. */
  moveTo(out: Float64Array): void;
}

export interface SensitivityPlan {
  keys: readonly string[];
  /** Whether there is a backward sweep, and whether it smooths a jump. */
  sweeps: boolean;
  smoothed: boolean;
  /** How many inputs are left to differences. */
  differences: number;
  open(): SensitivitySums;
}

/** At 0, and at a correlation of 1, only one side may be there. */
function directionOf({ spec, times }: SetUp, { path, value }: InputNumber): Direction {
  const nudge = Math.min(NUDGE * Math.max(Math.abs(value), SMALL_INPUT), Math.abs(value) / 2 || Infinity);
  const high = value === 1 && fieldName(path) === "correlation" ? value : value + nudge;
  const low = value === 0 ? value : value - nudge;
  const [up, down] = [high, low].map((each) => ({ spec: withInput(spec, path, each), times }));
  return { up, down, span: high - low };
}

/** The linear map from the set-up's tables to some inputs. */
class InputMap {
  private readonly slopes: SlopeCache;
  private readonly places = new Map<string | undefined, number>();
  private readonly tablePlaces = new Map<SetUpTable, Int32Array>();

  constructor(base: SetUp, { scheme }: Reverse, inputs: readonly InputNumber[]) {
    const tabulated = new Set(scheme.tabulated?.());
    inputs.forEach(({ key }, place) => tabulated.has(key) && this.places.set(key, place));
    this.slopes = new SlopeCache(
      inputs.map((input) => (tabulated.has(input.key) ? undefined : directionOf(base, input))),
    );
  }

  readonly isWanted = (table: SetUpTable): boolean =>
    table.pullBack !== undefined || this.slopes.of(table).values.length > 0;

  /** Adds what the sink holds to `out`, by input, and empties it. */
  drain(sink: SumSink, out: Float64Array): void {
    for (const [table, sums] of sink.sums) table.pullBack?.(sums, (upstream) => sink.sumsOf(upstream));
    for (const [table, sums] of sink.sums) {
      if (table.keys) this.placesOf(table).forEach((place, entry) => place >= 0 && (out[place] += sums[entry]));
      else if (!table.pullBack) this.slopes.of(table).addTo(out, sums);
      sums.fill(0);
    }
  }

  private placesOf(table: SetUpTable): Int32Array {
    if (!this.tablePlaces.has(table))
      this.tablePlaces.set(
        table,
        Int32Array.from(table.keys!, (key) => this.places.get(key) ?? -1),
      );
    return this.tablePlaces.get(table)!;
  }
}

const sharedMaps = /* @__PURE__ */ sharedByScheme<InputMap>();

function link(inputs: readonly LinkedInput[], byInput: Float64Array, out: Float64Array): void {
  inputs.forEach(({ links }, i) => links.forEach(([place, slope]) => (out[place] += slope * byInput[i])));
  byInput.fill(0);
}

function bySweep(reverse: Reverse, map: InputMap, inputs: readonly LinkedInput[]): SensitivitySums {
  const [sink, byInput] = [new SumSink(map.isWanted), new Float64Array(inputs.length)];
  return {
    add(block, weights) {
      const { paths } = block;
      paths.withScratch(() => sink.sweep(paths.kernel, paths.count, (open) => reverse.sweep(block, open, weights)));
    },
    moveTo(out) {
      map.drain(sink, byInput);
      link(inputs, byInput, out);
    },
  };
}

function byDifferences(position: Position, inputs: readonly LinkedInput[]): SensitivitySums {
  const estimators = inputs.map((input) => byInputDifference(position, input));
  const byInput = new Float64Array(inputs.length);
  return {
    add(block, weights) {
      const { kernel, count } = block.paths;
      for (const [i, estimator] of estimators.entries()) {
        if (!estimator) byInput[i] = NaN;
        else block.paths.withScratch(() => (byInput[i] += weightedTotal(kernel, estimator(block), weights, count)));
      }
    },
    moveTo: (out) => link(inputs, byInput, out),
  };
}

/** `exact` says that nothing is random, so that a sweep would have no paths to average over. */
export function planSensitivities(position: Position, request: SensitivityRequest, exact: boolean): SensitivityPlan {
  const listing = sensitivityKeys(position.spec, request);
  const reverse = exact ? undefined : reverseOf(position);
  const isSwept = ({ path }: InputNumber): boolean => reverse !== undefined && !reverse.scheme.isSingular?.(path);
  const [swept, rest] = [listing.inputs.filter(isSwept), listing.inputs.filter((input) => !isSwept(input))];
  if (rest.length > MOST_DIFFERENCES) {
    const message = `${rest.length} of the trade's sensitivities would each take two more simulations, and the limit is ${MOST_DIFFERENCES}. Ask for fewer, with a list of their paths such as ["${listing.keys[0]}"].`;
    throw new WasmonteError("limit-exceeded", message, { field: "sensitivities" });
  }
  return {
    keys: listing.keys,
    sweeps: swept.length > 0,
    smoothed: swept.length > 0 && reverse!.smoothed,
    differences: rest.length,
    open() {
      const parts = [byDifferences(position, rest)];
      if (reverse && swept.length > 0) {
        const map = sharedMaps(reverse.scheme, listing, () => new InputMap(position, reverse, swept));
        parts.push(bySweep(reverse, map, swept));
      }
      return {
        add: (block, weights) => parts.forEach((part) => part.add(block, weights)),
        moveTo: (out) => parts.forEach((part) => part.moveTo(out)),
      };
    },
  };
}
