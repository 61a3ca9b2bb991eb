// Computes for about eight seconds, which makes it worth moving to workers that join.
import { defineJob } from 'superstep';

const SUPERSTEP_MS = 200;

export default defineJob((graph) => {
  let current = -1;
  return graph
    .mapVertices((id) => Number(id))
    .pregel({
      initialMsg: 0,
      maxIterations: 40,
      vprog: (_id, value, sum, { superstep }) => {
        if (superstep !== current) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, SUPERSTEP_MS);
        current = superstep;
        return Math.sin(1000 * (value + sum));
      },
      sendMsg: (edge) => edge.sendToDst(edge.srcAttr),
      mergeMsg: (a, b) => a + b,
    });
});
