// PageRank after two other programs, which would slow it down if they shared its compiled edge loop.
import { bfs, defineJob, wcc } from 'superstep';
import { userPagerank } from './pagerank';

export default defineJob(async (graph, params) => {
  await (await wcc(graph)).vertices.reduce((a, b) => (a < b ? a : b));
  await (await bfs(graph, { source: 0 })).vertices.reduce(Math.min);
  return userPagerank(graph, Number(params.iterations));
});
