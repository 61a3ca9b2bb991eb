import type { Arrived, Column } from '../../../shared/api/blocks';
import { JobError } from '../../../shared/errors';
import { copyValue } from '../../../shared/values/copy';
import { groupByKey } from '../../storage/index-set';
import type { IndexedPartition } from '../partition/indexed';
import { WatchedPromises } from '../promises';
import { columnLike, joined, picked, putAt, stretchOf } from './columns';

/** Messages by the partition that they go to: those for `p` are `starts[p]..starts[p + 1]` of each column. */
export interface Sorted {
  starts: Uint32Array;
  columns: Column[];
}

/** Carries a block program's exchanges. Shares that part ways get an error here, where they would otherwise hang. */
export class Courier {
  /** Of the exchanges that the program has asked for. */
  readonly promises = new WatchedPromises('an exchange');
  private underWay?: string;
  private isClosed = false;

  constructor(private readonly partition: IndexedPartition) {}

  get isBusy(): boolean {
    return this.underWay !== undefined;
  }

  /** Starts an exchange that the program has asked for. */
  begin<T>(what: string, exchange: () => Promise<T>): Promise<T> {
    if (this.isClosed) throw new Error(`${what} is an exchange, and the run is over: make it in a last step`);
    return this.promises.give(what, exchange());
  }

  close(): void {
    this.isClosed = true;
  }

  /** Sends each partition its stretch of the columns. What arrives is good until the next exchange. */
  carry(what: string, { starts, columns }: Sorted): Promise<Column[][]> {
    return this.exchange(what, (to) =>
      columns.map((column) => stretchOf(column, starts[to], starts[to + 1])),
    );
  }

  async swap<T>(what: string, valueFor: (to: number) => T): Promise<T[]> {
    // In an object, a typed array is given and not only lent.
    const arrived = await this.exchange(what, (to) => {
      const value = copyValue(valueFor(to));
      return [typeof value === 'object' ? { value } : value];
    });
    return arrived.map(([parcel]) => (typeof parcel === 'object' ? (parcel as { value: T }).value : parcel));
  }

  async send<Columns extends Column[]>(
    what: string,
    addresses: Uint32Array,
    columns: Columns,
  ): Promise<Arrived<Columns>> {
    const { starts, order, slots } = this.byOwner(what, addresses);
    const sent = [slots, ...columns.map((column) => picked(column, order))];
    const arrived = merged(await this.carry(what, { starts, columns: sent }), sent) as Arrived<Columns>;
    this.checkOwn(what, arrived[0]);
    return arrived;
  }

  async fetch<C extends Column>(addresses: Uint32Array, column: C): Promise<C> {
    const { starts, order, slots } = this.byOwner('fetch', addresses);
    const questions = (await this.carry('fetch', { starts, columns: [slots] })) as [Uint32Array][];
    for (const [asked] of questions) this.checkOwn('fetch', asked);
    const answers = await this.exchange('fetch', (to) => [picked(column, questions[to][0])]);
    const inOrder = joined(answers.flat(), column);
    const result = columnLike(inOrder, order.length);
    putAt(result, order, inOrder);
    return result;
  }

  async exchange<T>(what: string, parcelFor: (to: number) => T[]): Promise<T[][]> {
    if (this.underWay) throw new JobError(`a block program went on without awaiting ${this.underWay}`);
    this.underWay = what;
    const parcels = await this.partition.lend((to) => [what, ...parcelFor(to)] as const);
    this.underWay = undefined;
    const other = parcels.findIndex(([theirs]) => theirs !== parcels[0][0]);
    if (other < 0) return parcels.map(([, ...parcel]) => parcel);
    throw new JobError(
      `share 0 of a block program came to ${parcels[0][0]} while share ${other} came to ${parcels[other][0]}. ` +
        'Every share must make the same exchanges in the same order, even one that has nothing to send',
    );
  }

  /** Orders the addresses by owner, and gives the slot of each there. */
  private byOwner(what: string, addresses: Uint32Array) {
    const { count, index } = this.partition;
    const owners = new Uint32Array(addresses.length);
    const slots = new Uint32Array(addresses.length);
    const stranger = splitAddresses(addresses, index.stride, count, owners, slots);
    if (stranger >= 0) throw noSuchAddress(what, addresses[stranger]);
    const { order, starts } = groupByKey(owners, count);
    return { starts, order, slots: picked(slots, order) };
  }

  private checkOwn(what: string, slots: Uint32Array): void {
    const { number, index } = this.partition;
    const stranger = firstNotBelow(slots, index.ids.length);
    if (stranger >= 0) throw noSuchAddress(what, number * index.stride + slots[stranger]);
  }
}

/** Joins what each partition sent, column by column. */
export function merged(parcels: Column[][], like: Column[]): Column[] {
  return like.map((own, i) =>
    joined(
      parcels.map((parcel) => parcel[i]),
      own,
    ),
  );
}

/** Returns the position of an address that has no owner, or −1. */
function splitAddresses(
  addresses: Uint32Array,
  stride: number,
  partitions: number,
  owners: Uint32Array,
  slots: Uint32Array,
): number {
  for (let i = 0; i < addresses.length; i++) {
    // The shifts let V8 divide integers.
    const owner = (addresses[i] / (stride >>> 0)) >>> 0;
    if (owner >= partitions) return i;
    owners[i] = owner;
    slots[i] = addresses[i] - owner * stride;
  }
  return -1;
}

export function firstNotBelow(indices: Uint32Array, limit: number): number {
  for (let i = 0; i < indices.length; i++) if (indices[i] >= limit) return i;
  return -1;
}

function noSuchAddress(what: string, address: number): Error {
  return new Error(`${what} got ${address}, which is no vertex's address`);
}
