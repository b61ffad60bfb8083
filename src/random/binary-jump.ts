// Polynomial jumps for the generators that renew a block of words at a time: see `assembly/random/binary-jump.ts`.
import { byteAt, bytesOf, DOUBLE_BYTES, WORD_BYTES } from "../kernel/address.js";
import { withKernel } from "../kernel/kernel.js";
import type { Jump } from "./algorithm.js";

/** A recurrence on words that is linear over GF(2). Its state is a block of consecutive words, and then a cursor. */
export interface BlockRecurrence {
  wordBytes: 4 | 8;
  blockBytes: number;
  /** The kernel that replaces the block by the next one. */
  renew: "renewMt19937" | "renewMt19937Long" | "renewR250";
  /** The characteristic polynomial: its degree, and its other powers in rising order. */
  degree: number;
  terms: readonly number[];
}

/** Room for the kernels to work past the end of an array, in doubles. */
const MARGIN = 640;

/** x^distance modulo the characteristic polynomial, from `known` if that is on the way. */
function jumpPolynomial({ degree, terms }: BlockRecurrence, distance: bigint, known: Power): Power {
  const words = Math.ceil(degree / 64);
  const bits = distance.toString(2);
  return withKernel((kernel) => {
    const polynomial = kernel.filled(words, 0);
    const scratch = kernel.allocate(10 * words + MARGIN);
    const termsAddress = kernel.copyInWords(terms);
    const start = bits.startsWith(known.bits) ? known : ZEROTH_POWER;
    kernel.writeBytes(polynomial, start.coefficients);
    for (const bit of bits.slice(start.bits.length)) {
      kernel.wasm.squareBinaryPolynomial(polynomial, Number(bit), degree, termsAddress, terms.length, scratch);
    }
    return { bits, coefficients: kernel.copyOutBytes(polynomial, bytesOf(words)) };
  });
}

/** A power of x: its exponent in binary, and its remainder. */
interface Power {
  bits: string;
  coefficients: Uint8Array;
}

const ZEROTH_POWER: Power = { bits: "", coefficients: /* @__PURE__ */ Uint8Array.of(1) };

/** The `jumpBy` of such a generator. The block slides along the sequence of words, and the cursor stays as it is. */
export function blockJumps(recurrence: BlockRecurrence): (distance: bigint) => Jump {
  const { wordBytes, blockBytes, renew, degree } = recurrence;
  // Distances are often asked for in doubling order, and then each costs one squaring.
  let latest = ZEROTH_POWER;
  return (distance) => {
    const { coefficients } = (latest = jumpPolynomial(recurrence, distance, latest));
    const blocks = Math.ceil((degree * wordBytes) / blockBytes) + 1;
    return (state) =>
      withKernel((kernel) => {
        const polynomial = kernel.allocateBytes(coefficients.length);
        const sequence = kernel.allocateBytes(blocks * blockBytes + bytesOf(MARGIN));
        const sum = kernel.filled(blockBytes / DOUBLE_BYTES + MARGIN, 0);
        kernel.writeBytes(polynomial, coefficients);
        kernel.writeWords(sequence, state);
        for (let i = 1; i < blocks; i++) {
          const block = byteAt(sequence, i * blockBytes);
          kernel.copyBytes(byteAt(block, -blockBytes), block, blockBytes);
          kernel.wasm[renew](block);
        }
        kernel.wasm.addShiftedStates(polynomial, degree, sequence, wordBytes, sum, blockBytes);
        state.set(kernel.wordView(sum, blockBytes / WORD_BYTES));
      });
  };
}
