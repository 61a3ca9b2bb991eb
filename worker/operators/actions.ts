import type { CollectOptions } from '../../shared/api/sets';
import { JobError } from '../../shared/errors';
import { copyValue } from '../../shared/values/copy';
import { sum, type Partition } from '../exchange/exchange';
import { blame } from '../engine/blame';
import { ownResult } from '../engine/kernels/value-tools';
import { checkCount, checkOptionNames } from './arguments';

const DEFAULT_COLLECT_LIMIT = 1_000_000;

/** Merges values one by one. They are copied, because `merge` may change its first argument and keep its second. */
export class Reduction {
  /** Empty, or the one value so far. */
  readonly result: unknown[] = [];

  constructor(private readonly merge: (a: never, b: never) => unknown) {}

  add(value: unknown): void {
    const { result, merge } = this;
    const own = copyValue(value);
    result[0] =
      result.length === 0 ? own : ownResult(merge(result[0] as never, own as never), result[0], own);
  }

  /** Merges the partitions' results, in partition order. */
  finish(results: unknown[][]): unknown {
    try {
      for (const result of results) if (result.length > 0) this.add(result[0]);
    } catch (error) {
      throw blame(error, 'reduce');
    }
    return this.result[0];
  }
}

/** Keeps the `count` first of some items, in memory that follows `count`. */
export class Best<Item> {
  private items: Item[] = [];
  private worstKept?: Item;

  constructor(
    private readonly count: number,
    private readonly compare: (a: Item, b: Item) => number,
  ) {}

  add(item: Item): void {
    if (this.worstKept !== undefined && this.compare(item, this.worstKept) >= 0) return;
    if (this.items.push(item) >= 2 * this.count) this.worstKept = this.list().at(-1);
  }

  list(): Item[] {
    return (this.items = this.items.sort(this.compare).slice(0, this.count));
  }
}

/** The order of numbers, bigints, strings, booleans and dates. NaN is lowest. */
export function naturalOrder(a: unknown, b: unknown): number {
  for (const value of [a, b]) {
    if (typeof value === 'object' ? !(value instanceof Date) : value === undefined) {
      throw new JobError('top needs a compare function for values that are not numbers or strings');
    }
  }
  const [x, y] = [a, b] as number[];
  return x < y ? -1 : x > y ? 1 : Number(x === x) - Number(y === y);
}

export function collectLimit(options: CollectOptions = {}): number {
  checkOptionNames('collect', ['limit'], options);
  const { limit = DEFAULT_COLLECT_LIMIT } = options;
  checkCount("collect's limit", 0, limit);
  return limit;
}

/** Refuses a collect before any of it has moved. `rows` and `bytes` are this partition's share. */
export async function checkCollectSize(
  partition: Partition,
  share: { rows: number; bytes: number },
  limits: { rows: number; bytes: number },
): Promise<void> {
  const shares = await partition.share(share);
  const rows = sum(shares.map(({ rows }) => rows));
  const bytes = sum(shares.map(({ bytes }) => bytes));
  const remedy = "return the set as the job's result, or use reduce or top";
  if (rows > limits.rows) {
    throw new JobError(
      `collect would bring ${rows} rows to every worker, and its limit is ${limits.rows}: ${remedy}, ` +
        'or raise it with collect({ limit })',
    );
  }
  if (bytes > limits.bytes) {
    throw new JobError(
      `collect would bring about ${Math.ceil(bytes / 2 ** 20)} MiB to every worker, which is more than its memory budget: ${remedy}`,
    );
  }
}
