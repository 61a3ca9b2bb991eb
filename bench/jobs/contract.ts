// Groups the vertices by the last three digits of their ids, and counts the edges between the groups.
import { defineJob } from 'superstep';

const GROUPS = 1000;

export default defineJob(async (graph) => {
  const labels = graph.mapVertices((id) => Number(id) % GROUPS).vertices;
  const groups = graph.contract(labels, (a, b) => a + b);
  // Returning the edges alone would not need the new graph's vertices.
  await groups.numVertices();
  return groups.edges;
});
