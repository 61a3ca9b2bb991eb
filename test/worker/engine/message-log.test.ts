import { MessageLog } from '../../../worker/engine/message-log';

function logOf(slotCount) {
  const delivered: [number, unknown[]][] = [];
  const log = new MessageLog(slotCount, (slots, lists) =>
    slots.forEach((slot, i) => delivered.push([slot, lists[i]])),
  );
  return { log, delivered };
}

test('lists keep the order of sending, whatever they hold, and a flush leaves nothing behind', () => {
  const { log, delivered } = logOf(5000);
  log.add(4999, 0.5);
  log.add(3, 1);
  log.add(4999, 'text');
  log.add(3, undefined);
  log.flush();
  log.add(3, 7);
  log.flush();
  log.flush();
  expect(delivered).toEqual([
    [3, [1, undefined]],
    [4999, [0.5, 'text']],
    [3, [7]],
  ]);
});

test('a full log is delivered in parts, and loses nothing', () => {
  const { log, delivered } = logOf(3);
  const sent = 5_000_000;
  for (let i = 0; i < sent; i++) log.add(i % 3, i);
  expect(delivered).toHaveLength(3);
  log.flush();
  const next = [0, 1, 2];
  for (const [slot, list] of delivered)
    for (const message of list) if (message === next[slot]) next[slot] += 3;
  expect(next).toEqual([sent + 1, sent + 2, sent]);
});
