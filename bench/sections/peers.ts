// The sections that set Superstep beside other systems.
import { comparisonTable, fasterThan } from '../page/figures';
import { grid, real, rmat } from '../setup/graphs';
import { compare, LIMITS, type ComparedWork, type Comparison } from '../systems/compare';
import { CPP, GRAPHOLOGY, graphx, IGRAPH, type Limits, type Peer } from '../systems/peer';
import type { Work } from '../systems/work';
import { bestGraphxSettings } from './graphx-settings';
import { sized, type Section } from './section';

interface Plan {
  name: string;
  method: string;
  /** How many times faster than GraphX each kind of work should be. */
  goals?: Partial<Record<Work['name'], number>>;
  limits?: Partial<Limits>;
  rows(): [ComparedWork, ...Peer[]][];
}

const limitsOf = (limits?: Partial<Limits>): Limits => ({ ...LIMITS, ...limits, ...sized({}, { runs: 1 }) });
const tunedGraphx = (checkpointInterval?: number) => graphx({ ...bestGraphxSettings(), checkpointInterval });
const PAGERANK = { name: 'pagerank', iterations: sized(20, 3) } as const;
const LONG_RUN_CHECKPOINT_INTERVAL = 25;

function computeSection({ name, method, goals = {}, limits, rows }: Plan): Section<Comparison[]> {
  return {
    name,
    method,
    async run() {
      const comparisons = [];
      for (const [work, ...peers] of rows()) {
        comparisons.push(await compare('compute', work, peers, limitsOf(limits)));
      }
      return comparisons;
    },
    table: comparisonTable,
    targets: (comparisons) =>
      comparisons.flatMap((comparison) => {
        const goal = goals[comparison.work];
        return goal ? [fasterThan('GraphX', goal, comparison, 'Compute time')] : [];
      }),
  };
}

export const userJobs = computeSection({
  name: 'user-jobs',
  method:
    'Compute time and peak memory of job files in `bench/jobs`, beside the same Pregel programs on GraphX. The ' +
    'two-hop program keeps mutable hash maps on both systems.',
  goals: { sssp: 15, wcc: 15, 'two-hop': 6 },
  rows() {
    const scale = sized(20, 9);
    const works: ComparedWork[] = [
      { name: 'sssp', graph: rmat(scale, 'weighted'), job: 'shortest-paths' },
      { name: 'wcc', graph: rmat(scale), job: 'components' },
      { name: 'two-hop', graph: rmat(sized(12, 7)), job: 'two-hop' },
    ];
    return works.map((work) => [work, tunedGraphx()]);
  },
});

export const rmat20 = computeSection({
  name: 'rmat-20',
  method:
    'Compute time and peak memory of the built-ins on 16.8 million edges. Searches start at the busiest vertex.',
  goals: { pagerank: 10 },
  rows() {
    const scale = sized(20, 9);
    const graph = rmat(scale);
    const works: Work[] = [
      { ...PAGERANK, graph },
      { name: 'wcc', graph },
      { name: 'sssp', graph: rmat(scale, 'weighted') },
      { name: 'bfs', graph },
    ];
    return works.map((work) => [work, tunedGraphx(), CPP]);
  },
});

export const rmat22 = computeSection({
  name: 'rmat-22',
  method:
    'Compute time and peak memory on 67.1 million edges. One timed run of each, and a 16 GiB heap for GraphX.',
  goals: { pagerank: 10 },
  limits: { runs: 1, limitMs: 180_000 },
  rows: () => [
    [{ ...PAGERANK, graph: rmat(sized(22, 10)) }, graphx({ ...bestGraphxSettings(), heap: '16g' }), CPP],
  ],
});

export const gridPaths = computeSection({
  name: 'grid',
  method:
    'Compute time and peak memory of shortest paths from a corner, with the same cap on supersteps for all. ' +
    `GraphX cuts its lineage with a checkpoint every ${LONG_RUN_CHECKPOINT_INTERVAL} supersteps.`,
  goals: { sssp: 50 },
  rows() {
    const work: Work = { name: 'sssp', graph: grid(sized(1000, 30)), iterations: sized(200, 30) };
    return [[work, tunedGraphx(LONG_RUN_CHECKPOINT_INTERVAL), CPP]];
  },
});

export const structured = computeSection({
  name: 'structured',
  method:
    "Compute time and peak memory of built-ins whose messages are lists. GraphX's cdlp is written by hand " +
    "with unboxed vote lists, because its library's copies a map for each merge and breaks ties arbitrarily.",
  goals: { cdlp: 3, triangles: 3 },
  rows() {
    const works: Work[] = [
      { name: 'cdlp', graph: rmat(sized(18, 9)), iterations: 5 },
      { name: 'triangles', graph: rmat(sized(16, 9)) },
    ];
    return works.map((work) => [work, tunedGraphx(), CPP]);
  },
});

export const realGraphs = computeSection({
  name: 'real',
  method:
    'Compute time and peak memory on public graphs of 9,000 to 104,000 edges, found through `SUPERSTEP_TEST_DATA`. ' +
    "At this size Superstep's time is mostly barriers and code that V8 has not compiled yet.",
  limits: { enoughMs: 5000, limitMs: 30_000 },
  rows() {
    const all = [tunedGraphx(LONG_RUN_CHECKPOINT_INTERVAL), IGRAPH, GRAPHOLOGY, CPP];
    return [
      [{ ...PAGERANK, graph: real('wiki-Vote') }, ...all],
      [{ name: 'wcc', graph: real('Gnutella') }, ...all],
      [{ name: 'triangles', graph: real('Facebook') }, tunedGraphx(), CPP],
      [{ name: 'sssp', graph: real('Rome') }, ...all],
      [{ name: 'sssp', graph: real('California') }, ...all],
    ];
  },
});

export const fileToResults: Section<Comparison[]> = {
  name: 'file-to-results',
  method:
    'From the start of the process until the ranks are in a file. GraphX skips `partitionBy`, which costs more ' +
    'than it saves in one run. It has no text ids, so that row shows Superstep alone.',
  async run() {
    const scale = sized(20, 9);
    const peers = [graphx({ partitions: 2, strategy: 'none' }), IGRAPH];
    return [
      await compare('file to results', { ...PAGERANK, graph: rmat(scale) }, peers, limitsOf()),
      await compare('file to results', { ...PAGERANK, graph: rmat(scale, 'text') }, [], limitsOf()),
    ];
  },
  table: comparisonTable,
  targets: ([numbered]) => [
    fasterThan('GraphX', 5, numbered, 'File to results'),
    fasterThan('igraph', 3, numbered, 'File to results'),
  ],
};
