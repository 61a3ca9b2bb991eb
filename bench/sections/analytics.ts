import { fasterThan, noSlowerThan, PAIR_HEADER, pairRow } from '../page/figures';
import { say } from '../setup/cache';
import { planted, rmat } from '../setup/graphs';
import { measurePeer, type Comparison } from '../systems/compare';
import { judge } from '../systems/judge';
import { answerOf, DUCKDB, IGRAPH, NETWORKIT, type Limits, type Peer } from '../systems/peer';
import { lastAnswer, runSuperstep } from '../systems/superstep';
import { sum, titleOf, type Outcome, type Work } from '../systems/work';
import { sized, type Section, type Target } from './section';

interface Row extends Comparison {
  peer: Peer['name'];
  /** How many times faster than the peer Superstep should be. */
  goal: number;
  /** Of communities, as text so that saving does not round it. A peer that was stopped has none. */
  modularity?: { ours: string; theirs?: string };
}

const LIMITS: Limits = { limitMs: 90_000, runs: sized(3, 1), enoughMs: 8000 };
const MODULARITY_ALLOWANCE = 0.01;

export const analytics: Section<Row[]> = {
  name: 'analytics',
  method:
    'Compute time in a default local run. A system gets no further run once its runs add up to eight seconds, and ' +
    "another is stopped after 90. Beside Superstep run NetworKit's PLM and EstimateBetweenness, igraph's Leiden " +
    "with its default two iterations and its spanning tree, and SQL on DuckDB. Modularity is Superstep's, then the " +
    "other's, recomputed from the last run's labels with every edge counted and direction ignored. Betweenness is " +
    'on the simple undirected graph. Each system draws its own sources, so only sums are checked: over the busiest ' +
    'hundredth, the busiest tenth and all of the vertices, to within a fifth of a C++ estimate. A forest must ' +
    "consist of the graph's edges and weigh what Kruskal's does.",

  async run() {
    const rows = [];
    for (const graph of [rmat(sized(20, 10)), planted(sized(10_000_000, 100_000))]) {
      rows.push(await measureCommunities({ name: 'louvain', graph }, NETWORKIT, 1));
      rows.push(await measureCommunities({ name: 'leiden', graph }, IGRAPH, 2));
    }
    const simpleUndirected = ['--undirected', '--simple'];
    return [
      ...rows,
      await measure({ name: 'betweenness', graph: rmat(sized(18, 12)) }, NETWORKIT, 1, simpleUndirected),
      await measure({ name: 'similar', graph: rmat(sized(16, 8)) }, DUCKDB, 3),
      await measure({ name: 'spanning-forest', graph: rmat(sized(20, 9), 'weighted') }, IGRAPH, 1),
    ];
  },

  table: (rows) => [
    [...PAIR_HEADER, 'Modularity'],
    ...rows.map((row) => [
      ...pairRow(row, row.peer, row.outcomes[row.peer]!),
      row.modularity ? `${row.modularity.ours}, ${row.modularity.theirs ?? '–'}` : '–',
    ]),
  ],

  targets: (rows) =>
    rows.flatMap((row) => [
      (row.goal === 1 ? noSlowerThan : fasterThan)(row.peer, row.goal, row, 'Compute time'),
      ...modularityTargets(row),
    ]),
};

function modularityTargets({ title, graph, peer, modularity }: Row): Target[] {
  if (!modularity?.theirs) return [];
  const least = Number(modularity.theirs) - MODULARITY_ALLOWANCE;
  const what = `Modularity within ${MODULARITY_ALLOWANCE} of ${peer}'s: ${title}; ${graph}`;
  return [
    { what, goal: `≥ ${least.toFixed(4)}`, measured: modularity.ours, met: Number(modularity.ours) >= least },
  ];
}

async function measure(work: Work, peer: Peer, goal: number, options: string[] = []): Promise<Row> {
  say(`${titleOf(work)} on ${work.graph.name}`);
  const ours: Outcome = { ms: [], peakBytes: [] };
  while (ours.ms.length < LIMITS.runs && sum(ours.ms) < LIMITS.enoughMs) {
    const { report, peakBytes } = await runSuperstep(work, { options });
    ours.ms.push(report.computeMs);
    ours.peakBytes.push(peakBytes);
  }
  const outcomes = { Superstep: ours, [peer.name]: await measurePeer('compute', peer, work, LIMITS) };
  return { work: work.name, title: titleOf(work), graph: work.graph.name, outcomes, peer: peer.name, goal };
}

async function measureCommunities(work: Work, peer: Peer, goal: number): Promise<Row> {
  const row = await measure(work, peer, goal);
  const modularityOf = (system: string, answer: string) => Number(judge(system, answer, work)).toFixed(4);
  const hasFinished = row.outcomes[peer.name]!.ms.length > 0;
  const theirs = hasFinished ? modularityOf(peer.name, answerOf(peer)) : undefined;
  return { ...row, modularity: { ours: modularityOf('Superstep', lastAnswer()), theirs } };
}
