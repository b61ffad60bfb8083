// A backward sweep ends at the set-up's tables: the numbers, such as a step's mean and deviation, that a model works out
// from its inputs before any path is drawn. This is the linear map between those tables and the inputs. The set-up is
// smooth and cheap, so the map is found by differencing it, once for all paths.
import { WasmonteError } from "../../errors.js";
import type { ModelSpec } from "../models/models.js";

/** A model on a grid. */
export interface SetUp {
  spec: ModelSpec;
  times: readonly number[];
  /** What a Greek has added to an asset's volatility or to the clock, for a formula in which the spec hides it. */
  shifts?: { volatility?: number; time?: number; asset?: number };
}

/** A way to move the set-up, by two nearby points that are `span` apart. */
export interface Direction {
  up: SetUp;
  down: SetUp;
  span: number;
}

export interface SetUpTable {
  readonly size: number;
  /** All that it reads of a spec. It is not worked out again for a direction that leaves these the same objects. */
  partsOf(spec: ModelSpec): readonly unknown[];
  numbersOf(setUp: SetUp): ArrayLike<number>;
  /** Set if its entries are inputs themselves, with these keys. */
  keys?: readonly (string | undefined)[];
  /** For a table with too many inputs to difference: takes its derivatives on to tables that have no `pullBack`. */
  pullBack?(adjoints: Float64Array, adjointsOf: (table: SetUpTable) => Float64Array): void;
}

/** A table that is a function of some parts of a spec and of the grid. */
export function setUpTable<Parts extends readonly unknown[]>(
  base: SetUp,
  partsOf: (spec: ModelSpec) => [...Parts],
  numbersOf: (times: readonly number[], ...parts: Parts) => ArrayLike<number>,
): SetUpTable {
  const at = ({ spec, times }: SetUp): ArrayLike<number> => numbersOf(times, ...partsOf(spec));
  let size: number | undefined;
  return {
    partsOf,
    numbersOf: at,
    get size() {
      return (size ??= at(base).length);
    },
  };
}

/** A table whose entries are inputs. An entry with no key is none. */
export function inputTable(keys: readonly (string | undefined)[]): SetUpTable {
  return { size: keys.length, keys, partsOf: () => [], numbersOf: () => [] };
}

/** A sparse matrix: for each entry of a table, the directions that move it and its derivative along each. */
export class Slopes {
  /** Those of entry i are from `starts[i]` up to `starts[i + 1]`. */
  readonly starts: Int32Array;
  readonly directions: Int32Array;
  readonly values: Float64Array;

  /** The three lists hold the entry, the direction and the value of each slope. */
  constructor(size: number, entries: readonly number[], directions: readonly number[], values: readonly number[]) {
    this.starts = new Int32Array(size + 1);
    for (const entry of entries) this.starts[entry + 1]++;
    for (let entry = 0; entry < size; entry++) this.starts[entry + 1] += this.starts[entry];
    const next = this.starts.slice();
    [this.directions, this.values] = [new Int32Array(entries.length), new Float64Array(entries.length)];
    entries.forEach((entry, i) => {
      this.directions[next[entry]] = directions[i];
      this.values[next[entry]++] = values[i];
    });
  }

  /** Adds to `out`, by direction, what these derivatives by the table's entries come to. */
  addTo(out: Float64Array, adjoints: Float64Array): void {
    const { starts, directions, values } = this;
    for (let entry = 0; entry < adjoints.length; entry++) {
      for (let i = starts[entry]; i < starts[entry + 1]; i++) out[directions[i]] += values[i] * adjoints[entry];
    }
  }
}

/** Entries that differ by less than this share differ by rounding alone. */
const ROUNDING = 1e-12;

/** They take 250 MB. */
const MOST_SLOPES = 10_000_000;

function tooMany(): WasmonteError {
  const message = `The model's set-up depends on the inputs in more than ${MOST_SLOPES} ways. Ask for fewer, with a list of their paths such as ["model.forwards"].`;
  return new WasmonteError("limit-exceeded", message, { field: "sensitivities" });
}

function moves(table: SetUpTable, { up, down }: Direction): boolean {
  if (up.times !== down.times) return true;
  const before = table.partsOf(down.spec);
  return table.partsOf(up.spec).some((part, i) => part !== before[i]);
}

/** The derivatives of a table along some directions. A direction that is missing moves nothing. */
function slopesAlong(table: SetUpTable, along: readonly (Direction | undefined)[]): Slopes {
  const [entries, directions, values]: number[][] = [[], [], []];
  along.forEach((direction, index) => {
    if (!direction || !moves(table, direction)) return;
    const [up, down] = [table.numbersOf(direction.up), table.numbersOf(direction.down)];
    // A table that changes its shape has no derivative, and must not seem to have one of zero.
    const sameShape = up.length === table.size && down.length === table.size;
    for (let entry = 0; entry < table.size; entry++) {
      const change = sameShape ? up[entry] - down[entry] : NaN;
      if (Math.abs(change) <= ROUNDING * Math.abs(up[entry])) continue;
      if (entries.length === MOST_SLOPES) throw tooMany();
      entries.push(entry);
      directions.push(index);
      values.push(change / direction.span);
    }
  });
  return new Slopes(table.size, entries, directions, values);
}

/** Each table's derivatives along some directions, worked out when a sweep first reaches the table. */
export class SlopeCache {
  private readonly known = new Map<SetUpTable, Slopes>();

  constructor(private readonly directions: readonly (Direction | undefined)[]) {}

  of(table: SetUpTable): Slopes {
    return this.known.get(table) ?? this.known.set(table, slopesAlong(table, this.directions)).get(table)!;
  }
}
