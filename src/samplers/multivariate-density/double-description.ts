// A polyhedral cone {x : row · x ≥ 0} and its generators, kept up to date row by row (Motzkin and others 1953).
// A polyhedron is the cone's section at x[0] = 1: a generator with x[0] > 0 is a vertex, and one with x[0] = 0 a ray.
import { unitVectors, type Vector } from "../../numerics/linalg/vectors.js";
import { type Homogeneous, homogeneous, meet, negated, sideOf } from "./homogeneous.js";

export interface ExtremeRay extends Homogeneous {
  /** The rows whose planes it lies on, in rising order. */
  readonly tight: number[];
}

function generatorOf({ vector, integers }: Homogeneous, tight: number[]): ExtremeRay {
  // Spreading would give the objects many shapes, which slows the passes over them.
  return { vector, integers, tight };
}

export class DoubleDescription {
  generators: ExtremeRay[] = [];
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
    this.generators = this.generators.map((old) => generatorOf(meet(plane, old, inwards), [...old.tight, index]));
    this.generators.push(
      generatorOf(
        inwards,
        Array.from({ length: index }, (_, i) => i),
      ),
    );
  }

  /** The generators outside the plane go, and each edge that crosses it gives a new one. */
  private cutEdges(plane: Homogeneous, index: number): void {
    const { generators } = this;
    const sides = generators.map((generator) => sideOf(plane, generator));
    const neighboursOf = this.neighbourSearch(generators.filter((_, i) => sides[i] < 0));
    const made: ExtremeRay[] = [];
    generators.forEach((outer, i) => {
      if (sides[i] >= 0) return;
      const rows = new Set(outer.tight);
      const near = neighboursOf(i).map((at) => ({ at, shared: generators[at].tight.filter((row) => rows.has(row)) }));
      for (const { at, shared } of near) {
        // Two generators span an edge unless a third lies on all the planes that they share.
        if (
          sides[at] <= 0 ||
          near.some((third) => third.at !== at && shared.every((row) => third.shared.includes(row)))
        )
          continue;
        made.push(generatorOf(meet(plane, outer, generators[at]), [...shared, index]));
      }
    });
    generators.forEach(({ tight }, i) => sides[i] === 0 && tight.push(index));
    this.generators = generators.filter((_, i) => sides[i] >= 0).concat(made);
  }

  /** Gives, for the index of any of `outers`, the rising indices of the generators that share enough planes for an edge. */
  private neighbourSearch(outers: readonly ExtremeRay[]): (index: number) => number[] {
    const { generators } = this;
    const edgeRows = this.size - this.lines.length - 2;
    if (edgeRows <= 0) return (index) => [...generators.keys()].filter((at) => at !== index);
    // One pass lists what lies on the planes that matter, so that no search has to visit every generator.
    const onRow = new Array<number[] | undefined>(this.rowCount).fill(undefined);
    for (const { tight } of outers) for (const row of tight) onRow[row] ??= [];
    for (let at = 0; at < generators.length && outers.length > 0; at++) {
      const { tight } = generators[at];
      for (let k = 0; k < tight.length; k++) onRow[tight[k]]?.push(at);
    }
    const counts = new Int32Array(generators.length);
    return (index) => {
      const lists = generators[index].tight.map((row) => onRow[row] as number[]);
      const found: number[] = [];
      for (const list of lists) for (const at of list) if (++counts[at] === edgeRows && at !== index) found.push(at);
      counts.fill(0);
      return found.sort((a, b) => a - b);
    };
  }
}
