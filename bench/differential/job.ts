// Runs every case on one graph. The result is an object of each case's rows.
import { defineJob } from 'superstep';
import { algorithmCases } from './cases/algorithms';
import { operatorCases } from './cases/operators';
import { patternCases } from './cases/patterns';
import { pregelCases } from './cases/pregel';
import type { Rows } from './cases/rows';

export default defineJob(async (loaded, params) => {
  const graph = loaded.mapVertices((_id, record) => Number(record?.value ?? 0));
  const [a, b] = [graph.vertexId(params.a), graph.vertexId(params.b)];
  const results: Record<string, Rows> = {};
  for (const casesOf of [
    pregelCases,
    operatorCases,
    algorithmCases,
    ...(params.patterns ? [patternCases] : []),
  ]) {
    for (const [title, rows] of casesOf(graph, a, b)) results[title] = await rows();
  }
  return results;
});
