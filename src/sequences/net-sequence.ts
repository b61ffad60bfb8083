import * as v from "valibot";
import { either, flag, oneOf } from "../validation/fields.js";
import type { BinaryNet } from "./binary-net.js";
import { linearNet } from "./linear-net.js";
import { NestedNet } from "./nested-net.js";
import { createSequence, scrambleFields, type Sequence } from "./sequence.js";

/** The options that every sequence in base 2 has. */
export const netFields = {
  ...scrambleFields,
  /** `"linear"` (the default, and what `true` means), `"nested"`, or `false` for the plain sequence. */
  scramble: v.optional(either(flag(), oneOf(["nested", "linear"])), "linear"),
};

type NetOptions = v.InferOutput<v.StrictObjectSchema<typeof netFields, undefined>> & { dimension: number };

/** The public sequence of a net's first coordinates. */
export function netSequence(net: BinaryNet, options: NetOptions): Sequence {
  const { dimension, scramble } = options;
  return createSequence(options, (rng) =>
    rng && scramble === "nested" ? new NestedNet(net, dimension, rng) : linearNet(net, dimension, rng),
  );
}
