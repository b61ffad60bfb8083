import { WasmonteError } from "../../errors.js";
import { algorithmOf } from "../../random/generator-table.js";
import type { Rng } from "../../random/rng.js";
import { whole } from "../../validation/fields.js";
import { defineCommand } from "../command.js";
import { chosenRng, generatorFlags } from "../generator-flags.js";
import { outFlag, withOutput } from "../output.js";
import { notify } from "../terminal.js";

const OUTPUTS_PER_WRITE = 1 << 16;

/** The next `each` outputs of every stream, taken in turn, as words of `width` halves. */
function interleaved(streams: Rng[], each: number, width: number): Uint8Array {
  if (streams.length === 1 && width === 2) return new Uint8Array(streams[0].raw(each).buffer);
  const out = new Uint32Array(streams.length * each * width);
  streams.forEach((rng, turn) => {
    const halves = new Uint32Array(rng.raw(each).buffer);
    for (let half = 0; half < width; half++) {
      for (let i = 0; i < each; i++) out[(i * streams.length + turn) * width + half] = halves[2 * i + half];
    }
  });
  return new Uint8Array(out.buffer);
}

export const command = defineCommand({
  summary: "Write a generator's raw outputs, little-endian, for an outside battery of tests.",
  flags: {
    ...generatorFlags,
    substreams: { field: whole({ min: 1, max: 1024 }), help: "Take the outputs from this many substreams in turn." },
    bytes: { field: whole({ min: 0 }), help: "Stop after this many bytes. Default: when the reader stops." },
    out: outFlag,
  },
  examples: [
    "wasmonte bits --seed 1 | dieharder -g 200 -a",
    "wasmonte bits --substreams 16 --bytes 1e9 --out bits.bin",
  ],

  async run(flags) {
    const { substreams, bytes = Infinity, out = "-" } = flags;
    if (out === "-" ? process.stdout.isTTY : bytes === Infinity) {
      throw new WasmonteError("invalid-argument", "Pipe the bits to a program, or give both --out and --bytes.");
    }
    const { generator, rng } = chosenRng(flags);
    const streams = substreams ? Array.from({ length: substreams }, (_, index) => rng.substream(index)) : [rng];
    const { rawBytes } = algorithmOf(generator);
    if (flags.seed === undefined) notify(`Seed ${rng.seed}.`);
    await withOutput(out, async (write) => {
      for (let left = bytes; left > 0;) {
        const each = Math.ceil(Math.min(OUTPUTS_PER_WRITE, left / rawBytes) / streams.length);
        const block = interleaved(streams, each, rawBytes / 4).subarray(0, left);
        await write(block);
        left -= block.length;
      }
    });
  },
});
