// One draw for each call from JavaScript. These use the vector exp and log, so that they give the bits of the kernels
// that fill blocks.
import { expVector } from "../../numerics/exp";
import { logVector } from "../../numerics/log";
import { splat } from "../../numerics/simd";
import { Stream } from "../../random/stream";
import { nextExponential } from "./exponential";
import { nextCube, nextLogBoost } from "./gamma";
import { nextNormal } from "./ziggurat";

function exp(x: f64): f64 {
  return f64x2.extract_lane(expVector(splat(x)), 0);
}

export function drawZiggurat(address: usize): f64 {
  return nextNormal(changetype<Stream>(address));
}

export function drawLogNormal(address: usize, meanLog: f64, sdLog: f64): f64 {
  return exp(drawZiggurat(address) * sdLog + meanLog);
}

export function drawExponential(address: usize): f64 {
  return nextExponential(changetype<Stream>(address));
}

export function drawGamma(address: usize, shape: f64): f64 {
  const stream = changetype<Stream>(address);
  const cube = nextCube(stream, shape);
  return shape < 1 ? cube * exp(nextLogBoost(stream, shape)) : cube;
}

export function drawBeta(address: usize, a: f64, b: f64): f64 {
  const stream = changetype<Stream>(address);
  const x = nextCube(stream, a);
  const xLogBoost = nextLogBoost(stream, a);
  const y = nextCube(stream, b);
  if (a >= 1 && b >= 1) return x / (x + y);
  const logs = f64x2.add(logVector(f64x2(x, y)), f64x2(xLogBoost, nextLogBoost(stream, b)));
  return 1 / (1 + exp(f64x2.extract_lane(logs, 1) - f64x2.extract_lane(logs, 0)));
}
