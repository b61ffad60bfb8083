// Samplers that are built on other samplers.
import { WasmonteError } from "../../errors.js";
import { doubleAt } from "../../kernel/address.js";
import { type Address, type Kernel, withKernel } from "../../kernel/kernel.js";
import { type Field, field } from "../../validation/fields.js";
import { type Restorer, type Sampler, ScalarSampler } from "../core/sampler.js";

const MAX_DEPTH = 32;

export function samplerField(): Field<Sampler> {
  return field(
    { kinds: ["object"], expected: "a sampler of single numbers with fixed parameters, such as normal()" },
    (x) => x instanceof ScalarSampler && x.drawCount === undefined,
  );
}

/** One draw, taken from the middle of a stream that others read too. `room` is scratch for one value. */
export function drawOne(sampler: ScalarSampler, kernel: Kernel, stream: Address, room: Address): number {
  const mark = kernel.enter();
  try {
    sampler.draw(kernel, stream, room, 1, 0);
    return kernel.read(room);
  } finally {
    kernel.leave(mark);
  }
}

/** Draws `count` candidates from a sampler, each followed in the stream by the uniform that it is tested with. */
export function drawCandidates(
  sampler: ScalarSampler,
  stream: Address,
  points: Address,
  levels: Address,
  count: number,
): void {
  withKernel((kernel) => {
    const room = kernel.allocate(1);
    for (let i = 0; i < count; i++) {
      kernel.write(points, i, drawOne(sampler, kernel, stream, room));
      kernel.wasm.fillUniforms(stream, doubleAt(levels, i), 1);
    }
  });
}

let depth = 0;

/** The restorer of a factory whose field `name` holds a sampler, or a list of them. */
export function restoringField(name: string, factory: (options: never) => ReturnType<Restorer>): Restorer {
  return (fields: Record<string, unknown>, restore) => {
    if (depth === MAX_DEPTH) {
      const message = `Samplers may be nested ${MAX_DEPTH} deep at most. Flatten them.`;
      throw new WasmonteError("limit-exceeded", message, { field: name });
    }
    depth++;
    try {
      const specs = fields[name];
      const restored = Array.isArray(specs) ? specs.map((spec) => restore(spec)) : specs && restore(specs);
      return factory({ ...fields, [name]: restored } as never);
    } finally {
      depth--;
    }
  };
}
