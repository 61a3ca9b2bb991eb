/*
 * A shuffle has three steps. Each partition sorts its own rows, and merges those of one key if it may. It cuts them
 * into a store for each partition, and sends the stores page by page. Each partition then merges what it was sent.
 * Every step goes to disk when memory is short, and none of them lets that change the order of the rows.
 */
import type { Key } from '../../../shared/api/table';
import { sum, type Partition } from '../../exchange/exchange';
import { drain, RowStore, type Pull } from '../../storage/row-store';
import type { Merger } from '../merger';
import { Combiner, folded } from './combiner';
import { BY_KEY, type Pair } from './keys';
import { comparing, type Compare, type Order } from './order';
import { consumed, merged, Sorter } from './sorter';

/** Hands over each of one partition's rows. It may make exchanges, so `take` may not. */
export type Feed<Row = unknown> = (take: (row: Row) => void) => void | Promise<void>;

/** How many pages a partition sends in one exchange, to all others together. */
const PAGES_PER_ROUND = 128;
const SAMPLES = 256;

/** One row for each key that hashes to this partition. */
export async function reducedByKey(
  partition: Partition,
  feed: Feed<Pair>,
  merger: Merger<Key>,
  roomBytes: number,
): Promise<Pull> {
  const combiner = new Combiner(merger, roomBytes);
  await feed((row) => combiner.add(row[0], row[1]));
  return folded(await exchanged(partition, combiner.combined(), BY_KEY, byHash(partition)), merger);
}

/** The rows of the keys that hash to this partition, in the order of `BY_KEY`. */
export async function sortedByKey(partition: Partition, feed: Feed<Pair>, roomBytes: number): Promise<Pull> {
  const sorter = new Sorter(BY_KEY, roomBytes);
  await feed((row) => sorter.add(row));
  return exchanged(partition, sorter.sorted(), BY_KEY, byHash(partition));
}

/** This partition's stretch of all rows, in order. The stretches follow the partitions' order. */
export async function sortedRows(
  partition: Partition,
  feed: Feed,
  order: Order,
  roomBytes: number,
): Promise<Pull> {
  const sorter = new Sorter(order, roomBytes);
  const sample = new Sample();
  await feed((row) => {
    sorter.add(row);
    sample.offer(row);
  });
  const compare = comparing(order);
  const cuts = cutsOf(await partition.share({ rows: sample.rows, stride: sample.stride }), compare);
  let to = 0;
  const destinationOf = (row: unknown): number => {
    while (to < cuts.length && compare(row, cuts[to]) >= 0) to++;
    return to;
  };
  return exchanged(partition, sorter.sorted(), order, destinationOf);
}

function byHash({ count }: Partition): (row: unknown) => number {
  return (row) => Math.floor((BY_KEY.rank(row) / 2 ** 32) * count);
}

async function exchanged(
  partition: Partition,
  sorted: Pull,
  order: Order,
  destinationOf: (row: unknown) => number,
): Promise<Pull> {
  const { number, count } = partition;
  if (count === 1) return sorted;
  const [outgoing, incoming] = [0, 1].map(() => Array.from({ length: count }, () => new RowStore()));
  incoming[number] = outgoing[number];
  drain(sorted, (row) => outgoing[destinationOf(row)].push(row));

  const each = Math.ceil(PAGES_PER_ROUND / count);
  const pageCounts = outgoing.map(({ pages }, to) => (to === number ? 0 : pages.length));
  const most = Math.max(...(await partition.share(Math.max(...pageCounts))));
  for (let first = 0; first < most; first += each) {
    const arrived = await partition.swap((to) =>
      to === number ? [] : outgoing[to].pages.slice(first, first + each).map((page) => page.get()),
    );
    arrived.forEach((pages, from) => pages.forEach((page) => incoming[from].addPage(page)));
  }
  for (const store of outgoing) if (store !== incoming[number]) store.release();
  return merged(incoming.map(consumed), order);
}

/** Every `stride`-th row. The stride doubles as the rows come, so their number need not be known. */
class Sample {
  rows: unknown[] = [];
  stride = 1;
  private untilNext = 1;

  offer(row: unknown): void {
    if (--this.untilNext > 0) return;
    if (this.rows.push(row) > 2 * SAMPLES) {
      this.rows = this.rows.filter((_, i) => i % 2 === 0);
      this.stride *= 2;
    }
    this.untilNext = this.stride;
  }
}

/** The rows at which the second and later partitions start. */
function cutsOf(samples: Pick<Sample, 'rows' | 'stride'>[], compare: Compare): unknown[] {
  const all = samples.flatMap(({ rows, stride }) => rows.map((row) => ({ row, stride })));
  all.sort((a, b) => compare(a.row, b.row));
  const share = sum(all.map(({ stride }) => stride)) / samples.length;
  const cuts: unknown[] = [];
  let before = 0;
  for (const { row, stride } of all) {
    while (cuts.length < samples.length - 1 && before >= (cuts.length + 1) * share) cuts.push(row);
    before += stride;
  }
  return cuts;
}
