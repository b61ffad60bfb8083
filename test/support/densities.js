// The reference densities, and the changes of variable under which a method must still get them right.
import { fixture } from "./fixtures.js";

export const DENSITIES = fixture("densities");

/** A row for the law of `shift + scale · X`, with its density multiplied by `factor`. */
export function transformed(row, { shift = 0, scale = 1, factor = 1 }) {
  const move = (x) => (x === null ? null : shift + scale * x);
  return {
    ...row,
    pdf: `${factor}*(${row.pdf.replace(/\bx\b/g, `((x-${shift})/${scale})`)})`,
    domain: row.domain.map(move),
    quantiles: row.quantiles.map(move),
    area: row.area * scale * factor,
  };
}

export const TRANSFORMATIONS = [{ shift: 1000 }, { scale: 1e5 }, { scale: 1e-5 }, { factor: 1e-200 }];
