import { field } from "../validation/fields.js";

/** A whole number that is not negative, or a string. 42, 42n and "42" are one seed. */
export type Seed = number | bigint | string;
/** A seed in the one form that results report, which survives JSON. */
export type PlainSeed = number | string;

const MAX_SEED_CHARACTERS = 10_000;
const DECIMAL = /^(0|[1-9][0-9]*)$/;
/** Text is hashed with this word in front and zeros behind. No large number ends in a zero word, so they never meet. */
const TEXT_MARK = 0x74657874;

export const seedField = /* @__PURE__ */ field<Seed>(
  {
    kinds: ["integer", "text"],
    expected: `a whole number from 0 to 2^53 − 1, a bigint that is not negative, or a string of up to ${MAX_SEED_CHARACTERS} characters`,
  },
  (seed) =>
    typeof seed === "number"
      ? Number.isSafeInteger(seed) && seed >= 0
      : (typeof seed === "string" || (typeof seed === "bigint" && seed >= 0n)) &&
        String(seed).length <= MAX_SEED_CHARACTERS,
);

/** The plain form of a valid seed. With none, one below 2^drawnBits is drawn. */
export function plainSeed(seed: Seed | undefined, drawnBits = 53): PlainSeed {
  if (seed === undefined) {
    return Number(BigInt.asUintN(drawnBits, crypto.getRandomValues(new BigUint64Array(1))[0]));
  }
  const written = String(seed);
  return DECIMAL.test(written) && Number.isSafeInteger(Number(written)) ? Number(written) : written;
}

/** The seed as a number, unless it is other text. */
export function numericSeed(seed: PlainSeed): bigint | undefined {
  return DECIMAL.test(String(seed)) ? BigInt(seed) : undefined;
}

/** The 32-bit words that stand for a seed, lowest first, as NumPy splits an integer. */
export function seedWords(seed: PlainSeed): number[] {
  let rest = numericSeed(seed);
  if (rest === undefined) {
    const units = String(seed).split("");
    return [TEXT_MARK, units.length, ...units.map((unit) => unit.charCodeAt(0)), 0, 0, 0];
  }
  const words = [];
  do words.push(Number(rest & 0xffffffffn));
  while ((rest >>= 32n) > 0n);
  return words;
}
