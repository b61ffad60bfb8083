// AssemblyScript's own functions, for set-up in TypeScript: unlike the engine's, they give the same bits everywhere.

export function scalarExp(x: f64): f64 {
  return Math.exp(x);
}

export function scalarExpm1(x: f64): f64 {
  return Math.expm1(x);
}

export function scalarLog(x: f64): f64 {
  return Math.log(x);
}

export function scalarLog1p(x: f64): f64 {
  return Math.log1p(x);
}

export function scalarSin(x: f64): f64 {
  return Math.sin(x);
}

export function scalarCos(x: f64): f64 {
  return Math.cos(x);
}

export function scalarTan(x: f64): f64 {
  return Math.tan(x);
}

export function scalarAsin(x: f64): f64 {
  return Math.asin(x);
}

export function scalarAcos(x: f64): f64 {
  return Math.acos(x);
}

export function scalarAtan(x: f64): f64 {
  return Math.atan(x);
}

export function scalarSinh(x: f64): f64 {
  return Math.sinh(x);
}

export function scalarCosh(x: f64): f64 {
  return Math.cosh(x);
}

export function scalarTanh(x: f64): f64 {
  return Math.tanh(x);
}

export function scalarPow(x: f64, y: f64): f64 {
  return Math.pow(x, y);
}

export function scalarAtan2(y: f64, x: f64): f64 {
  return Math.atan2(y, x);
}

export function scalarHypot(x: f64, y: f64): f64 {
  return Math.hypot(x, y);
}
