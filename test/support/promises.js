// The docs promise values in comments: `console.log(mean, sd); // → about 0.7, 0.316: any words`.
// A number must round to the digits shown, and after "about" be within 2%. Lists are flattened, and "…" skips a value.

const PROMISE = /console\.log\((.*)\); \/\/ → ([^:\n]*).*$/gm;
const MARK = "promised ";

/** The example, changed to print each promise beside the values that it is about. */
export function withPromisesPrinted(code) {
  const flat = `(x) => (typeof x === "object" && x?.length >= 0 ? Array.from(x, String) : String(x))`;
  return code.replace(PROMISE, (_, values, promise) => {
    return `console.log("${MARK}" + JSON.stringify([${JSON.stringify(promise)}, [${values}].flat().flatMap(${flat})]));`;
  });
}

function keeps(item, printed) {
  if (item === "…" || item === printed) return true;
  const [, about, digits, decimals = "", exponent = 0] =
    item.match(/^(about )?(-?\d+(?:\.(\d+))?(?:e(-?\d+))?)$/) ?? [];
  const allowed = Math.max(0.5 * 10 ** (exponent - decimals.length), about ? 0.02 * Math.abs(digits) : 0);
  return Math.abs(printed - digits) <= allowed;
}

/** The promises that the changed example's output breaks. */
export function brokenPromises(stdout) {
  return stdout
    .split("\n")
    .filter((line) => line.startsWith(MARK))
    .map((line) => JSON.parse(line.slice(MARK.length)))
    .filter(([promise, values]) => !promise.split(", ").every((item, i) => keeps(item, values[i])))
    .map(([promise, values]) => `${promise}, but got ${values.slice(0, 9).join(", ")}`);
}

/** Lines that print something, and state a value in a form that is not checked. */
export function uncheckedPromises(code) {
  return code.split("\n").filter((line) => /console\.log\(.*\); \/\/ (?!→).*(\d|true|false)/.test(line));
}
