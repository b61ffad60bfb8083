// The elementary functions with the same bits on every engine, which `Math` does not promise.
import { kernel } from "../kernel/kernel.js";

export function exp(x: number): number {
  return kernel().wasm.scalarExp(x);
}

export function expm1(x: number): number {
  return kernel().wasm.scalarExpm1(x);
}

export function log(x: number): number {
  return kernel().wasm.scalarLog(x);
}

export function log1p(x: number): number {
  return kernel().wasm.scalarLog1p(x);
}

export function sin(x: number): number {
  return kernel().wasm.scalarSin(x);
}

export function cos(x: number): number {
  return kernel().wasm.scalarCos(x);
}

export function tan(x: number): number {
  return kernel().wasm.scalarTan(x);
}

export function atan(x: number): number {
  return kernel().wasm.scalarAtan(x);
}

export function sinh(x: number): number {
  return kernel().wasm.scalarSinh(x);
}

export function cosh(x: number): number {
  return kernel().wasm.scalarCosh(x);
}

export function pow(x: number, y: number): number {
  return kernel().wasm.scalarPow(x, y);
}

export function atan2(y: number, x: number): number {
  return kernel().wasm.scalarAtan2(y, x);
}

export function hypot(x: number, y: number): number {
  return kernel().wasm.scalarHypot(x, y);
}

export function square(x: number): number {
  return x * x;
}
