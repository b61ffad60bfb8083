/** The sums of the first 1, 2, … of some non-negative terms, each within an ulp or two (Kahan 1965), and never falling. */
export function runningSums(terms: ArrayLike<number>): Float64Array {
  const sums = new Float64Array(terms.length);
  let sum = 0;
  let owed = 0;
  for (let i = 0; i < terms.length; i++) {
    const term = terms[i] + owed;
    // A zero term must leave the sum exactly as it is.
    const next = terms[i] > 0 && term > 0 ? sum + term : sum;
    owed = term - (next - sum);
    sums[i] = sum = next;
  }
  return sums;
}

/** The running sums over their total: the distribution function of some weights. */
export function cumulativeShares(weights: ArrayLike<number>): Float64Array {
  const sums = runningSums(weights);
  const total = sums[sums.length - 1];
  return sums.map((sum) => sum / total);
}
