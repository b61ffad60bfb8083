// Leydold and Hörmann (1998): uniform points in a simple polytope. A plane is swept through it, stops at a random share
// of the volume, and cuts out a simple polytope of one dimension less, until a point is left.
//
// At dimension d the first d coordinates are free, and the height is x[d − 1] + g · x. Vertices carry the other
// coordinates along, so the last point needs no lifting.
import { fail, Fault } from "../../kernel/host";
import { bytesOf, getDouble, getInt, setDouble, setInt } from "../../kernel/memory";
import { nextUniform, Stream } from "../../random/stream";

/** @shared */
const SWEEP_DIMENSIONS = 6;
const NORMAL_BYTES: usize = 8 * SWEEP_DIMENSIONS;
/** A vertex has its coordinates, its facets, and the vertex that is reached by leaving each facet. @shared */
const VERTEX_FACETS: usize = 8 * SWEEP_DIMENSIONS;
/** @shared */
const VERTEX_NEIGHBOURS: usize = VERTEX_FACETS + 4 * SWEEP_DIMENSIONS;
/** Scratch: the vertex of the slice on each edge, its height, and its weight in the volume. @shared */
const VERTEX_CUTS: usize = VERTEX_NEIGHBOURS + 4 * SWEEP_DIMENSIONS;
/** @shared */
const VERTEX_HEIGHT: usize = VERTEX_CUTS + 4 * SWEEP_DIMENSIONS;
/** @shared */
const VERTEX_WEIGHT: usize = VERTEX_HEIGHT + 8;
/** @shared */
const VERTEX_BYTES: usize = VERTEX_WEIGHT + 8;

/** A draw's signed sum may lose this factor to cancellation. Each direction that loses more doubles the allowance. */
const CANCELLATION = 1e5;
const MAX_DIRECTIONS = 40;
const MAX_NEWTON_STEPS = 200;
const MAX_REDRAWS = 100;

const DIRECTION = memory.data(8 * SWEEP_DIMENSIONS, 8);
const SYSTEM = memory.data(8 * SWEEP_DIMENSIONS * (SWEEP_DIMENSIONS + 1), 8);
let lowest: f64 = 0;
let highest: f64 = 0;

/** @inline */
function power(x: f64, exponent: i32): f64 {
  let product = 1.0;
  for (let i = 0; i < exponent; i++) product *= x;
  return product;
}

/**
 * |det t| / Π g · t over the edges t of a vertex (the paper's eq. 13). It is found from the inward normals N, since a
 * short edge has no accurate direction: with g = Nᵀ γ, it is 1 / (|det N| Π γ) (Lawrence 1991).
 */
function weightOf(vertex: usize, normals: usize, d: i32): f64 {
  const width = d + 1;
  for (let row = 0; row < d; row++) {
    for (let k = 0; k < d; k++) {
      setDouble(
        SYSTEM,
        row * width + k,
        getDouble(normals + usize(getInt(vertex + VERTEX_FACETS, k)) * NORMAL_BYTES, row),
      );
    }
    setDouble(SYSTEM, row * width + d, getDouble(DIRECTION, row));
  }
  // Gauss–Jordan elimination leaves |pivot| · γ in the last column, up to the pivot's sign.
  let product = 1.0;
  for (let k = 0; k < d; k++) {
    let best = k;
    for (let row = k + 1; row < d; row++) {
      if (abs(getDouble(SYSTEM, row * width + k)) > abs(getDouble(SYSTEM, best * width + k))) best = row;
    }
    const pivots = SYSTEM + bytesOf(k * width);
    for (let column = k; column <= d; column++) {
      const entry = getDouble(SYSTEM, best * width + column);
      setDouble(SYSTEM, best * width + column, getDouble(pivots, column));
      setDouble(pivots, column, entry);
    }
    const inverse = 1 / getDouble(pivots, k);
    product *= copysign(1.0, inverse);
    for (let row = SYSTEM; row < SYSTEM + bytesOf(d * width); row += bytesOf(width)) {
      if (row == pivots) continue;
      const factor = getDouble(row, k) * inverse;
      for (let column = k + 1; column <= d; column++) {
        setDouble(row, column, getDouble(row, column) - factor * getDouble(pivots, column));
      }
    }
  }
  for (let k = 0; k < d; k++) product *= getDouble(SYSTEM, k * width + d);
  return 1 / product;
}

/**
 * Chooses a direction from a fixed sequence, and gives each vertex its height and weight. Returns d! times the volume,
 * or NaN if every direction loses too much to cancellation.
 */
export function weighVertices(vertices: usize, count: i32, normals: usize, d: i32, allowance: f64): f64 {
  const end = vertices + usize(count) * VERTEX_BYTES;
  let state = u32(d);
  for (let attempt = 0; attempt < MAX_DIRECTIONS; attempt++, allowance *= 2) {
    for (let j = 0; j < d; j++) {
      state = state * 2891336453 + 0x9e3779b9;
      setDouble(DIRECTION, j, j == d - 1 ? 1 : f64(i32(state)) / f64(i32.MAX_VALUE));
    }
    lowest = Infinity;
    highest = -Infinity;
    for (let vertex = vertices; vertex < end; vertex += VERTEX_BYTES) {
      let height = 0.0;
      for (let j = 0; j < d; j++) height += getDouble(DIRECTION, j) * getDouble(vertex, j);
      store<f64>(vertex + VERTEX_HEIGHT, height);
      store<f64>(vertex + VERTEX_WEIGHT, weightOf(vertex, normals, d));
      lowest = min(lowest, height);
      highest = max(highest, height);
    }
    let volume = 0.0;
    let size = 0.0;
    for (let vertex = vertices; vertex < end; vertex += VERTEX_BYTES) {
      // Past the top, the sum over all vertices is a constant polynomial, so it may be taken at any height.
      volume +=
        load<f64>(vertex + VERTEX_WEIGHT) * power((lowest + highest) / 2 - load<f64>(vertex + VERTEX_HEIGHT), d);
      size += abs(load<f64>(vertex + VERTEX_WEIGHT)) * power((highest - lowest) / 2, d);
    }
    if (size < allowance * volume) return volume;
  }
  return NaN;
}

/** The height below which the share `u` of the volume lies, by Newton's method in a bracket. Sums start at the nearer end. */
function heightAt(vertices: usize, end: usize, d: i32, volume: f64, u: f64): f64 {
  const side = u < 0.5 ? 1.0 : -1.0;
  const wanted = min(u, 1 - u) * volume;
  let near = side > 0 ? lowest : highest;
  let far = side > 0 ? highest : lowest;
  let x = near + (far - near) * Math.sqrt(0.5 * min(u, 1 - u));
  for (let step = 0; step < MAX_NEWTON_STEPS; step++) {
    let passed = 0.0;
    let area = 0.0;
    for (let vertex = vertices; vertex < end; vertex += VERTEX_BYTES) {
      const rise = x - load<f64>(vertex + VERTEX_HEIGHT);
      if (side * rise <= 0) continue;
      const term = load<f64>(vertex + VERTEX_WEIGHT) * power(rise, d - 1);
      area += term;
      passed += term * rise;
    }
    const move = (wanted - passed) / (f64(d) * area);
    // Newton's error after this move is about its square.
    if (abs(wanted - passed) <= 1e-7 * wanted) return x + move;
    if (passed < wanted) near = x;
    else far = x;
    x = (x + move - near) * (x + move - far) < 0 ? x + move : (near + far) / 2;
    if (x == near || x == far) break;
  }
  return x;
}

/** Where `value` is in a list that holds it. */
function slotOf(list: usize, value: i32): i32 {
  let slot = 0;
  while (getInt(list, slot) != value) slot++;
  return slot;
}

/** @inline */
function neighbourOf(vertices: usize, vertex: usize, slot: i32): usize {
  return vertices + usize(getInt(vertex + VERTEX_NEIGHBOURS, slot));
}

/** Walks round the polygon of two edges of a vertex below `x`, starting along `ahead`, to the slice's vertex on it. */
function nextCut(vertices: usize, vertex: usize, ahead: i32, behind: i32, x: f64): i32 {
  for (let next = neighbourOf(vertices, vertex, ahead); load<f64>(next + VERTEX_HEIGHT) < x;) {
    ahead = slotOf(next + VERTEX_FACETS, getInt(vertex + VERTEX_FACETS, behind));
    behind = slotOf(next + VERTEX_NEIGHBOURS, i32(vertex - vertices));
    vertex = next;
    next = neighbourOf(vertices, vertex, ahead);
  }
  return getInt(vertex + VERTEX_CUTS, ahead);
}

/** Writes the slice at height `x`, which has a vertex on each edge that spans it. Returns how many. */
function cut(vertices: usize, end: usize, d: i32, x: f64, slice: usize): i32 {
  let made = slice;
  // The second pass links the vertices that the first has numbered.
  for (let pass = 0; pass < 2; pass++) {
    made = slice;
    for (let vertex = vertices; vertex < end; vertex += VERTEX_BYTES) {
      const height = load<f64>(vertex + VERTEX_HEIGHT);
      for (let edge = 0; edge < d && height < x; edge++) {
        const other = neighbourOf(vertices, vertex, edge);
        if (load<f64>(other + VERTEX_HEIGHT) < x) continue;
        if (pass == 0) {
          setInt(vertex + VERTEX_CUTS, edge, i32(made - slice));
          const share = (x - height) / (load<f64>(other + VERTEX_HEIGHT) - height);
          for (let j = 0; j < SWEEP_DIMENSIONS; j++) {
            setDouble(made, j, getDouble(vertex, j) + share * (getDouble(other, j) - getDouble(vertex, j)));
          }
        } else {
          for (let k = 0; k < d - 1; k++) {
            const slot = k + i32(k >= edge);
            setInt(made + VERTEX_FACETS, k, getInt(vertex + VERTEX_FACETS, slot));
            setInt(made + VERTEX_NEIGHBOURS, k, nextCut(vertices, vertex, slot, edge, x));
          }
        }
        made += VERTEX_BYTES;
      }
    }
  }
  return i32((made - slice) / VERTEX_BYTES);
}

/** Leaves a uniform point in one of the slices, and returns where, or 0 if rounding has left a slice with no volume. */
function sweep(
  stream: Stream,
  vertices: usize,
  count: i32,
  normals: usize,
  facets: i32,
  d: i32,
  slices: usize,
  spare: usize,
): usize {
  for (; d > 0; d--) {
    const end = vertices + usize(count) * VERTEX_BYTES;
    const volume = weighVertices(vertices, count, normals, d, CANCELLATION);
    if (isNaN(volume)) return 0;
    count = cut(vertices, end, d, heightAt(vertices, end, d, volume, nextUniform(stream)), slices);
    if (count == 0) return 0;
    // Within the plane, the last free coordinate follows from the others.
    for (let normal = normals; normal < normals + usize(facets) * NORMAL_BYTES; normal += NORMAL_BYTES) {
      for (let j = 0; j < d - 1; j++) {
        setDouble(normal, j, getDouble(normal, j) - getDouble(normal, d - 1) * getDouble(DIRECTION, j));
      }
    }
    vertices = slices;
    slices = spare;
    spare = vertices;
  }
  return vertices;
}

/**
 * One uniform point of the polytope, mapped by the rows (matrix, shift) of `map`. `slice` and `spare` each have room
 * for the vertices of any slice, and `scratch` for the normals.
 */
export function drawBySweep(
  stream: usize,
  vertices: usize,
  count: i32,
  normals: usize,
  facets: i32,
  dimension: i32,
  map: usize,
  slice: usize,
  spare: usize,
  scratch: usize,
  out: usize,
): void {
  let point: usize = 0;
  for (let redraws = 0; !point; redraws++) {
    if (redraws == MAX_REDRAWS) fail(Fault.Stuck, 0);
    memory.copy(scratch, normals, usize(facets) * NORMAL_BYTES);
    point = sweep(changetype<Stream>(stream), vertices, count, scratch, facets, dimension, slice, spare);
  }
  for (let i = 0; i < dimension; i++, map += bytesOf(dimension + 1)) {
    let sum = 0.0;
    for (let j = 0; j < dimension; j++) sum += getDouble(map, j) * getDouble(point, j);
    setDouble(out, i, sum + getDouble(map, dimension));
  }
}
