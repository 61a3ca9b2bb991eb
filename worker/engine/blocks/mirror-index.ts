import { countInto, startsOf } from '../../storage/index-set';

/** Finds the mirrors of a few own vertices in time that follows their number. */
export class MirrorIndex {
  /** The own slot `s` has the mirrors `offsets[s]..offsets[s + 1]`: each a partition, and a position on its route. */
  private readonly offsets: Uint32Array;
  private readonly holders: Uint32Array;
  private readonly positions: Uint32Array;

  constructor(
    private readonly routes: Uint32Array[],
    ownCount: number,
  ) {
    const counts = new Uint32Array(ownCount);
    for (const route of routes) countInto(counts, route);
    this.offsets = startsOf(counts);
    this.holders = new Uint32Array(this.offsets[ownCount]);
    this.positions = new Uint32Array(this.offsets[ownCount]);
    const next = this.offsets.slice();
    routes.forEach((route, holder) => {
      for (let position = 0; position < route.length; position++) {
        const at = next[route[position]]++;
        this.holders[at] = holder;
        this.positions[at] = position;
      }
    });
  }

  /** One copy of each message for each mirror of its slot, by partition: which message, and where on the route. */
  copiesOf(slots: Uint32Array): { starts: Uint32Array; messages: Uint32Array; positions: Uint32Array } {
    const starts = startsOf(this.countCopies(slots));
    const messages = new Uint32Array(starts[this.routes.length]);
    const positions = new Uint32Array(messages.length);
    this.listCopies(slots, starts.slice(), messages, positions);
    return { starts, messages, positions };
  }

  private countCopies(slots: Uint32Array): Uint32Array {
    const { offsets, holders } = this;
    const counts = new Uint32Array(this.routes.length);
    for (let i = 0; i < slots.length; i++)
      for (let at = offsets[slots[i]]; at < offsets[slots[i] + 1]; at++) counts[holders[at]]++;
    return counts;
  }

  private listCopies(slots: Uint32Array, next: Uint32Array, messages: Uint32Array, into: Uint32Array): void {
    const { offsets, holders, positions } = this;
    for (let i = 0; i < slots.length; i++) {
      for (let at = offsets[slots[i]]; at < offsets[slots[i] + 1]; at++) {
        const copy = next[holders[at]]++;
        messages[copy] = i;
        into[copy] = positions[at];
      }
    }
  }
}
