import { type Field, field } from "../validation/fields.js";

/** A whole number of any size: a number up to 2^53 − 1, a bigint, or decimal digits, which survive JSON. */
export type BigWhole = number | bigint | string;

const DIGITS = /^[0-9]{1,200}$/;

export function isBigWhole(value: unknown): value is BigWhole {
  if (typeof value === "string") return DIGITS.test(value);
  return typeof value === "bigint" ? value >= 0n : Number.isSafeInteger(value) && (value as number) >= 0;
}

/** From `min` to 2^`maxBits`. */
export function bigWhole(min: number, maxBits: number): Field<BigWhole> {
  const max = 1n << BigInt(maxBits);
  return field(
    { kinds: ["integer", "text"], expected: `a whole number from ${min} to 2^${maxBits}, as a bigint above 2^53 − 1` },
    (value) => isBigWhole(value) && BigInt(value) >= min && BigInt(value) <= max,
  );
}
