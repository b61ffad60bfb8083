// Distributions on the whole numbers: inversion by a guide table where their masses can be listed, and by PINV where not.
import type { Kernel } from "../../../kernel/kernel.js";
import { clamp } from "../../../numerics/basic.js";
import { exp } from "../../../numerics/elementary.js";
import { GuideTable } from "../../density/guide-table.js";
import {
  type Bounds,
  type Definition,
  type Draw,
  extend,
  type Invert,
  lazy,
  type Listing,
  massBetween,
  type MeanAndVariance,
  type Probabilities,
  tailsAt,
} from "./definition.js";
import { byPinv, logVariable, plainVariable } from "./numerical.js";
import { discreteQuantile } from "./solve.js";

/** The widest reach from the mode for which plain draws use a table. Building it costs about 3,000 draws by rejection. */
const SHORT_LIST = 1024;
export const LONGEST_LIST = 1 << 18;
/** A longer distribution has a table for this many values. Beyond them the masses are smooth enough to treat as a density. */
export const HEAD = 1 << 16;
/** The list ends where the masses fall below 1e-20 of the largest, far under the step between uniforms. */
const LOG_NEGLIGIBLE = -46;
/** A table takes 10 to 400 µs to build, so a sampler that is made for a few single draws goes without. */
const DRAWS_BEFORE_TABLE = 100;
const LONGEST_SEARCH = 64;
/** The table gives the same count as any other inversion, unless the uniform is this near a step of the CDF. */
const ROUNDING = 1e-8;

export interface Counts extends Omit<Probabilities, "discrete"> {
  /** The masses fall on both sides of it. Between whole numbers, `logPdf` must be smooth. */
  mode: number;
  moments: MeanAndVariance;
  /** The way to draw when the distribution is too long for a short table. */
  draw: Draw;
  /** The inverse CDF with no table, where a kernel has it. */
  quantileOf?(kernel: Kernel, u: number): number;
  /** For a distribution with no single mode: its masses within some bounds. */
  list?(bounds: Bounds): Listing;
}

/** Whether the masses within some bounds are negligible `limit` from their mode. */
function endsWithin(counts: Counts, bounds: Bounds, limit: number): boolean {
  const mode = clamp(counts.mode, bounds);
  const matters = (k: number): boolean =>
    k >= bounds[0] && k <= bounds[1] && counts.logPdf(k) - counts.logPdf(mode) > LOG_NEGLIGIBLE;
  return !matters(mode - limit) && !matters(mode + limit);
}

/** Lists masses outward from the mode. */
function listFromMode(counts: Counts, bounds: Bounds): Listing {
  const mode = clamp(counts.mode, bounds);
  const top = counts.logPdf(mode);
  const walk = (step: number): number[] => {
    const masses = [];
    for (let k = mode + step; k >= bounds[0] && k <= bounds[1]; k += step) {
      const logMass = counts.logPdf(k) - top;
      if (!(logMass > LOG_NEGLIGIBLE)) break;
      masses.push(exp(logMass));
    }
    return masses;
  };
  const below = walk(-1).reverse();
  return { first: mode - below.length, masses: below.concat(1, walk(1)) };
}

function byTable({ first, masses }: Listing): Invert {
  const table = new GuideTable(masses);
  return (kernel, uniforms, out, count) => table.invert(kernel, uniforms, out, count, first);
}

/** A table for the first values, and for the rest the nearest whole number to a draw from the masses as a density. */
function byHeadAndDensity(definition: Probabilities, mode: number, [min, max]: Bounds): Invert {
  const last = min + HEAD - 1;
  const [start, split, end] = [min - 1, last, max].map((k) => tailsAt(definition, k));
  const [headMass, restMass] = [massBetween(start, split), massBetween(split, end)];
  const headShare = headMass / (headMass + restMass);
  const listed = Array.from({ length: headShare > 1e-20 ? HEAD : 0 }, (_, i) => exp(definition.logPdf(min + i)));
  const head = byTable({ first: last + 1 - listed.length, masses: [...listed, restMass] });
  if (headShare === 1) return head;
  // A tail that falls as a power may reach further than PINV looks.
  const isLong = mode <= last && definition.logPdf(2 * last) - definition.logPdf(last) > LOG_NEGLIGIBLE;
  const logPdfOfLog = (s: number): number => (s < 600 ? definition.logPdf(last * exp(s)) + s : -Infinity);
  const variable = isLong ? logVariable(logPdfOfLog, 0, last) : plainVariable(definition.logPdf, mode);
  const rest = byPinv([last + 0.5, max + 0.5], variable)();
  return (kernel, uniforms, out, count) => {
    const { wasm } = kernel;
    const beyond = kernel.allocate(count);
    wasm.affineBlock(uniforms, beyond, count, 1 / (1 - headShare), -headShare / (1 - headShare));
    wasm.clampDraws(beyond, count, 0, 1);
    rest(kernel, beyond, beyond, count);
    head(kernel, uniforms, out, count);
    wasm.joinCounts(out, beyond, count, last);
    wasm.clampDraws(out, count, min, max);
  };
}

/** The count that the table would give for `u`, unless rounding could decide it or the search would be long. */
function invertWithoutTable({ quantileOf, support, logPdf }: Counts, kernel: Kernel, u: number): number | undefined {
  if (quantileOf) {
    const k = quantileOf(kernel, u - ROUNDING);
    return k === quantileOf(kernel, u + ROUNDING) ? k : undefined;
  }
  const last = Math.min(support[0] + LONGEST_SEARCH, support[1]);
  for (let k = support[0], left = u; k <= last && left > ROUNDING; k++) {
    left -= exp(logPdf(k));
    if (left < -ROUNDING) return k;
  }
  return undefined;
}

export function defineCount(counts: Counts): Definition {
  const { support, logPdf, pdf, tails, mode, moments, list } = counts;
  const definition: Probabilities = { support, logPdf, pdf, tails, discrete: true };
  const listing = (bounds: Bounds, limit: number): Listing | undefined => {
    if (!list) return endsWithin(counts, bounds, limit) ? listFromMode(counts, bounds) : undefined;
    return limit === LONGEST_LIST || bounds[1] - bounds[0] < limit ? list(bounds) : undefined;
  };
  let isShort: boolean | undefined;
  const shortTable = lazy(() => byTable(listing(support, SHORT_LIST)!));
  let singleDraws = 0;
  return extend(definition, {
    listing,
    quantile: discreteQuantile(definition, mode),
    moments: () => moments,
    inversion(bounds = support) {
      const listed = listing(bounds, LONGEST_LIST);
      return listed ? byTable(listed) : byHeadAndDensity(definition, mode, bounds);
    },
    draw(kernel, stream, out, count) {
      isShort ??= list ? support[1] - support[0] < SHORT_LIST : endsWithin(counts, support, SHORT_LIST);
      if (!isShort) return counts.draw(kernel, stream, out, count);
      kernel.wasm.fillUniforms(stream, out, count);
      if (count === 1 && singleDraws++ < DRAWS_BEFORE_TABLE) {
        const k = invertWithoutTable(counts, kernel, kernel.read(out));
        if (k !== undefined) return kernel.write(out, 0, k);
        singleDraws = DRAWS_BEFORE_TABLE;
      }
      shortTable()(kernel, out, out, count);
    },
  });
}
