import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { superstep, temporaryFolder } from '../support/command';

/** Kills its process once, when the checkpoint no longer holds `early`, and then compares `early` with what it was. */
const jobWith = (value: string) => `
  import { existsSync, writeFileSync } from 'node:fs';
  const drawnOnLoad = Math.random();
  export default async function* (graph, { marker }) {
    const early = graph.mapVertices((id) => ${value}).compute({ compute: (vertex) => vertex.voteToHalt() }).vertices;
    const before = new Map(await early.collect());
    console.log('collected');
    yield early.filter((id) => id === 1).mapValues(() => true);
    let other = graph.compute({ compute() {}, stopWhen: () => true });
    for (let round = 0; round < 10; round++) await (other = other.mapVertices(() => round)).numVertices();
    if (!existsSync(marker)) {
      writeFileSync(marker, '');
      process.kill(process.pid, 'SIGKILL');
    }
    yield early.filter((id) => id > 1).mapValues((id, value) => value === before.get(id));
  }`;

async function run(value: string) {
  const cwd = temporaryFolder({ 'job.ts': jobWith(value), 'edges.txt': '1 2\n2 3\n3 4\n' });
  const { stdout, stderr } = await superstep(
    [
      ...['run', 'job.ts', '--edges', 'edges.txt', '--param', `marker=${join(cwd, 'killed')}`],
      ...['--threads', '2', '--checkpoint-every', '1', '--report', 'report.json'],
    ],
    { cwd },
  );
  expect(stdout || stderr).toBe('id,value\n1,true\n2,true\n3,true\n4,true\n');
  const { recoveries, stoppedBy } = JSON.parse(readFileSync(join(cwd, 'report.json'), 'utf8'));
  // Of the job's last run, and not of the one that was repeated.
  expect(stoppedBy).toBe('hook');
  return { reasons: recoveries.map(({ reason }) => reason), printed: stderr.match(/collected/g).length };
}

test('a stage that the checkpoint left out is computed again, with what the job drew as it loaded', async () => {
  expect(await run('id + drawnOnLoad')).toEqual({
    reasons: [expect.stringContaining('SIGKILL')],
    printed: 2,
  });
});

test('a job starts again from its input rather than draw other random numbers for a stage', async () => {
  const { reasons } = await run('Math.random()');
  expect(reasons).toEqual([
    expect.stringContaining('SIGKILL'),
    expect.stringContaining('drew random numbers'),
  ]);
});
