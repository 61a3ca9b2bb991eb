import { atLeast, atMost, duration, figure } from '../page/figures';
import { say } from '../setup/cache';
import { chain, cycle, grid, real, rmat } from '../setup/graphs';
import { release } from '../setup/tools';
import { runSuperstep, type RunSettings } from '../systems/superstep';
import { median, ratio, titleOf, type Work } from '../systems/work';
import { sized, SMOKE, type Section } from './section';

/** How many times faster than the release a work should be, in a default run and on two workers. */
interface Goals {
  byDefault?: number;
  twoWorkers: number;
}

interface Row {
  work: string;
  graph: string;
  goals: Goals;
  computeMs: Record<'release' | keyof Goals, number[]>;
}

interface Barriers {
  work: string;
  graph: string;
  supersteps: number;
  computeMs: number;
}

const WAYS = { byDefault: 'a default run', twoWorkers: 'two workers' };
/** A system takes no further turn once its runs, from start to exit, add up to this. */
const ENOUGH_MS = { release: 5000, byDefault: 10_000, twoWorkers: 10_000 };
const MOST_SUPERSTEPS = 60;

export const againstRelease: Section<{ rows: Row[]; barriers: Barriers[] }> = {
  name: 'release',
  method:
    'Compute time of the built-ins. Release c96cf94 runs on two workers, which is its default on two cores. Hop ' +
    'counts have `--memory-budget 1GiB` for each worker. The systems take up to three turns, and fewer once their ' +
    "runs add up to ten seconds (five for the release), so the release's times are mostly single runs. The last two " +
    'rows are one run each on three workers.',

  async run() {
    const [large, small, hops] = [rmat(sized(20, 9)), rmat(sized(18, 8)), rmat(sized(16, 8))];
    const noSlower = { twoWorkers: 1 };
    const plan: [Work, Goals][] = [
      [{ name: 'pagerank', graph: large, iterations: 20 }, noSlower],
      [{ name: 'wcc', graph: large }, { twoWorkers: 3 }],
      [{ name: 'bfs', graph: large }, noSlower],
      [{ name: 'sssp', graph: rmat(sized(20, 9), 'weighted') }, noSlower],
      [{ name: 'scc', graph: large }, { twoWorkers: 3 }],
      [{ name: 'k-core', graph: large }, { twoWorkers: 3 }],
      [{ name: 'triangles', graph: small }, noSlower],
      [{ name: 'lcc', graph: small }, noSlower],
      [{ name: 'cdlp', graph: small, iterations: 5 }, noSlower],
      [
        { name: 'k-hop', graph: hops, iterations: 2 },
        { ...noSlower, byDefault: 5 },
      ],
      [
        { name: 'k-hop', graph: hops, iterations: 3 },
        { ...noSlower, byDefault: 5 },
      ],
      [
        { name: 'sssp', graph: SMOKE ? grid(10) : real('California') },
        { ...noSlower, byDefault: 30 },
      ],
    ];
    const rows = [];
    for (const [work, goals] of plan) rows.push(await measure(work, goals));
    const length = sized(1_000_000, 100);
    const barriers = [
      await countBarriers({ name: 'wcc', graph: chain(length) }),
      await countBarriers({ name: 'scc', graph: cycle(length) }),
    ];
    return { rows, barriers };
  },

  table: ({ rows, barriers }) => [
    ['Work', 'Graph', 'The release', 'Today, on several workers', 'Today, in a default run'],
    ...rows.map(({ work, graph, computeMs: { release, twoWorkers, byDefault } }) => {
      const today = (ms: number[]) =>
        ms.length > 0 ? `${duration(median(ms))}, ${figure(ratio(release, ms))}× faster` : '–';
      return [work, graph, duration(median(release)), today(twoWorkers), today(byDefault)];
    }),
    ...barriers.map(({ work, graph, supersteps, computeMs }) => [
      ...[work, graph, '–', `${duration(computeMs)}, ${supersteps} supersteps`, '–'],
    ]),
  ],

  targets: ({ rows, barriers }) => [
    ...rows.flatMap(({ work, graph, goals, computeMs }) =>
      (Object.entries(goals) as [keyof Goals, number][]).map(([way, goal]) => {
        const what = `Against the release, ${WAYS[way]}: ${work}; ${graph}`;
        return atLeast(what, ratio(computeMs.release, computeMs[way]), goal, '× faster');
      }),
    ),
    ...barriers.map(({ work, graph, supersteps }) =>
      atMost(`Supersteps on three workers: ${work}; ${graph}`, supersteps, MOST_SUPERSTEPS, ''),
    ),
  ],
};

async function measure(work: Work, goals: Goals): Promise<Row> {
  say(`${titleOf(work)} on ${work.graph.name}`);
  const options = work.name === 'k-hop' ? ['--memory-budget', '1GiB'] : [];
  const settings: Record<keyof Row['computeMs'], RunSettings> = {
    release: { options, workers: 2, command: release() },
    twoWorkers: { options, workers: 2 },
    byDefault: { options },
  };
  const computeMs: Row['computeMs'] = { release: [], twoWorkers: [], byDefault: [] };
  const leftMs = { ...ENOUGH_MS };
  for (let turn = 0; turn < sized(3, 1); turn++) {
    for (const way of ['release', ...Object.keys(goals)] as (keyof typeof settings)[]) {
      if (leftMs[way] <= 0) continue;
      const { report, wallMs } = await runSuperstep(work, settings[way]);
      computeMs[way].push(report.computeMs);
      leftMs[way] -= wallMs;
    }
  }
  return { work: titleOf(work), graph: work.graph.name, goals, computeMs };
}

async function countBarriers(work: Work): Promise<Barriers> {
  const { supersteps, computeMs } = (await runSuperstep(work, { workers: 3 })).report;
  return { work: titleOf(work), graph: work.graph.name, supersteps: supersteps.length, computeMs };
}
