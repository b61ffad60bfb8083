// Where a payoff's backward sweep ends and a model's begins: the derivatives of each path's value by the path's rows.
import type { Address } from "../../kernel/address.js";
import { withKernel } from "../../kernel/kernel.js";
import { allocateRows, rowAt } from "../../kernel/rows.js";
import type { Paths } from "./paths.js";

/** A matrix of sums. A row that nothing was added to is zero, and costs nothing. */
export class AdjointRows {
  private readonly matrix: Address;
  private readonly written: boolean[];

  constructor(
    private readonly paths: Paths,
    rows: number,
  ) {
    this.matrix = allocateRows(paths.kernel, rows);
    this.written = new Array<boolean>(rows).fill(false);
  }

  /** The row, or nothing if it is zero. */
  at(row: number): Address | undefined {
    return this.written[row] ? rowAt(this.matrix, row) : undefined;
  }

  /** Adds scale · x, or scale · x · y. */
  add(row: number, scale: number, x: Address, y?: Address): void {
    const { kernel, count } = this.paths;
    const out = rowAt(this.matrix, row);
    if (this.written[row]) {
      if (y === undefined) kernel.wasm.addScaledBlock(x, out, count, scale);
      else kernel.wasm.addProductBlock(x, y, out, out, count, scale);
    } else if (y === undefined) kernel.wasm.affineBlock(x, out, count, scale, 0);
    else kernel.wasm.scaledProductBlock(x, y, out, count, scale);
    this.written[row] = true;
  }
}

/** Takes the derivatives by the logarithm of a bond's price on to whatever the model makes that price of. */
export type BondAdjoint = (row: number, tenor: number, slopes: Address, adjoints: PathAdjoints) => void;

/**
 * A payoff adds to these the derivatives of its value, in today's money. Each method adds `scale` times a row of
 * `slopes`, which it leaves as it is.
 */
export class PathAdjoints {
  /** By each asset's state, which is its logarithm where the paths' scale is `"log"`. */
  readonly states: AdjointRows[];
  /** By the rows of `Paths.variances`. */
  readonly variances: AdjointRows[];
  /** By the logarithm of each row's discount factor. */
  readonly deflators: AdjointRows;
  private readonly weighted: Address;

  /** `weights` multiply each path's derivatives, as its likelihood ratio does under a drift shift. */
  constructor(
    readonly paths: Paths,
    private readonly bondAdjoint: BondAdjoint,
    private readonly weights?: Address,
  ) {
    const { states, steps } = paths.data;
    this.states = states.map(() => new AdjointRows(paths, steps + 1));
    this.variances = states.map(() => new AdjointRows(paths, steps));
    this.deflators = new AdjointRows(paths, steps + 1);
    this.weighted = allocateRows(paths.kernel);
  }

  /** The same sums, for a payoff that sees only the first rows of the paths, and whose value is multiplied by `factors`. */
  seenAs(paths: Paths, factors: Address): PathAdjoints {
    const weights = allocateRows(paths.kernel);
    paths.kernel.wasm.affineBlock(this.weigh(factors), weights, paths.count, 1, 0);
    return Object.assign(Object.create(this), { paths, weights });
  }

  /** By `paths.spot(row, asset)`. */
  addToSpot(row: number, asset: number, slopes: Address, scale = 1): void {
    const { paths } = this;
    const perState = paths.data.scale === "log" ? paths.spot(row, asset) : undefined;
    this.states[asset].add(row, scale, this.weigh(slopes), perState);
  }

  addToState(row: number, asset: number, slopes: Address, scale = 1): void {
    this.states[asset].add(row, scale, this.weigh(slopes));
  }

  addToVariance(step: number, asset: number, slopes: Address, scale = 1): void {
    this.variances[asset].add(step, scale, this.weigh(slopes));
  }

  /** By the logarithm of `paths.deflator(row)`. For a payment at that row, the slopes are its value in today's money. */
  addToDeflator(row: number, slopes: Address, scale = 1): void {
    this.deflators.add(row, scale, this.weigh(slopes));
  }

  /**
   * By the logarithm of the price, at the time of `row`, of 1 paid `tenor` years later. Under known rates that price is
   * a ratio of discount factors, so this also serves for a payment that is made after its row.
   */
  addToBond(row: number, tenor: number, slopes: Address, scale = 1): void {
    const scaled = this.weighted;
    this.paths.kernel.wasm.affineBlock(this.weigh(slopes), scaled, this.paths.count, scale, 0);
    withKernel(() => this.bondAdjoint(row, tenor, scaled, this));
  }

  private weigh(slopes: Address): Address {
    if (this.weights === undefined) return slopes;
    this.paths.kernel.wasm.multiplyBlock(slopes, this.weights, this.weighted, this.paths.count);
    return this.weighted;
  }
}
