// A workbook holds a date or a percentage as a plain number. Only the cell's format tells which it is.
import { dayNumber, isoDate } from "../../market/dates.js";
import { elementsOf } from "./xml.js";

/** A stored number as the text that a CSV book would have for it. */
export type NumberWriter = (x: number) => string;

/** The formats that ECMA-376 (18.8.30) builds in, as far as they are dates, times or percentages. */
function builtInFormat(id: number): string {
  if (id === 9 || id === 10 || id === 67 || id === 68) return "0%";
  const dates = [
    [14, 22],
    [27, 36],
    [45, 47],
    [50, 58],
    [71, 81],
  ];
  return dates.some(([first, last]) => id >= first && id <= last) ? "yyyy" : "";
}

/** Moves the decimal point, so that the text reads back as the very same double. */
function asPercentage(x: number): string {
  const [digits, exponent] = x.toExponential().split("e");
  const exact = `${digits}e${Number(exponent) + 2}`;
  return `${Number(exact).toExponential().startsWith(`${digits}e`) ? Number(exact) : exact}%`;
}

function dateWriter(from1904: boolean): NumberWriter {
  // The usual count is one day out before March 1900, as it takes 1900 for a leap year.
  const epoch = from1904 ? dayNumber(1904, 1, 1) : dayNumber(1899, 12, 30);
  return (x) => {
    // A sum of fractions of a day can fall just short of midnight.
    const day = epoch + Math.floor(x + 1e-8);
    return day >= dayNumber(1905, 1, 1) && day < dayNumber(3000, 1, 1) ? isoDate(day) : `${x} (formatted as a date)`;
  };
}

function writerOf(format: string, asDate: NumberWriter): NumberWriter {
  // What is left without quoted and escaped text, colours and locales says how the number itself is shown.
  const code = format.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|e[+-]/gi, "");
  if (/[ymdhs]/i.test(code)) return asDate;
  if (code.includes("%")) return asPercentage;
  // A percent sign in quotes scales nothing: the cell shows 20% and holds 20.
  if (format.includes("%")) return (x) => `${x}%`;
  if (/^0{2,}$/.test(format))
    return (x) => (Number.isInteger(x) && x >= 0 ? `${x}`.padStart(format.length, "0") : `${x}`);
  return String;
}

/** The writer for each of a workbook's cell styles, in their order. */
export function numberWriters(styles: Uint8Array | undefined, from1904: boolean, name: string): NumberWriter[] {
  const elements = elementsOf(styles, name);
  const under = (parent: string): typeof elements => elements.filter((element) => element.parent === parent);
  const custom = new Map(under("numFmts").map(({ attributes }) => [attributes.numFmtId, attributes.formatCode]));
  const asDate = dateWriter(from1904);
  return under("cellXfs").map(({ attributes: { numFmtId } }) =>
    writerOf(custom.get(numFmtId) ?? builtInFormat(Number(numFmtId)), asDate),
  );
}
