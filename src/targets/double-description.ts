// A polyhedral cone {x : row · x ≥ 0} and its generators, kept up to date row by row (Motzkin and others 1953).
// A polyhedron is the cone's section at x[0] = 1: a generator with x[0] > 0 is a vertex, and one with x[0] = 0 a ray.
import { unitVectors, type Vector } from "./vectors.js";

/** A sum this small beside its terms is zero. Such tests do not depend on the units of any coordinate. */
const ON_PLANE = 1e-11;
const CANCELLED = 1e-13;

export interface Generator {
  readonly vector: Vector;
  /** The rows whose planes it lies on, in rising order. */
  readonly tight: number[];
}

function sideOf(row: Vector, vector: Vector): number {
  let [sum, size] = [0, 0];
  for (let i = 0; i < row.length; i++) {
    sum += row[i] * vector[i];
    size += Math.abs(row[i] * vector[i]);
  }
  return Math.abs(sum) <= ON_PLANE * size ? 0 : sum;
}

/** a · x + b · y, scaled so that its largest entry is ±1. */
function blend(a: number, x: Vector, b: number, y: Vector): Vector {
  const sum = x.map((_, i) => {
    const entry = a * x[i] + b * y[i];
    return Math.abs(entry) <= CANCELLED * Math.abs(a * x[i]) ? 0 : entry;
  });
  const largest = sum.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  return sum.map((entry) => entry / largest);
}

export class DoubleDescription {
  readonly rows: Vector[] = [];
  generators: Generator[] = [];
  /** A basis of the directions in which the cone is unbounded both ways. */
  lines: Vector[];

  constructor(private readonly size: number) {
    this.lines = unitVectors(size);
  }

  add(row: Vector): void {
    const index = this.rows.push(row) - 1;
    const slopes = this.lines.map((line) => Math.abs(sideOf(row, line)));
    const steepest = Math.max(0, ...slopes);
    if (steepest > 0) this.cutLine(index, slopes.indexOf(steepest));
    else this.cutEdges(index);
  }

  /** One line becomes a generator, and everything else slides along it into the new plane. */
  private cutLine(index: number, which: number): void {
    const row = this.rows[index];
    const [line] = this.lines.splice(which, 1);
    const slope = sideOf(row, line);
    const slide = (x: Vector): Vector => blend(Math.abs(slope), x, -Math.sign(slope) * sideOf(row, x), line);
    this.lines = this.lines.map(slide);
    this.generators = this.generators.map(({ vector, tight }) => ({ vector: slide(vector), tight: [...tight, index] }));
    this.generators.push({ vector: blend(slope, line, 0, line), tight: Array.from({ length: index }, (_, i) => i) });
  }

  /** The generators outside the plane go, and each edge that crosses it gives a new one. */
  private cutEdges(index: number): void {
    const { generators } = this;
    const sides = generators.map(({ vector }) => sideOf(this.rows[index], vector));
    const edgeRows = this.size - this.lines.length - 2;
    const marks = new Int32Array(index).fill(-1);
    const made: Generator[] = [];
    generators.forEach((outer, i) => {
      if (sides[i] >= 0) return;
      for (const row of outer.tight) marks[row] = i;
      const near: { at: number; shared: number[] }[] = [];
      generators.forEach(({ tight }, at) => {
        let count = 0;
        for (let k = 0; k < tight.length; k++) if (marks[tight[k]] === i) count++;
        if (count >= edgeRows && at !== i) near.push({ at, shared: tight.filter((row) => marks[row] === i) });
      });
      for (const { at, shared } of near) {
        // Two generators span an edge unless a third lies on all the planes that they share.
        if (
          sides[at] <= 0 ||
          near.some((third) => third.at !== at && shared.every((row) => third.shared.includes(row)))
        )
          continue;
        made.push({
          vector: blend(sides[at], outer.vector, -sides[i], generators[at].vector),
          tight: [...shared, index],
        });
      }
    });
    generators.forEach(({ tight }, i) => sides[i] === 0 && tight.push(index));
    this.generators = generators.filter((_, i) => sides[i] >= 0).concat(made);
  }
}
