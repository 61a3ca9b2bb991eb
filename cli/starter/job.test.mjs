import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { local } from 'superstep';

const jobFile = fileURLToPath(new URL('job.ts', import.meta.url));

test('takes two short roads over one long one', async (context) => {
  const client = await local({ workers: 2 });
  context.after(() => client.close());

  const job = await client.run({
    jobFile,
    edges: [
      ['a', 'b', 1],
      ['b', 'c', 1],
      ['a', 'c', 5],
    ],
    vertices: ['alone'],
    params: { source: 'a' },
  });

  assert.deepEqual(await job.collect(), [
    { id: 'a', value: 0 },
    { id: 'alone', value: Infinity },
    { id: 'b', value: 1 },
    { id: 'c', value: 2 },
  ]);
});
