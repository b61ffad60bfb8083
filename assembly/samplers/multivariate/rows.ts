// Rows of doubles, and square matrices stored row after row.
import { bytesOf, getDouble, setDouble } from "../../kernel/memory";
import { Stream } from "../../random/stream";
import { nextNormal } from "../distributions/ziggurat";

export function rowOf(matrix: usize, size: i32, i: i32): usize {
  return matrix + bytesOf(i * size);
}

export function dot(x: usize, y: usize, length: i32): f64 {
  let sum = 0.0;
  for (let i = 0; i < length; i++) sum += getDouble(x, i) * getDouble(y, i);
  return sum;
}

export function scaleRow(row: usize, length: i32, factor: f64): void {
  for (let i = 0; i < length; i++) setDouble(row, i, getDouble(row, i) * factor);
}

/** Fills a row with standard normals, and returns its squared length. */
export function drawNormalRow(stream: Stream, row: usize, length: i32): f64 {
  for (let i = 0; i < length; i++) setDouble(row, i, nextNormal(stream));
  return dot(row, row, length);
}

/** out = factor · factorᵀ, exactly symmetric. */
export function storeGram(factor: usize, size: i32, out: usize): void {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const entry = dot(rowOf(factor, size, i), rowOf(factor, size, j), size);
      setDouble(out, i * size + j, entry);
      setDouble(out, j * size + i, entry);
    }
  }
}
