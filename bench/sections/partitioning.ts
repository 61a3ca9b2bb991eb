import { pagerank } from '../../algorithms';
import { PARTITION_STRATEGIES, type PartitionStrategy } from '../../shared/api/graph';
import type { JobFunction } from '../../shared/api/job';
import { defaultStrategy } from '../../worker/engine/partition/placement';
import { figure, size } from '../page/figures';
import { say } from '../setup/cache';
import { rmat } from '../setup/graphs';
import { countInProcess } from '../systems/in-process';
import { runSuperstep } from '../systems/superstep';
import { sized, type Section } from './section';

interface Placement {
  strategy: PartitionStrategy;
  partitions: number;
  mirrorsPerVertex: number;
  superstepBytes: number;
}

const ITERATIONS = 3;
/** One that both receives and sends. */
const COUNTED_SUPERSTEP = 2;

export const partitioning: Section<{ graph: string; edges: number; placements: Placement[] }> = {
  name: 'partitioning',
  method:
    'Bytes that all workers send in one PageRank superstep, and mirrors for each vertex, with one worker for each ' +
    "partition. The default is in bold. They are counted by running the engine's tasks in one process, and one " +
    'cell is checked against a run of four worker processes.',

  async run() {
    const graph = rmat(sized(18, 10));
    const job: JobFunction = async (loaded) =>
      (await pagerank(loaded, { mode: 'graphx', iterations: ITERATIONS })).vertices.count();
    const placements: Placement[] = [];
    for (const partitions of sized([4, 16, 64], [4, 16])) {
      for (const strategy of PARTITION_STRATEGIES) {
        say(`${strategy}, ${partitions} partitions`);
        const { mirrorsPerVertex, bytesSent } = await countInProcess(job, graph.path, strategy, partitions);
        placements.push({
          strategy,
          partitions,
          mirrorsPerVertex,
          superstepBytes: bytesSent[COUNTED_SUPERSTEP],
        });
      }
    }

    const [{ strategy, partitions: workers, superstepBytes }] = placements;
    const options = ['--partition-strategy', strategy];
    const { report } = await runSuperstep(
      { name: 'pagerank', graph, iterations: ITERATIONS },
      { workers, options },
    );
    const { bytesSent } = report.supersteps[COUNTED_SUPERSTEP];
    if (Math.abs(bytesSent - superstepBytes) > bytesSent / 100) {
      throw new Error(`real workers sent ${bytesSent} bytes, not ${superstepBytes}`);
    }
    return { graph: graph.name, edges: report.edges, placements };
  },

  table({ graph, placements }) {
    const counts = [...new Set(placements.map(({ partitions }) => partitions))];
    const cell = ({ strategy, partitions, superstepBytes, mirrorsPerVertex }: Placement): string => {
      const text = `${size(superstepBytes)}, ${figure(mirrorsPerVertex)} mirrors`;
      return strategy === defaultStrategy(partitions) ? `**${text}**` : text;
    };
    return [
      [graph, ...counts.map((count) => `${count} partitions`)],
      ...PARTITION_STRATEGIES.map((name) => [
        `\`${name}\``,
        ...placements.filter(({ strategy }) => strategy === name).map(cell),
      ]),
    ];
  },

  targets: () => [],
};
