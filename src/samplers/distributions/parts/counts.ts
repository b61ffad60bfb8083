// Distributions on the whole numbers: inversion by a guide table where their masses can be listed, and by PINV where not.
import { clamp } from "../../../numerics/basic.js";
import { exp } from "../../../numerics/elementary.js";
import { GuideTable } from "../../density/guide-table.js";
import {
  type Bounds,
  type Draw,
  type Invert,
  type Definition,
  lazy,
  type Listing,
  massBetween,
  type MeanAndVariance,
  type Probabilities,
  tailsAt,
} from "./definition.js";
import { byPinv, logVariable, plainVariable } from "./numerical.js";
import { discreteQuantile } from "./solve.js";

/** A distribution this short is drawn from a table too: listing it costs about as much as 3,000 draws by rejection. */
const SHORT_LIST = 1024;
export const LONGEST_LIST = 1 << 18;
/** Of a longer distribution, this many masses are listed. The rest change so slowly that they are a density. */
export const HEAD = 1 << 16;
/** The list ends where the masses fall below 1e-20 of the largest, far under the step between uniforms. */
const LOG_NEGLIGIBLE = -46;

export interface Counts extends Omit<Probabilities, "discrete"> {
  /** The masses fall on both sides of it. Between whole numbers, `logPdf` must be smooth. */
  mode: number;
  moments: MeanAndVariance;
  /** The way to draw when the distribution is too long for a short table. */
  draw: Draw;
  /** For a distribution with no single mode: its masses within some bounds. */
  list?(bounds: Bounds): Listing;
}

/** Lists masses outward from the mode. */
function listFromMode(definition: Pick<Counts, "logPdf" | "mode">, bounds: Bounds, limit: number): Listing | undefined {
  const mode = clamp(definition.mode, bounds);
  const top = definition.logPdf(mode);
  const matters = (k: number): boolean =>
    k >= bounds[0] && k <= bounds[1] && definition.logPdf(k) - top > LOG_NEGLIGIBLE;
  if (matters(mode - limit) || matters(mode + limit)) return undefined;
  const walk = (step: number): number[] => {
    const masses = [];
    for (let k = mode + step; k >= bounds[0] && k <= bounds[1]; k += step) {
      const logMass = definition.logPdf(k) - top;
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

export function defineCount(counts: Counts): Definition {
  const { support, logPdf, pdf, tails, mode, moments, list } = counts;
  const definition: Probabilities = { support, logPdf, pdf, tails, discrete: true };
  const listing = (bounds: Bounds, limit: number): Listing | undefined => {
    if (!list) return listFromMode(counts, bounds, limit);
    return limit === LONGEST_LIST || bounds[1] - bounds[0] < limit ? list(bounds) : undefined;
  };
  const shortTable = lazy(() => {
    const listed = listing(support, SHORT_LIST);
    return listed ? byTable(listed) : false;
  });
  return {
    ...definition,
    listing,
    quantile: discreteQuantile(definition, mode),
    moments: () => moments,
    inversion(bounds = support) {
      const listed = listing(bounds, LONGEST_LIST);
      return listed ? byTable(listed) : byHeadAndDensity(definition, mode, bounds);
    },
    draw(kernel, stream, out, count) {
      const invert = shortTable();
      if (!invert) return counts.draw(kernel, stream, out, count);
      kernel.wasm.fillUniforms(stream, out, count);
      invert(kernel, out, out, count);
    },
  };
}
