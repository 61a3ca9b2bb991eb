import { atMost, describeTime, duration, size } from '../page/figures';
import { rmat, star } from '../setup/graphs';
import { measurePeer } from '../systems/compare';
import { graphx } from '../systems/peer';
import { runSuperstep } from '../systems/superstep';
import { titleOf, type Outcome, type Work } from '../systems/work';
import { bestGraphxSettings } from './graphx-settings';
import { sized, type Section } from './section';

interface Row {
  work: string;
  graph: string;
  wallMs: number;
  workerBytes: number;
  graphx?: Outcome;
}

const LEAVES = sized(100_000, 300);
const GRAPHX_LIMITS = { limitMs: 240_000, runs: 1, enoughMs: Infinity };

export const kHop: Section<Row[]> = {
  name: 'k-hop',
  method:
    'The built-in `k-hop` with `output=count` on two workers with `--memory-budget 1GiB`, from start to exit, one run each. ' +
    'Beside it, GraphX runs the two-hop program with maps, in a heap of 2 GiB for its two threads.',

  async run() {
    const graph = rmat(sized(16, 8));
    return [
      await measure({ name: 'k-hop', graph: star(LEAVES), iterations: 2 }),
      await measure({ name: 'k-hop', graph, iterations: 2 }),
      await measure({ name: 'k-hop', graph, iterations: 3 }),
    ];
  },

  table: (rows) => [
    ['Work', 'Graph', 'Superstep', 'Its largest process', 'GraphX with maps'],
    ...rows.map(({ work, graph, wallMs, workerBytes, graphx }) => [
      ...[work, graph, duration(wallMs), size(workerBytes)],
      graphx ? describeTime(graphx) : '–',
    ]),
  ],

  targets: (rows) => [
    atMost(`Exact ${rows[0].work}; ${rows[0].graph}`, rows[0].wallMs / 1000, 30, ' s'),
    ...rows.map(({ work, graph, workerBytes }) =>
      atMost(`Memory of a worker: exact ${work}; ${graph}`, workerBytes / 2 ** 30, 1, ' GiB'),
    ),
  ],
};

async function measure(work: Work): Promise<Row> {
  const run = await runSuperstep(work, { workers: 2, options: ['--memory-budget', '1GiB'] });
  const row = {
    work: titleOf(work),
    graph: work.graph.name,
    wallMs: run.wallMs,
    workerBytes: run.largestProcessBytes,
  };
  if (work.iterations !== 2) return row;
  const peer = graphx({ ...bestGraphxSettings(), heap: '2g' });
  return {
    ...row,
    graphx: await measurePeer('file to results', peer, { name: 'two-hop', graph: work.graph }, GRAPHX_LIMITS),
  };
}
