// What is made of rows that a shuffle has sorted by key. It streams, because a join may be far larger than its sides.
import { END, RowStore, type Pull } from '../../storage/row-store';
import { BY_KEY, sameKey, type Pair } from './keys';
import { comparing, inOrder, type Compare } from './order';
import { heapBytesOf } from './sorter';

type Next = Pair | typeof END;

/** Without `compare`, the values stay in the order in which they come. */
export function eachGroup(pull: Pull, compare: Compare | undefined, take: (row: unknown) => void): void {
  for (let next = pull() as Next; next !== END;) {
    const [key] = next;
    const values: unknown[] = [];
    for (; next !== END && sameKey(next[0], key); next = pull() as Next) values.push(next[1]);
    take([key, compare ? inOrder(values, compare) : values]);
  }
}

export function eachJoined(
  [pullLeft, pullRight]: Pull[],
  keepsUnmatched: boolean,
  roomBytes: number,
  take: (row: unknown) => void,
): void {
  const compare = comparing(BY_KEY);
  const partners = new Partners(roomBytes);
  let right = pullRight() as Next;
  for (let left = pullLeft() as Next; left !== END; partners.clear()) {
    const [key] = left;
    while (right !== END && compare(right, left) < 0) right = pullRight() as Next;
    for (; right !== END && sameKey(right[0], key); right = pullRight() as Next) partners.add(right[1]);
    if (keepsUnmatched && partners.isEmpty) partners.add(undefined);
    for (; left !== END && sameKey(left[0], key); left = pullLeft() as Next) partners.join(left, take);
  }
}

/** The right side's values for one key. Those that do not fit are stored, and read again for each left row. */
class Partners {
  private readonly values: unknown[] = [];
  private bytes = 0;
  private rest?: RowStore;

  constructor(private readonly roomBytes: number) {}

  get isEmpty(): boolean {
    return this.values.length === 0;
  }

  add(value: unknown): void {
    if (this.bytes > this.roomBytes) return (this.rest ??= new RowStore()).push(value);
    this.values.push(value);
    this.bytes += heapBytesOf(value);
  }

  join([key, own]: Pair, take: (row: unknown) => void): void {
    for (const value of this.values) take([key, [own, value]]);
    const pull = this.rest?.reader();
    if (pull) for (let value = pull(); value !== END; value = pull()) take([key, [own, value]]);
  }

  clear(): void {
    this.rest?.release();
    this.rest = undefined;
    this.values.length = this.bytes = 0;
  }
}
