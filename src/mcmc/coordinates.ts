// The chains' starts, and the options that have an entry for each coordinate.
import { invalid, show, WasmonteError } from "../errors.js";
import { namedField } from "../expression/index.js";
import { isRecord, type Numbers, real, whole } from "../validation/fields.js";
import { copyNumbers, numbers } from "../validation/numbers.js";
import { parseValue } from "../validation/parse.js";
import { suggestion } from "../validation/suggest.js";
import { MAX_CHAINS, type McmcOptions } from "./options.js";
import { MAX_DIMENSION } from "./target.js";

const DEFAULT_CHAINS = 4;
const RANGE = { min: -1e100, max: 1e100 };

function isByName(x: unknown): x is Readonly<Record<string, unknown>> {
  return isRecord(x) && !numbers().accepts(x);
}

/**
 * An option that is given by name, as a list in the order of `names`. A coordinate that it leaves out gets `fallback`,
 * if there is one. Any other form of the option is returned as it is.
 */
export function inOrder<Entry, Other>(
  option: Readonly<Record<string, Entry>> | Other,
  names: readonly string[],
  field: string,
  fallback?: Entry,
): Entry[] | Other {
  if (!isByName(option)) return option as Other;
  const unknown = Object.keys(option).find((name) => !names.includes(name));
  const missing = names.find((name) => fallback === undefined && !Object.hasOwn(option, name));
  if (unknown === undefined && missing === undefined) {
    return names.map((name) => (Object.hasOwn(option, name) ? option[name] : fallback) as Entry);
  }
  const message =
    unknown === undefined
      ? `${field}.${missing} is missing: each coordinate needs one.`
      : `${field} has ${show(unknown)}, which is not among the coordinates ${show(names)}.${suggestion(unknown, names)}`;
  throw new WasmonteError("invalid-argument", message, { field: `${field}.${unknown ?? missing}` });
}

function pointOf(point: unknown, names: string[] | undefined, field: string): number[] {
  if (names)
    return inOrder<number, never>(parseValue(namedField(real(RANGE), MAX_DIMENSION), point, field), names, field);
  const { length } = parseValue(numbers(), point, field);
  parseValue(whole({ min: 1, max: MAX_DIMENSION }), length, `${field}.length`);
  return [...copyNumbers(point as Numbers, field, RANGE)];
}

/** A start for each chain, and the coordinates' names if the starts give them. */
export function startsOf(
  start: McmcOptions["start"],
  chains: number | undefined,
): { starts: number[][]; names?: string[] } {
  const points = Array.isArray(start) && typeof start[0] === "object" ? (start as unknown[]) : undefined;
  const first = points ? points[0] : typeof start === "number" ? [start] : start;
  const names = isByName(first) ? Object.keys(first) : undefined;
  const named = names && { names };
  if (!points)
    return { starts: new Array<number[]>(chains ?? DEFAULT_CHAINS).fill(pointOf(first, names, "start")), ...named };
  parseValue(whole({ min: 1, max: MAX_CHAINS }), points.length, "start.length");
  if (chains !== undefined && chains !== points.length)
    throw invalid("chains", chains, `${points.length}, one for each start`);
  const starts = Array.from(points, (point, k) => pointOf(point, names, `start[${k}]`));
  const odd = starts.findIndex(({ length }) => length !== starts[0].length);
  if (odd >= 0) throw invalid(`start[${odd}].length`, starts[odd].length, `${starts[0].length}, as for the first`);
  return { starts, ...named };
}
