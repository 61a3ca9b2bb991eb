import { byteLength } from '../../shared/values/encode';
import { freeDeadBuffers } from '../storage/dead-buffers';
import type { Layout } from './layout';
import type { Link } from './link';

/**
 * What one thread sends to other workers in one exchange, or gets from them: `parcels[member][thread]`. A sender
 * gives a single parcel for a member whose threads all get the same.
 */
export type FarParcels = Uint8Array[][];

interface Call {
  parcels: FarParcels;
  resolve(incoming: FarParcels): void;
}

/** Carries the parcels of a job process's threads over its links. It runs on the main thread. */
export class Relay {
  /** By thread. */
  private calls: Call[] = [];
  private entered = 0;

  constructor(
    private readonly layout: Layout,
    private readonly member: number,
    private readonly links: ReadonlyMap<number, Link>,
  ) {}

  /** Waits for the other threads' calls. Each parcel that it returns has memory of its own. */
  swap(thread: number, parcels: FarParcels): Promise<FarParcels> {
    return new Promise((resolve) => {
      const { calls } = this;
      calls[thread] = { parcels, resolve };
      if (++this.entered < this.layout[this.member].length) return;
      this.calls = [];
      this.entered = 0;
      void this.deliver(calls);
    });
  }

  private async deliver(calls: Call[]): Promise<void> {
    const incoming = calls.map((): FarParcels => this.layout.map(() => []));
    let movedBytes = 0;
    await Promise.all(
      Array.from(this.links, async ([member, link]) => {
        const sent = calls.flatMap(({ parcels }) => parcels[member]);
        const [, received] = await Promise.all([link.send(sent), link.receive()]);
        const senders = this.layout[member];
        const isForAll = received.length === senders.length;
        incoming.forEach((own, to) => {
          own[member] = senders.map((_, from) => {
            if (!isForAll) return received[from * calls.length + to];
            return to === 0 ? received[from] : new Uint8Array(received[from]);
          });
        });
        movedBytes += byteLength(sent) + byteLength(received);
      }),
    );
    freeDeadBuffers(movedBytes);
    calls.forEach(({ resolve }, to) => resolve(incoming[to]));
  }
}

/** The memory under the parcels, which can move to another thread without a copy. */
export function buffersOf(parcels: FarParcels): ArrayBuffer[] {
  return [...new Set(parcels.flat().map(({ buffer }) => buffer as ArrayBuffer))];
}
