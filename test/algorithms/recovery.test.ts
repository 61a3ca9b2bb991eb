import { betweenness, closeness, path, similar, spanningForest } from '../../index';
import { resultOf, runInProcess } from '../worker/engine/in-process';
import { randomGraph } from './graphs';

const { edges } = randomGraph(3, 14, 30);

test.each([
  [betweenness, { weighted: true }],
  [closeness, { approximate: true }],
  [similar, { top: 2 }],
  [path, { source: edges[0][0], target: edges[9][1] }],
  [spanningForest, {}],
])(
  '%p goes on from its checkpoints to the same bits, with fewer workers and less memory',
  async (algorithm, options) => {
    const job = async (graph) => {
      const found = await algorithm(graph, options as never);
      return ('vertices' in found ? found.vertices : found).collect();
    };
    const { result, checkpoints } = await runInProcess(job, {
      edges,
      partitions: 3,
      workers: 3,
      memoryBudgetBytes: 3000,
      checkpointing: true,
    });
    expect((result as unknown[]).length).toBeGreaterThan(1);
    for (const resumeFrom of checkpoints.filter((_, i) => i % Math.ceil(checkpoints.length / 6) === 0))
      expect(
        await resultOf(job, { edges: [], partitions: 3, workers: 2, memoryBudgetBytes: 1000, resumeFrom }),
      ).toEqual(result);
  },
);
