import { estimateBytes } from '../../../shared/values/size';
import { everyIndex } from '../../storage/index-set';
import { drain, END, RowStore, type Pull } from '../../storage/row-store';
import { byRank } from '../sort';
import type { Order } from './order';

/** Each store that is being merged holds a decoded page, and perhaps an open file. */
const MOST_STORES = 32;

/** About what a row takes as objects, which is several times its encoding. */
export function heapBytesOf(row: unknown): number {
  return 32 + 6 * estimateBytes(row);
}

/** A stable sort of any number of rows. What does not fit is sorted piece by piece, stored, and merged. */
export class Sorter {
  private rows: unknown[] = [];
  private bytes = 0;
  /** Oldest first. A store of level `n + 1` is `MOST_STORES` of level `n`, merged. */
  private stores: { rows: RowStore; level: number }[] = [];

  constructor(
    private readonly order: Order,
    private readonly roomBytes: number,
  ) {}

  add(row: unknown): void {
    this.rows.push(row);
    this.bytes += heapBytesOf(row);
    if (this.bytes > this.roomBytes) this.store(this.takeRows(), 0);
  }

  /** No more rows may follow. */
  sorted(): Pull {
    const stores = this.stores.splice(0).map(({ rows }) => rows);
    return merged([...stores.map(consumed), this.takeRows()], this.order);
  }

  private store(pull: Pull, level: number): void {
    const { stores } = this;
    const rows = new RowStore();
    drain(pull, (row) => rows.push(row));
    stores.push({ rows, level });
    if (stores.at(-MOST_STORES)?.level !== level) return;
    const readers = stores.splice(-MOST_STORES).map(({ rows }) => consumed(rows));
    this.store(merged(readers, this.order), level + 1);
  }

  private takeRows(): Pull {
    const { rows } = this;
    const { rank, compare } = this.order;
    this.rows = [];
    this.bytes = 0;
    return inRankOrder(
      rows.length,
      (i) => rank(rows[i]),
      (a, b) => compare(rows[a], rows[b]),
      (i) => rows[i],
    );
  }
}

/** Sorts rows that are known by their positions. */
export function inRankOrder(
  count: number,
  rankAt: (position: number) => number,
  compare: (a: number, b: number) => number,
  rowAt: (position: number) => unknown,
): Pull {
  const ranks = new Float64Array(count);
  for (let i = 0; i < count; i++) ranks[i] = rankAt(i);
  const positions = byRank(everyIndex(count), ranks, compare);
  let next = 0;
  return () => (next < count ? rowAt(positions[next++]) : END);
}

/** Reads a store for the last time. */
export function consumed(store: RowStore): Pull {
  const pull = store.reader();
  return () => {
    const row = pull();
    if (row === END) store.release();
    return row;
  };
}

/** Of equal rows, those of an earlier reader come first. */
export function merged(readers: Pull[], order: Order): Pull {
  if (readers.length === 1) return readers[0];
  const half = readers.length >> 1;
  const [pullLeft, pullRight] = [readers.slice(0, half), readers.slice(half)].map((some) =>
    merged(some, order),
  );
  const rankOf = (row: unknown): number => (row === END ? NaN : order.rank(row));
  let [left, right] = [pullLeft(), pullRight()];
  let [leftRank, rightRank] = [rankOf(left), rankOf(right)];
  return () => {
    const isLeft =
      right === END || leftRank < rightRank || (leftRank === rightRank && order.compare(left, right) <= 0);
    const row = isLeft ? left : right;
    if (row === END) return END;
    if (isLeft) leftRank = rankOf((left = pullLeft()));
    else rightRank = rankOf((right = pullRight()));
    return row;
  };
}
