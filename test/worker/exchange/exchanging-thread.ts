// One of the threads of outboxes.test.ts. Each parcel is a function of who sends it to whom and when, so the
// receiver can work out what it should get.
import assert from 'node:assert/strict';
import { workerData } from 'node:worker_threads';
import { Exchange, type Partition } from '../../../worker/exchange/exchange';
import { Outboxes } from '../../../worker/exchange/outboxes';
import { Tally } from '../../../worker/exchange/tally';

const { layout, thread, outboxes, tally, turns } = workerData;
const LENGTHS = [0, 1, 3, 40, 127, 128, 129, 1000, 5000];

function numbersOf(turn: number, from: number, to: number): Float64Array {
  // In every other turn all parcels are small, so that they are read in the outbox.
  const length = LENGTHS[(turn * 7 + from * 5 + to * 3) % (turn % 2 ? 3 : LENGTHS.length)];
  return Float64Array.from({ length }, (_, i) => turn + from / 8 + to / 64 + i * 1000);
}

async function takeTurns(partition: Partition, sums?: Tally): Promise<void> {
  const self = partition.number;
  const senders = Array.from({ length: partition.count }, (_, from) => from);
  const kept: [actual: unknown, expected: unknown][] = [];
  for (let turn = 0; turn < turns; turn++) {
    const isSilent = (from: number, to: number) => from === to || (turn + from + to) % 3 === 0;
    const own = senders.map((to) => numbersOf(turn, self, to));
    const lent = await partition.lend((to) => (isSilent(self, to) ? undefined : [turn, own[to]]));
    for (const numbers of own) numbers.fill(NaN);
    const threads = layout[0].length;
    if (sums) assert.deepEqual(sums.sums([turn, thread]), [turn * threads, (threads * (threads - 1)) / 2]);
    assert.deepEqual(
      lent,
      senders.map((from) => (isSilent(from, self) ? undefined : [turn, numbersOf(turn, from, self)])),
    );

    const boxed = (from: number, to: number) => [{ numbers: numbersOf(turn, from, to) }];
    const expected = senders.map((from) => boxed(from, self));
    kept.push([await partition.lend((to) => boxed(self, to)), expected]);
    kept.push([await partition.swap((to) => boxed(self, to)), expected]);
    kept.push([await partition.share(boxed(self, 0)), senders.map((from) => boxed(from, 0))]);
  }
  // What is not borrowed outlasts all later exchanges.
  for (const [actual, expected] of kept) assert.deepEqual(actual, expected);
}

const { partitions } = new Exchange(layout, 0, thread, {
  outboxes: new Outboxes(outboxes, thread),
  relay: () => assert.fail('there is no other worker'),
});
const sums = new Tally(tally, thread, layout[0].length);
void Promise.all(partitions.map((partition, i) => takeTurns(partition, i === 0 ? sums : undefined)));
