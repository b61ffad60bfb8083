const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });
const MOST_DIGITS = 10;

export function compact(count: number): string {
  return COMPACT.format(count);
}

export function brief(x: number, digits = 4): string {
  const rounded = Number(x.toPrecision(digits));
  return Math.abs(rounded) >= 1e7 || (rounded !== 0 && Math.abs(rounded) < 1e-4)
    ? rounded.toExponential()
    : String(rounded);
}

/** Commas between the thousands of a number. */
export function grouped(digits: string): string {
  return digits.replace(/(?<=^-?)\d{4,}/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

/** A value and its error, both to the error's second digit. */
export function withError({ value, stdError }: { value: number; stdError: number }): [value: string, error: string] {
  if (Number.isNaN(value)) return ["–", "–"];
  const places = stdError > 0 ? 1 - Math.floor(Math.log10(stdError)) : Infinity;
  if (places > 8 || Math.abs(value) >= 10 ** MOST_DIGITS) {
    const digits = Math.floor(Math.log10(Math.abs(value) || 1)) + 1 + places;
    return [grouped(brief(value, Math.min(Math.max(digits, 1), MOST_DIGITS))), brief(stdError, 2)];
  }
  const fixed = (x: number): string => x.toFixed(Math.max(0, places)).replace(/^-(?=[0.]*$)/, "");
  return [grouped(fixed(value)), grouped(fixed(stdError))];
}

/** A value with its error, such as "6.157 ± 0.003". */
export function plusMinus(estimate: { value: number; stdError: number }): string {
  return withError(estimate).join(" ± ");
}

export function percent(share: number, digits = 3): string {
  return `${brief(100 * share, digits)}%`;
}

/** An axis's label, with enough digits to tell it from the next, which is `step` away. */
export function tickLabel(x: number, step: number): string {
  if (Math.abs(x) < step / 1e6) return "0";
  const digits = Math.min(Math.max(Math.floor(Math.log10(Math.abs(x))) - Math.floor(Math.log10(step)) + 2, 1), 17);
  const rounded = Number(x.toPrecision(digits));
  if (Math.abs(x) >= 1e15 || (step < 1e-5 && Math.abs(x) < 1e-3)) return rounded.toExponential();
  const notation = step >= 1e5 ? "compact" : "standard";
  return rounded.toLocaleString("en", { notation, maximumSignificantDigits: digits });
}

/** How many a second, since a time on the page's clock. */
export function rateSince(start: number, count: number): string {
  return compact((1000 * count) / Math.max(performance.now() - start, 0.1));
}

/** "controlVariate" as "Control variate". */
export function label(name: string): string {
  return name[0].toUpperCase() + name.slice(1).replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
}
