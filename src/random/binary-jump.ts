// Polynomial jumps for the generators that renew a block of words at a time: see `assembly/random/binary-jump.ts`.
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
    const termsAddress = kernel.allocate(terms.length);
    kernel.i32.set(terms, termsAddress / 4);
    const start = bits.startsWith(known.bits) ? known : ZEROTH_POWER;
    kernel.u8.set(start.coefficients, polynomial);
    for (const bit of bits.slice(start.bits.length)) {
      kernel.wasm.squareBinaryPolynomial(polynomial, Number(bit), degree, termsAddress, terms.length, scratch);
    }
    return { bits, coefficients: kernel.u8.slice(polynomial, polynomial + 8 * words) };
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
        const polynomial = kernel.allocate(coefficients.length / 8);
        const sequence = kernel.allocate((blocks * blockBytes) / 8 + MARGIN);
        const sum = kernel.filled(blockBytes / 8 + MARGIN, 0);
        kernel.u8.set(coefficients, polynomial);
        kernel.i32.set(state, sequence / 4);
        for (let block = sequence + blockBytes; block < sequence + blocks * blockBytes; block += blockBytes) {
          kernel.u8.copyWithin(block, block - blockBytes, block);
          kernel.wasm[renew](block);
        }
        kernel.wasm.addShiftedStates(polynomial, degree, sequence, wordBytes, sum, blockBytes);
        state.set(kernel.i32.subarray(sum / 4, (sum + blockBytes) / 4));
      });
  };
}
