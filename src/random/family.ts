import type { Algorithm } from "./algorithm.js";
import type { PlainGenerator } from "./generator-table.js";
import type { Likeness } from "./likenesses.js";
import type { PlainSeed } from "./seed.js";

/** What a generator shares with its clones, parts and substreams. */
export interface Family {
  readonly algorithm: Algorithm;
  /** The option of `createRng` that chose the algorithm. */
  readonly choice: { generator: PlainGenerator } | { like: Likeness };
  readonly seed: PlainSeed | undefined;
}
