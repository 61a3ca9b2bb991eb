import { join } from 'node:path';
import { randomGraph } from '../algorithms/graphs';
import * as reference from '../algorithms/reference';
import { mapValues } from '../algorithms/run';
import { startCluster, type TestCluster } from '../support/cluster';
import { GatedRun } from '../support/gates';

const { edges } = randomGraph(8, 100, 260);
const graph = { edges, vertices: [...new Set(edges.flatMap(([src, dst]) => [src, dst]))] };
const [[source]] = edges;
const GATE = 2;

let cluster: TestCluster;
beforeAll(async () => {
  const files = { 'edges.csv': ['src,dst,weight', ...edges].join('\n') };
  cluster = await startCluster({ workers: 1, workerArgs: ['--threads', '2'], files });
});

test.each([
  ['wcc', {}, () => reference.strongComponents(reference.directed(graph, 'either'))],
  ['scc', {}, () => reference.strongComponents(graph)],
  ['bfs', { source }, () => reference.distances(graph, source, false)],
  ['sssp', { source }, () => reference.distances(graph, source)],
  ['kCore', {}, () => reference.coreNumbers(graph)],
  ['triangles', {}, () => reference.triangles(graph)],
  ['lcc', {}, () => reference.clustering(graph)],
  ['cdlp', { iterations: 4 }, () => reference.labelPropagation(graph, 4)],
  ['kHopCounts', { k: 3 }, () => mapValues(reference.kHop(graph, { k: 3 }), (ids) => ids.length)],
])(
  'a worker is killed in the middle of %s, which goes on to the right bytes',
  async (builtin, options, expected) => {
    const victim = await cluster.addWorker(['--threads', '1']);
    const run = new GatedRun(GATE);
    run.client = cluster.start([
      ...['run', join(__dirname, 'gated-builtin.ts'), '--edges', 'edges.csv', '--workers', '2'],
      ...['--param', `gates=${run.folder}`, '--param', `builtin=${builtin}`],
      ...['--param', `options=${JSON.stringify(options)}`],
      ...['--checkpoint-every', '1', '--report', join(run.folder, 'report.json')],
    ]);
    await run.holds(GATE, 3);
    await victim.killAll();

    const rows = Object.entries(expected()).map((row) => `${row}\n`);
    expect(await run.client.outcome).toMatchObject({ status: 0, stdout: `id,value\n${rows.join('')}` });
    expect(run.report().recoveries).toMatchObject([{ failedAt: GATE, resumedFrom: GATE - 1 }]);
    expect(run.report().runs[0].path).toBe('blocks');
  },
);

test.each([
  ['leiden', {}],
  ['louvain', { weighted: true }],
  ['betweenness', { samples: 40 }],
  ['closeness', { approximate: true }],
  ['similar', {}],
  ['path', { source, target: edges[9][1] }],
  ['spanningForest', {}],
  ['walks', { length: 6, count: 1, q: 2 }],
])(
  'a worker is killed in the middle of %s, which ends as a run on one partition does',
  async (builtin, options) => {
    const start = (run: GatedRun, ...more: string[]) =>
      cluster.start([
        ...[
          'run',
          join(__dirname, 'gated-builtin.ts'),
          '--edges',
          'edges.csv',
          '--param',
          `gates=${run.folder}`,
        ],
        ...['--param', `builtin=${builtin}`, '--param', `options=${JSON.stringify(options)}`],
        ...['--report', join(run.folder, 'report.json'), ...more],
      ]);
    const clean = await start(new GatedRun(), '--workers', '1', '--partitions', '1').outcome;
    expect(clean.stdout.split('\n').length).toBeGreaterThan(3);

    const victim = await cluster.addWorker(['--threads', '1']);
    const run = new GatedRun(GATE);
    run.client = start(run, '--workers', '2', '--checkpoint-every', '1');
    await run.holds(GATE, 3);
    await victim.killAll();
    expect(await run.client.outcome).toMatchObject({ status: 0, stdout: clean.stdout });
    expect(run.report().recoveries).toMatchObject([{ failedAt: GATE, resumedFrom: GATE - 1 }]);
  },
);
