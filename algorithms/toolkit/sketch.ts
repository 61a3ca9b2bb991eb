// A Flajolet-Martin sketch is a set of positions too: each vertex hashes to one, and sketches merge by union.
// The count is read from the number of positions taken, with a relative standard error of ln 2 / √columns.
// Lang, "Back to the future: an even more nearly optimal cardinality estimation algorithm", 2017.
import { scramble } from './arithmetic';

export class Sketch {
  readonly positions: number;
  /** Each vertex has a position of its own, since that takes no more of them. */
  private readonly isExact: boolean;
  /** Half of the vertices fall in the first row, a quarter in the second, and so on. */
  private readonly rows: number;
  private readonly estimates = new Map<number, number>();

  constructor(
    private readonly vertices: number,
    private readonly columns: number,
  ) {
    this.rows = Math.max(0, Math.ceil(Math.log2(vertices / columns))) + 4;
    this.isExact = vertices <= this.rows * columns;
    this.positions = Math.min(vertices, this.rows * columns);
  }

  /** With `parts`, the sketch counts only one in so many ordinals: those that leave one remainder. */
  positionOf(ordinal: number, parts = 1): number {
    if (this.isExact) return Math.floor(ordinal / parts);
    const hash = scramble(ordinal + 1);
    return Math.min(Math.clz32(hash), this.rows - 1) * this.columns + (scramble(hash) % this.columns);
  }

  /** The number of vertices that is expected to take this many positions. */
  estimate(taken: number): number {
    if (this.isExact) return taken;
    let low = this.estimates.get(taken);
    if (low !== undefined) return low;
    low = 0;
    for (let high = this.vertices; low < high;) {
      const middle: number = Math.floor((low + high) / 2);
      if (this.expectedTaken(middle + 0.5) < taken) low = middle + 1;
      else high = middle;
    }
    this.estimates.set(taken, low);
    return low;
  }

  private expectedTaken(count: number): number {
    let taken = 0;
    for (let row = 0; row < this.rows; row++) {
      const chance = 2 ** -Math.min(row + 1, this.rows - 1) / this.columns;
      taken -= this.columns * Math.expm1(count * Math.log1p(-chance));
    }
    return taken;
  }
}
