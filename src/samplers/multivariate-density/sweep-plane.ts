// Lays out a simple polytope for `assembly/samplers/multivariate-density/sweep-plane.ts`.
import { show, WasmonteError } from "../../errors.js";
import { SWEEP_DIMENSIONS, VERTEX_BYTES, VERTEX_FACETS, VERTEX_NEIGHBOURS } from "../../generated/kernel-layouts.js";
import { DOUBLE_BYTES, doubleAt, WORD_BYTES } from "../../kernel/address.js";
import { type Address, type Kernel, withKernel } from "../../kernel/kernel.js";
import { tableMemory } from "../../kernel/struct.js";
import { Table } from "../../kernel/table.js";
import { combination, dot, normalised, orthonormalised } from "../../numerics/linalg/vectors.js";
import { meanOf, type Polytope } from "./polytope.js";

export const MAX_DIMENSION = SWEEP_DIMENSIONS;
/** A slice has a vertex for each k-face that it meets. There are at most C(n, k) / (k + 1) of those to a vertex. */
const SLICE_GROWTH = 5;

function unresolved(): WasmonteError {
  const message =
    'uniformPolytope has vertices or facets that the sweep-plane method cannot tell apart in doubles. Use method: "triangulation".';
  return new WasmonteError("limit-exceeded", message, { field: "uniformPolytope.method" });
}

/** The vertices in the kernel's layout. Two are neighbours when they share all facets but one. */
function layOut({ vertices }: Polytope, coordinates: readonly (readonly number[])[]): Float64Array {
  const { f64: doubles, i32: words } = tableMemory(vertices.length * VERTEX_BYTES);
  const openEdges = new Map<string, { word: number; offset: number }>();
  vertices.forEach(({ tight }, i) => {
    const offset = i * VERTEX_BYTES;
    doubles.set(
      coordinates.map((column) => column[i]),
      offset / DOUBLE_BYTES,
    );
    words.set(tight, (offset + VERTEX_FACETS) / WORD_BYTES);
    tight.forEach((left, slot) => {
      const [edge, word] = [
        tight.filter((facet) => facet !== left).join(),
        (offset + VERTEX_NEIGHBOURS) / WORD_BYTES + slot,
      ];
      const other = openEdges.get(edge);
      if (!other) return void openEdges.set(edge, { word, offset });
      [words[word], words[other.word]] = [other.offset, offset];
      openEdges.delete(edge);
    });
  });
  if (openEdges.size > 0) throw unresolved();
  return doubles;
}

/** The polytope is swept in coordinates where its vertices are uncorrelated, since a thin one loses digits. */
export class SweepPlane {
  readonly volume: number;
  private readonly vertices: Table;
  private readonly normals: Table;
  private readonly map: Table;

  constructor(
    private readonly polytope: Polytope,
    private readonly dimension: number,
  ) {
    const crowded = polytope.vertices.find(({ tight }) => tight.length !== dimension);
    if (crowded) {
      const message = `uniformPolytope is not simple: ${crowded.tight.length} facets meet at the vertex ${show(crowded.point)}, where the sweep-plane method needs exactly ${dimension}. Use method: "triangulation".`;
      throw new WasmonteError("invalid-argument", message, { field: "uniformPolytope.method" });
    }
    const points = polytope.vertices.map(({ point }) => point);
    const centre = meanOf(points);
    const columns = centre.map((mean, j) => points.map((point) => point[j] - mean));
    const coordinates = orthonormalised(columns);
    const matrix = columns.map((column, i) => coordinates.map((axis, j) => (j > i ? 0 : dot(column, axis))));
    const normals = new Float64Array(polytope.normals.length * MAX_DIMENSION);
    polytope.normals.forEach((normal, i) => normals.set(normalised(combination(matrix, normal)), i * MAX_DIMENSION));
    this.vertices = new Table(layOut(polytope, coordinates));
    this.normals = new Table(normals);
    this.map = new Table(Float64Array.from(matrix.flatMap((row, i) => [...row, centre[i]])));

    const measure = withKernel((kernel) =>
      kernel.wasm.weighVertices(
        this.vertices.address(kernel),
        points.length,
        this.normals.address(kernel),
        dimension,
        1,
      ),
    );
    if (Number.isNaN(measure)) throw unresolved();
    this.volume = matrix.reduce((volume, row, i) => (volume * row[i]) / (i + 1), measure);
  }

  draw(kernel: Kernel, stream: Address, out: Address, count: number): void {
    const { dimension, polytope } = this;
    const [size, facets] = [polytope.vertices.length, polytope.normals.length];
    const [vertices, normals, map] = [this.vertices, this.normals, this.map].map((table) => table.address(kernel));
    const room = SLICE_GROWTH * this.vertices.data.length;
    const [slice, spare, scratch] = [room, room, this.normals.data.length].map((length) => kernel.allocate(length));
    for (let i = 0; i < count; i++) {
      kernel.wasm.drawBySweep(
        stream,
        vertices,
        size,
        normals,
        facets,
        dimension,
        map,
        slice,
        spare,
        scratch,
        doubleAt(out, dimension * i),
      );
    }
  }
}
