import * as v from "valibot";
import { invalid, WasmonteError } from "../errors.js";
import { isRecord } from "../validation/fields.js";
import type { State } from "./algorithm.js";
import { chooseAlgorithm } from "./create-rng.js";
import { Generator } from "./generator.js";
import { generatorField } from "./generator-table.js";
import { presetField } from "./presets.js";
import type { Rng } from "./rng.js";
import { checksumOf, SAVED_VERSION, type SavedRng, WORD_DIGITS } from "./saved-rng.js";

const decimal = v.pipe(v.string(), v.regex(/^[0-9]{1,400}$/), v.toBigint());
const triple = v.strictTuple([decimal, decimal, decimal]);
const words = v.pipe(v.string(), v.maxLength(8192), v.hexadecimal(), v.transform(fromHex));

const schema = v.strictObject({
  version: v.number(),
  generator: v.optional(generatorField),
  like: v.optional(presetField),
  seed: v.optional(v.union([v.number(), v.string()])),
  state: words,
  origin: v.optional(words),
  used: decimal,
  length: v.optional(decimal),
  spare: v.optional(v.number()),
  levels: v.optional(v.array(triple)),
  window: v.optional(triple),
  checksum: v.string(),
});

function fromHex(digits: string): State {
  return Uint32Array.from({ length: digits.length / WORD_DIGITS }, (_, i) =>
    parseInt(digits.slice(i * WORD_DIGITS, (i + 1) * WORD_DIGITS), 16),
  );
}

function damaged(reason: string): WasmonteError {
  const message = `The saved generator is damaged: ${reason}. Pass what toJSON gave, whole and unchanged.`;
  return new WasmonteError("invalid-state", message);
}

/** The generator that `toJSON` saved, exactly where it stood. */
export function restoreRng(saved: SavedRng): Rng {
  if (!isRecord(saved)) throw invalid("The saved generator", saved, "the object that toJSON gave", "invalid-state");
  if (saved.version !== SAVED_VERSION) {
    throw invalid("version", saved.version, `${SAVED_VERSION}, the only one that this release reads`, "invalid-state");
  }
  const { success, issues, output } = v.safeParse(schema, saved);
  if (!success) throw damaged(`its field ${JSON.stringify(v.getDotPath(issues[0]))} is missing, unknown or malformed`);
  if (checksumOf(saved) !== output.checksum) throw damaged("its checksum does not match");

  const { seed, state, origin = state, used, length, spare = NaN, levels, window } = output;
  const { algorithm, choice } = chooseAlgorithm(output);
  const size = algorithm.fromSeed(1).length;
  if (![state, origin].every((each) => each.length === size && algorithm.isSound(each))) {
    throw damaged(`it holds no state of ${algorithm.name}`);
  }
  const range = {
    origin,
    levels: levels?.map(([own, spacing, count]) => ({ own, spacing, count })),
    window: window && { start: window[0], stride: window[1], end: window[2] },
  };
  return new Generator({ algorithm, choice, seed }, range, { state, used, length, spare });
}
