import { atMost, duration, figure } from '../page/figures';
import { rmat } from '../setup/graphs';
import { say } from '../setup/cache';
import { checkAnswer } from '../systems/answers';
import { LIMITS } from '../systems/compare';
import { answerOf, CPP, NETWORKIT, withLoadedPeer, type Peer } from '../systems/peer';
import { runSuperstep } from '../systems/superstep';
import { inTurns, median, ratio, titleOf, type Work } from '../systems/work';
import { sized, type Section } from './section';

interface Row {
  work: string;
  graph: string;
  peer: Peer['name'];
  /** The most that Superstep's time should be, as a part of the peer's. */
  goal: number;
  superstepMs: number[];
  peerMs: number[];
}

export const networkit: Section<Row[]> = {
  name: 'networkit',
  method:
    'Compute time of the built-ins in a default local run. Medians of three rounds, in each of which both systems ' +
    "run. Superstep's `lcc` is LDBC's, which counts directed edges, and NetworKit's ignores direction, so each is " +
    'checked against its own definition. NetworKit has no label propagation with the same answer as `cdlp`, so ' +
    'that row shows the C++ loop.',

  async run() {
    const [large, small] = [rmat(sized(20, 9)), rmat(sized(18, 8))];
    return [
      await measure({ name: 'pagerank', graph: large, iterations: 20 }, 0.35),
      await measure({ name: 'wcc', graph: large }, 0.5),
      await measure({ name: 'bfs', graph: large }, 0.5),
      await measure({ name: 'sssp', graph: rmat(sized(20, 9), 'weighted') }, 0.5),
      await measure({ name: 'scc', graph: large }, 1.5),
      await measure({ name: 'k-core', graph: large }, 2),
      await measure({ name: 'triangles', graph: small }, 1),
      await measure({ name: 'lcc', graph: small }, 1),
      await measure({ name: 'cdlp', graph: small, iterations: 5 }, 3, CPP),
    ];
  },

  table: (rows) => [
    ['Work', 'Graph', 'Superstep', 'The other', 'Its time', 'Superstep ÷ the other'],
    ...rows.map(({ work, graph, peer, superstepMs, peerMs }) => [
      ...[work, graph, duration(median(superstepMs)), peer, duration(median(peerMs))],
      `${figure(ratio(superstepMs, peerMs))}×`,
    ]),
  ],

  targets: (rows) =>
    rows.map(({ work, graph, peer, goal, superstepMs, peerMs }) =>
      atMost(`Compute time against ${peer}: ${work}; ${graph}`, ratio(superstepMs, peerMs), goal, '×'),
    ),
};

async function measure(work: Work, goal: number, peer = NETWORKIT): Promise<Row> {
  say(`${titleOf(work)} on ${work.graph.name}`);
  const peerWork: Work = work.name === 'lcc' ? { ...work, name: 'undirected-lcc' } : work;
  const times = await withLoadedPeer(peer, peerWork, LIMITS.limitMs, (runPeer) =>
    inTurns(sized(3, 1), {
      superstepMs: async () => (await runSuperstep(work)).report.computeMs,
      peerMs: () => runPeer(work.iterations),
    }),
  );
  await checkAnswer(peer.name, answerOf(peer), peerWork);
  return { work: titleOf(work), graph: work.graph.name, peer: peer.name, goal, ...times };
}
