import type { Address, Kernel } from "../../kernel/kernel.js";
import { allocateRows, LANES, rowAt } from "../../kernel/rows.js";
import { log } from "../../numerics/elementary.js";

/** What a scheme makes of one block of draws. Matrices have a row for today and one for the end of each step. */
export interface PathData {
  count: number;
  steps: number;
  spots: readonly number[];
  /** Whether `states` hold log(S / S(0)), which keeps today's value exact, or S itself. */
  scale: "log" | "level";
  /** One matrix for each asset. */
  states: readonly Address[];
  /** Matrices of the model's other state variables, such as a variance, on which an exercise policy may depend. */
  hidden?: readonly Address[];
  /** Makes the matrix whose row s is the variance of the asset's state over step s, for bridges between the points. */
  variances(asset: number): Address;
  /** The discount factor of each row: known numbers, or a matrix where rates are random. */
  deflators: readonly number[] | Address;
  /** Under a model of interest rates, a new row of the price, at the time of `row`, of 1 paid `tenor` years later. */
  bond?(row: number, tenor: number): Address;
}

/** A block of paths. What one product works out from it is kept for the others that share it; none may change it. */
export class Paths {
  readonly count: number;
  private readonly kept = new Map<string | number, Address>();

  constructor(
    readonly kernel: Kernel,
    readonly data: PathData,
    /** The paths that these are, but for today's spots. */
    private readonly origin?: Paths,
  ) {
    this.count = data.count;
  }

  /** The rows that `make` works out, made once for each key. */
  shared(key: string | number, make: () => Address): Address {
    let rows = this.kept.get(key);
    if (rows === undefined) this.kept.set(key, (rows = make()));
    return rows;
  }

  /** `shared`, for rows that do not depend on today's spots. */
  sharedAcrossSpots(key: string, make: () => Address): Address {
    return this.origin?.kept.get(key) ?? this.shared(key, make);
  }

  /** The same log-returns from other spots. What has been worked out of these paths is only scaled. */
  fromSpots(spots: readonly number[]): Paths {
    return new Paths(this.kernel, { ...this.data, spots }, this);
  }

  /** Runs `work` in a scope. Unless it shared some rows, its own are freed, so the next trade's are already in cache. */
  withScratch(work: () => void): void {
    const { size } = this.kept;
    const mark = this.kernel.enter();
    try {
      work();
    } finally {
      this.kernel.leave(this.kept.size === size ? mark : undefined);
    }
  }

  /** The asset's value at one row. */
  spot(row: number, asset = 0): Address {
    const { kernel, count, data } = this;
    const state = rowAt(data.states[asset], row);
    if (data.scale === "level") return state;
    // As `shared`, without a closure for each call.
    let values = this.kept.get(state);
    if (values === undefined) {
      this.kept.set(state, (values = allocateRows(kernel)));
      const known = this.origin?.kept.get(state);
      if (known === undefined) kernel.wasm.expRows(state, values, 1, count, data.spots[asset]);
      else kernel.wasm.affineBlock(known, values, count, data.spots[asset] / this.origin!.data.spots[asset], 0);
    }
    return values;
  }

  /** A value of the asset, on the scale of its states. */
  stateOf(value: number, asset = 0): number {
    return this.data.scale === "log" ? log(Math.max(value, 0) / this.data.spots[asset]) : value;
  }

  variances(asset = 0): Address {
    return this.shared(`variances ${asset}`, () => this.data.variances(asset));
  }

  /** The discount factor at one row. */
  deflator(row: number): Address {
    const { deflators } = this.data;
    return typeof deflators === "number" ? rowAt(deflators, row) : this.kernel.filled(LANES, deflators[row]);
  }

  /** Turns payments at the time of `row` into today's money, in place. */
  discount(payments: Address, row: number): Address {
    const { kernel, count, data } = this;
    if (typeof data.deflators === "number")
      kernel.wasm.multiplyBlock(payments, rowAt(data.deflators, row), payments, count);
    else kernel.wasm.affineBlock(payments, payments, count, data.deflators[row], 0);
    return payments;
  }
}

/** A matrix whose row s is `values[s]` in every lane. */
export function constantRows(kernel: Kernel, values: ArrayLike<number>, count: number): Address {
  const rows = allocateRows(kernel, values.length);
  kernel.wasm.fillRows(rows, values.length, count, kernel.copyIn(values));
  return rows;
}

/** A matrix for a state variable, with today's row filled in. */
export function rowsFrom(kernel: Kernel, today: number, steps: number): Address {
  const rows = allocateRows(kernel, steps + 1);
  kernel.view(rows, LANES).fill(today);
  return rows;
}
