import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { startCluster, type TestCluster } from '../support/cluster';
import { GATED_EDGES, GatedRun } from '../support/gates';

const GATE = 3;
const edges = GATED_EDGES.trim()
  .split('\n')
  .map((line) => line.split(' ').map(Number));
const ids = [...new Set(edges.flat())].sort((a, b) => a - b);

const csv = (header: string, rows: number[][]) =>
  [header, ...rows.sort((a, b) => a[0] - b[0] || a[1] - b[1]), ''].join('\n');

function walksOfFourEdges(): string {
  let walks = ids.map(() => 1);
  for (let round = 0; round < 4; round++) {
    const longer = ids.map(() => 0);
    for (const [src, dst] of edges) longer[dst] += walks[src];
    walks = longer;
  }
  return csv('id,value', [...walks.entries()]);
}

function mutatedEdges(): string {
  let left = edges.map(([src, dst]) => [src, dst, 1]);
  for (let superstep = 0; superstep <= 4; superstep++) {
    const added = ids
      .filter((id) => id % 10 === 9)
      .map((id) => [id, id + 1000 * (superstep + 1), left.filter(([src]) => src === id).length]);
    left = [...left.filter(([src, dst]) => src % 10 !== superstep && dst % 10 !== superstep), ...added];
  }
  return csv('src,dst,value', left);
}

function edgesBetweenGroupsOf32(): string {
  const counts = new Map<string, number>();
  for (const [src, dst] of edges) {
    const pair = `${src >> 5},${dst >> 5}`;
    counts.set(pair, (counts.get(pair) ?? 0) + 1);
  }
  return csv(
    'src,dst,value',
    Array.from(counts, ([pair, count]) => [...pair.split(',').map(Number), count]),
  );
}

let cluster: TestCluster;
beforeAll(async () => {
  cluster = await startCluster({ workers: 1, files: { 'edges.txt': GATED_EDGES } });
});

test.each([
  ['shuffles', walksOfFourEdges],
  ['mutation', mutatedEdges],
  ['contractions', edgesBetweenGroupsOf32],
])('a worker is killed amid %s, and the job goes on to the right bytes', async (job, expected) => {
  const victim = await cluster.addWorker();
  const run = new GatedRun(GATE);
  run.client = cluster.start([
    ...['run', join(__dirname, 'gated-pipelines.ts'), '--edges', 'edges.txt', '--workers', '2'],
    ...['--param', `gates=${run.folder}`, '--param', `job=${job}`],
    ...['--checkpoint-every', '1', '--report', join(run.folder, 'report.json')],
  ]);
  await run.holds(GATE, 2);
  await victim.killAll();

  const { status, stdout, stderr } = await run.client.outcome;
  expect(status === 0 ? stdout : stderr).toBe(expected());
  expect(run.report().recoveries).toHaveLength(1);
  // The job's own word that its first work after the recovery was that of the interrupted round.
  expect(readdirSync(run.folder)).toContain(`began-${GATE}`);
});
