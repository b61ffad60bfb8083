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

/** A value and its error, both to the error's second digit. */
export function withError({ value, stdError }: { value: number; stdError: number }): [value: string, error: string] {
  const places = stdError > 0 ? 1 - Math.floor(Math.log10(stdError)) : Infinity;
  if (places > 8 || Math.abs(value) >= 10 ** MOST_DIGITS) {
    const digits = Math.floor(Math.log10(Math.abs(value) || 1)) + 1 + places;
    return [brief(value, Math.min(Math.max(digits, 1), MOST_DIGITS)), brief(stdError, 2)];
  }
  return [value.toFixed(Math.max(0, places)), stdError.toFixed(Math.max(0, places))];
}

/** How many a second, since a time on the page's clock. */
export function rateSince(start: number, count: number): string {
  return compact((1000 * count) / Math.max(performance.now() - start, 0.1));
}

/** "controlVariate" as "Control variate". */
export function label(name: string): string {
  return name[0].toUpperCase() + name.slice(1).replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
}
