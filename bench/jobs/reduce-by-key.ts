// Counts the edges of each source. It keeps its own clock, because the report's compute time includes sorting the result.
import { defineJob } from 'superstep';

export default defineJob(async (graph) => {
  const startedAt = performance.now();
  const counts = graph.edges
    .toTable()
    .map((edge) => [edge.srcId, 1] as const)
    .reduceByKey((a, b) => a + b);
  await counts.count();
  console.error(`reduced in ${performance.now() - startedAt} ms`);
  return counts.map(([id, value]) => ({ id, value }));
});
