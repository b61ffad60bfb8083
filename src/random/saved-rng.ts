// A generator as plain data. Version 1 must stay readable for ever.
import { isRecord } from "../validation/fields.js";
import type { State } from "./algorithm.js";
import type { Family } from "./family.js";
import type { PlainGenerator } from "./generator-table.js";
import type { Preset } from "./presets.js";
import type { PlainSeed } from "./seed.js";
import { hashSeed } from "./seed-sequence.js";
import type { StreamPosition } from "./stream.js";
import type { StreamRange } from "./stream-range.js";

export const SAVED_VERSION = 1;
export const WORD_DIGITS = 8;

/** What `toJSON` gives and `restoreRng` takes. Keep it whole: any change makes it fail its checksum. */
export interface SavedRng {
  version: number;
  generator?: PlainGenerator;
  like?: Preset;
  seed?: PlainSeed;
  /** The state's 32-bit words, in hexadecimal. */
  state: string;
  /** The state at the stream's first output, unless that is `state`. */
  origin?: string;
  /** Raw outputs used, and the most that may be. Big numbers are in decimal. */
  used: string;
  length?: string;
  /** The second normal of a pair. */
  spare?: number;
  /** The outputs kept, the spacing and the number of substreams at each level. */
  levels?: string[][];
  /** The start, stride and end of a block or a leapfrogged stream. */
  window?: string[];
  checksum: string;
}

function toHex(words: State): string {
  return Array.from(words, (word) => word.toString(16).padStart(WORD_DIGITS, "0")).join("");
}

/** It does not depend on the order of the keys, which some stores change. */
export function checksumOf(saved: Omit<SavedRng, "checksum">): string {
  const { version, generator, like, seed, state, origin, used, length, spare, levels, window } = saved;
  const name = isRecord(generator)
    ? [generator.multiplier, generator.increment, generator.modulus].map(String)
    : generator;
  const text = JSON.stringify([version, name, like, seed, state, origin, used, length, spare, levels, window]);
  return toHex(hashSeed(text, 2));
}

export function saveRng({ choice, seed }: Family, range: StreamRange, position: StreamPosition): SavedRng {
  const { levels, window } = range;
  const [state, origin] = [position.state, range.origin].map(toHex);
  const fields = {
    version: SAVED_VERSION,
    ...structuredClone(choice),
    ...(seed !== undefined && { seed }),
    state,
    ...(origin !== state && { origin }),
    used: String(position.used),
    ...(position.length !== undefined && { length: String(position.length) }),
    ...(!Number.isNaN(position.spare) && { spare: position.spare }),
    ...(levels && { levels: levels.map(({ own, spacing, count }) => [own, spacing, count].map(String)) }),
    ...(window && { window: [window.start, window.stride, window.end].map(String) }),
  };
  return { ...fields, checksum: checksumOf(fields) };
}
