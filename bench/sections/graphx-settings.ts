import { describeTime, timeOf } from '../page/figures';
import { rmat } from '../setup/graphs';
import { LIMITS, measurePeer } from '../systems/compare';
import { graphx, type GraphxSettings } from '../systems/peer';
import type { Outcome, Work } from '../systems/work';
import { saved, sized, type Section } from './section';

const CANDIDATES: GraphxSettings[] = [
  { partitions: 2, strategy: 'EdgePartition1D' },
  { partitions: 2, strategy: 'none' },
  { partitions: 4, strategy: 'EdgePartition1D' },
  { partitions: 4, strategy: 'EdgePartition2D' },
];

export const graphxSettings: Section<(GraphxSettings & { outcome: Outcome })[]> = {
  name: 'graphx-settings',
  method:
    'Compute time of 20 PageRank iterations on R-MAT 18. The other sections give GraphX the fastest row.',

  async run() {
    const work: Work = { name: 'pagerank', graph: rmat(sized(18, 8)), iterations: sized(20, 2) };
    const rows = [];
    for (const settings of CANDIDATES.slice(0, sized(Infinity, 1))) {
      const outcome = await measurePeer('compute', graphx(settings), work, { ...LIMITS, enoughMs: 5000 });
      rows.push({ ...settings, outcome });
    }
    return rows;
  },

  table: (rows) => [
    ['Partitions', '`partitionBy`', 'GraphX'],
    ...rows.map(({ partitions, strategy, outcome }) => [String(partitions), strategy, describeTime(outcome)]),
  ],

  targets: () => [],
};

export function bestGraphxSettings(): GraphxSettings {
  const rows = saved(graphxSettings)?.data.toSorted((a, b) => timeOf(a.outcome) - timeOf(b.outcome));
  const { partitions, strategy } = rows?.[0] ?? CANDIDATES[0];
  return { partitions, strategy };
}
