// A polyhedral cone {x : row · x ≥ 0} and its generators, kept up to date row by row (Motzkin and others 1953).
// A polyhedron is the cone's section at x[0] = 1: a generator with x[0] > 0 is a vertex, and one with x[0] = 0 a ray.
import { type Homogeneous, homogeneous, meet, negated, sideOf } from "./homogeneous.js";
import { unitVectors, type Vector } from "./vectors.js";

export interface Generator extends Homogeneous {
  /** The rows whose planes it lies on, in rising order. */
  readonly tight: number[];
}

export class DoubleDescription {
  generators: Generator[] = [];
  /** A basis of the directions in which the cone is unbounded both ways. */
  lines: Homogeneous[];
  private rowCount = 0;

  constructor(
    private readonly size: number,
    private readonly isExact = false,
  ) {
    this.lines = unitVectors(size).map((axis) => homogeneous(axis, isExact));
  }

  add(row: Vector): void {
    const [plane, index] = [homogeneous(row, this.isExact), this.rowCount++];
    const slopes = this.lines.map((line) => Math.abs(sideOf(plane, line)));
    const steepest = Math.max(0, ...slopes);
    if (steepest > 0) this.cutLine(plane, index, slopes.indexOf(steepest));
    else this.cutEdges(plane, index);
  }

  /** One line becomes a generator, and everything else slides along it into the new plane. */
  private cutLine(plane: Homogeneous, index: number, which: number): void {
    const [line] = this.lines.splice(which, 1);
    const inwards = sideOf(plane, line) > 0 ? line : negated(line);
    this.lines = this.lines.map((other) => meet(plane, other, inwards));
    this.generators = this.generators.map((old) => ({ ...meet(plane, old, inwards), tight: [...old.tight, index] }));
    this.generators.push({ ...inwards, tight: Array.from({ length: index }, (_, i) => i) });
  }

  /** The generators outside the plane go, and each edge that crosses it gives a new one. */
  private cutEdges(plane: Homogeneous, index: number): void {
    const { generators } = this;
    const sides = generators.map((generator) => sideOf(plane, generator));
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
          ...meet(plane, outer, generators[at]),
          tight: [...shared, index],
        });
      }
    });
    generators.forEach(({ tight }, i) => sides[i] === 0 && tight.push(index));
    this.generators = generators.filter((_, i) => sides[i] >= 0).concat(made);
  }
}
