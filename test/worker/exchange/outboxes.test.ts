import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { buildSync } from 'esbuild';
import { layoutOf } from '../../../worker/exchange/layout';
import { outboxMemory } from '../../../worker/exchange/outboxes';
import { tallyMemory } from '../../../worker/exchange/tally';
import { onCleanup } from '../../support/cleanup';

const [{ text: script }] = buildSync({
  entryPoints: [join(__dirname, 'exchanging-thread.ts')],
  bundle: true,
  platform: 'node',
  packages: 'external',
  write: false,
}).outputFiles;

test.each([
  ['fit in an outbox', 2, 2, 2 ** 20],
  ['are up to forty times as large as an outbox', 3, 3, 1024],
  ['come from several partitions on each thread', 3, 7, 4096],
])('threads get each other’s parcels that %s', async (_, threads, partitions, outboxBytes) => {
  const layout = layoutOf(Array(partitions).fill(0), [threads]);
  const common = {
    layout,
    outboxes: outboxMemory(threads, outboxBytes),
    tally: tallyMemory(threads),
    turns: 18,
  };
  const exits = layout[0].map((_held, thread) => {
    const worker = new Worker(script, { eval: true, workerData: { ...common, thread } });
    onCleanup(() => worker.terminate());
    return once(worker, 'exit');
  });
  expect((await Promise.all(exits)).flat()).toEqual(Array(threads).fill(0));
});
