/** How many of the rising `values` are at most `x`. */
export function countUpTo(values: ArrayLike<number>, x: number): number {
  let low = 0;
  for (let high = values.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (values[middle] <= x) low = middle + 1;
    else high = middle;
  }
  return low;
}
