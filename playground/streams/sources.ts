// Where the points come from: a generator's successive values, or a sequence's coordinates.
import {
  createRng,
  faure,
  halton,
  latinHypercube,
  niederreiter,
  type RngOptions,
  type Sequence,
  sobol,
} from "wasmonte";
import { fieldError } from "../ui/errors.js";
import type { Values } from "../ui/input.js";

export interface Points {
  pairs: Float64Array;
  triples: Float64Array;
  /** Lines of a program that gives the same values. */
  code: string[];
}

export const SEQUENCES: Record<string, { factory: string; label: string; create(options: never): Sequence }> = {
  sobol: { factory: "sobol", label: "Sobol' sequence", create: sobol },
  halton: { factory: "halton", label: "Halton sequence", create: halton },
  faure: { factory: "faure", label: "Faure sequence", create: faure },
  niederreiter: { factory: "niederreiter", label: "Niederreiter sequence", create: niederreiter },
  "latin-hypercube": { factory: "latinHypercube", label: "Latin hypercube", create: latinHypercube },
};

/** Every coordinate of every point is made on the page's thread. */
const MOST_DIMENSIONS = 100;

export function streamPoints({ index, ...options }: Values, count: number): Points {
  const parent = createRng(options as RngOptions);
  const rng = index === undefined ? parent : parent.substream(index as number);
  const values = rng.fill(new Float64Array(3 * count));
  const source = `createRng(${JSON.stringify(options)})${index === undefined ? "" : `.substream(${index})`}`;
  return {
    pairs: values.subarray(0, 2 * count),
    triples: values,
    code: [
      'import { createRng } from "wasmonte";',
      "",
      `const rng = ${source};`,
      ...Array.from(values.subarray(0, 3), (u) => `rng.next(); // ${u}`),
    ],
  };
}

/** The last coordinates are shown, since they are the least even. */
export function sequencePoints({ generator, ...options }: Values, count: number): Points {
  const { factory, create } = SEQUENCES[generator as string];
  const dimension = options.dimension as number;
  if (!(dimension >= 3 && dimension <= MOST_DIMENSIONS)) {
    throw fieldError("dimension", `dimension must be from 3 to ${MOST_DIMENSIONS} on this page.`);
  }
  if (create === latinHypercube) options.size = count;
  const points = create(options as never).points(count);
  const last = (kept: number): Float64Array =>
    new Float64Array(kept * count).map((_, i) => points[(Math.floor(i / kept) + 1) * dimension - kept + (i % kept)]);
  const firstPoints = [0, 1, 2].map(
    (i) => `sequence.points(1, ${i}); // ${points.subarray(i * dimension, (i + 1) * dimension).join(", ")}`,
  );
  return {
    pairs: last(2),
    triples: last(3),
    code: [
      `import { ${factory} } from "wasmonte";`,
      "",
      `const sequence = ${factory}(${JSON.stringify(options)});`,
      ...firstPoints,
    ],
  };
}
