// The program of pagerank.ts for two damping factors at once, so that values and messages are records of two numbers.
import { defineJob } from 'superstep';

export default defineJob(async (graph, params) => {
  const ranks = graph
    .mapVertices(() => ({ far: 0, near: 0 }))
    .pregel({
      initialMsg: { far: 1, near: 1 },
      defaultMsg: { far: 0, near: 0 },
      maxIterations: Number(params.iterations),
      vprog: (_id, _shares, received, vertex) => ({
        far: (0.15 + 0.85 * received.far) / (vertex.outDegree || 1),
        near: (0.5 + 0.5 * received.near) / (vertex.outDegree || 1),
      }),
      sendMsg: (edge) => edge.sendToDst(edge.srcAttr),
      mergeMsg: (a, b) => ({ far: a.far + b.far, near: a.near + b.near }),
    })
    .vertices.leftJoin(graph.outDegrees, (_id, { far, near }, outDegree) => ({
      far: far * (outDegree ?? 1),
      near: near * (outDegree ?? 1),
    }));
  const count = await ranks.count();
  const total = (await ranks.reduce((a, b) => ({ far: a.far + b.far, near: a.near + b.near })))!;
  return ranks.mapValues(({ far, near }) => count * (far / total.far + near / total.near));
});
