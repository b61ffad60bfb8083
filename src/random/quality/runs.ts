import { createRng } from "../create-rng.js";
import { checkValues, pearsonWithTail, type TestResult } from "./test-result.js";

const LEAST_VALUES = 100;
/** No sample that is accepted expects five runs as long as this. */
const LONGEST = 12;

/** A run has length r with chance 1/r! − 1/(r + 1)!. The last class holds the longer ones too. */
function lengthChances(): number[] {
  let atLeast = 1;
  return Array.from({ length: LONGEST }, (_, i) => {
    const reached = atLeast;
    atLeast /= i + 2;
    return i + 1 < LONGEST ? reached - atLeast : reached;
  });
}

/**
 * Whether rising runs have the lengths that independent values of any distribution give. The value that ends a run is dropped,
 * which makes the lengths independent (Knuth 1997, section 3.3.2). Ties are broken at random, from a fixed seed. A
 * constant never rises, and so fails. It needs 100 values.
 */
export function runsTest(values: ArrayLike<number>): TestResult {
  checkValues(values, LEAST_VALUES);
  const counts = new Uint32Array(LONGEST);
  const isConstant = Array.prototype.every.call(values, (x) => x === values[0]);
  const ties = createRng({ seed: "runs" });
  for (let start = 0, at = 1; start < values.length; start = at + 1, at += 2) {
    // A run is cut off at the longest class, so that values that only rise still give runs to count.
    for (let equals = 1; at < values.length && at - start < LONGEST; at++) {
      equals = values[at] === values[at - 1] ? equals + 1 : 1;
      // In a random order of k equal values, the last is the highest with chance 1/k.
      if (isConstant || values[at] < values[at - 1] || (equals > 1 && ties.next() * equals > 1)) break;
    }
    if (at < values.length) counts[at - start - 1]++;
  }
  return pearsonWithTail(counts, lengthChances());
}
