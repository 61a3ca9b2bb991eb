import { layoutOf } from '../../../worker/exchange/layout';
import { buffersOf, Relay } from '../../../worker/exchange/relay';
import { linksBetween } from '../engine/in-process';

const layout = layoutOf([0, 1, 2, 1, 2, 2], [1, 2, 3]);
const addresses = layout.flatMap((threads, member) => threads.map((_, thread) => ({ member, thread })));
/** Around the size of one message on a link, and several of them. */
const LENGTHS = [0, 5, 2 ** 18 - 18, 2 ** 18, 600_001];

test.each([
  ['each thread its own parcel', false],
  ['all threads a copy of a parcel that is for all', true],
])('workers with unlike thread counts give %s', async (_, forAll) => {
  const relays = linksBetween(layout.length).map((links, member) => new Relay(layout, member, links));
  const parcel = (turn: number, from: number[], to: number[]) =>
    Buffer.alloc(LENGTHS[(turn + from[1] + to[1]) % LENGTHS.length], `${turn} ${from} ${to};`);

  for (let turn = 0; turn < LENGTHS.length; turn++) {
    const outgoing = (self: number[]) =>
      layout.map((threads, member) =>
        member === self[0]
          ? []
          : (forAll ? [[]] : threads).map((_held, to) => parcel(turn, self, [member, to])),
      );
    const received = await Promise.all(
      addresses.map(({ member, thread }) => relays[member].swap(thread, outgoing([member, thread]))),
    );
    addresses.forEach(({ member: self, thread }, i) => {
      const matches = layout.map((threads, member) =>
        threads.map(
          (_held, from) =>
            member === self ||
            parcel(turn, [member, from], [self, forAll ? 0 : thread]).equals(received[i][member][from]),
        ),
      );
      expect(matches.flat()).toEqual(addresses.map(() => true));
    });
    // Each can therefore move to its thread.
    expect(buffersOf(received.flat())).toHaveLength(received.flat(2).length);
  }
});
