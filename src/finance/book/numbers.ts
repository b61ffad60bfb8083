// Numbers as people and spreadsheets write them: 4,250.50  4.250,50  4 250,5  18.5%  (500)  $100  1.5E-03.

export type DecimalMark = "point" | "comma";

/** What the digits come to if the decimal mark is a point, and if it is a comma. A reading they rule out is absent. */
export interface WrittenNumber extends Partial<Record<DecimalMark, number>> {
  percent: boolean;
}

// The sign, a currency symbol, the sign again, the digits, an exponent, and what may follow them.
const PARTS = /^([+-]?)\p{Sc}? ?([+-]?)([\d.,][\d.,' ]*?)(?:e([+-]?\d{1,3}))? ?(%|\p{Sc})?(-?)$/iu;

// Groups are of three, or of two and then three as in India.
const DIGITS: Record<DecimalMark, RegExp> = {
  point: /^(\d*|[1-9]\d{0,2}(?:[,' ]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?$/,
  comma: /^(\d*|[1-9]\d{0,2}(?:[.' ]\d{3})+)(?:,(\d*))?$/,
};

/** Most cells are like this, and need none of the general case's work. */
const ORDINARY = /^-?(\d+|(0|\d{4,})\.\d+|\d+\.(\d\d?|\d{4,}))$/;
const LONGEST_NUMBER = 64;

/** Full-width digits, fixed spaces, and typographic minus signs and apostrophes, as ASCII. */
export function plainCharacters(text: string): string {
  if (/^[ -~]*$/.test(text)) return text;
  return text
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize("NFKC"))
    .replace(/\s/g, " ")
    .replace(/[−‐-―]/g, "-")
    .replaceAll("’", "'");
}

/** Reads a number, or gives nothing if the text is not one. With `inPercent`, 5 means 5%. */
export function readNumber(text: string, inPercent = false): WrittenNumber | undefined {
  if (text.length > LONGEST_NUMBER) return undefined;
  if (!inPercent && ORDINARY.test(text)) {
    const point = Number(text);
    return { point, comma: text.includes(".") ? undefined : point, percent: false };
  }
  // Accountants put a negative number in brackets.
  const parts = PARTS.exec(plainCharacters(text).replace(/^\((.*)\)$/, "-$1"));
  if (!parts) return undefined;
  const [, before, between, digits, exponent = "0", suffix, after] = parts;
  const sign = before + between + after;
  if (sign.length > 1 || !/\d/.test(digits)) return undefined;

  const percent = inPercent || suffix === "%";
  const reading = (mark: DecimalMark): number | undefined => {
    const [, whole, fraction = ""] = DIGITS[mark].exec(digits) ?? [];
    if (whole === undefined) return undefined;
    // Moving the decimal point makes 1.1% the same double as 0.011. Dividing by 100 does not.
    return Number(`${sign}0${whole.replace(/\D/g, "")}.${fraction}e${Number(exponent) - (percent ? 2 : 0)}`);
  };
  const number = { point: reading("point"), comma: reading("comma"), percent };
  return number.point === undefined && number.comma === undefined ? undefined : number;
}

/** Finds the decimal mark that a file's numbers agree on. "0,05" proves one, and "1,250" does not. */
export class DecimalVotes {
  private readonly proven = new Set<DecimalMark>();
  private hasComma = false;

  add(cell: string): void {
    const hasComma = cell.includes(",");
    // Once a point is proven, a cell with one point and no comma adds nothing.
    if (!hasComma && (this.proven.has("point") ? cell.indexOf(".") === cell.lastIndexOf(".") : !cell.includes(".")))
      return;
    this.hasComma ||= hasComma && /^[^[{]*,/.test(cell);
    const number = readNumber(cell);
    if (number && number.comma === undefined) this.proven.add("point");
    if (number && number.point === undefined) this.proven.add("comma");
  }

  /** With no mark, a number that needs one is refused. `separator` is the one between the cells. */
  mark(separator: string | undefined): DecimalMark | undefined {
    if (this.proven.size > 0) return this.proven.size === 1 ? [...this.proven][0] : undefined;
    // Where commas part the cells and no cell has one, 1.125 is what it seems.
    return separator === "," && !this.hasComma ? "point" : undefined;
  }
}
