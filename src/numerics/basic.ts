export function clamp(x: number, [least, most]: readonly [number, number]): number {
  return Math.min(Math.max(x, least), most);
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}
