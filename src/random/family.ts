import type { Algorithm } from "./algorithm.js";
import type { PlainGenerator } from "./generator-table.js";
import type { Preset } from "./presets.js";
import type { PlainSeed } from "./seed.js";

/** What a generator shares with its clones, parts and substreams. */
export interface Family {
  readonly algorithm: Algorithm;
  /** The option of `createRng` that chose the algorithm. */
  readonly choice: { generator: PlainGenerator } | { like: Preset };
  readonly seed: PlainSeed | undefined;
}
