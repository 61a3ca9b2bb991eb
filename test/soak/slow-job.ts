// Takes its time for as long as a file is there, which makes it worth moving to workers that join.
import { existsSync } from 'node:fs';
import { defineJob } from 'superstep';

const SUPERSTEP_MS = 500;

export default defineJob((graph, { brake }) => {
  let current = -1;
  return graph
    .mapVertices((id) => Number(id))
    .pregel({
      initialMsg: 0,
      maxIterations: 80,
      vprog: (_id, value, sum, { superstep }) => {
        if (superstep !== current && existsSync(brake))
          Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, SUPERSTEP_MS);
        current = superstep;
        return Math.sin(1000 * (value + sum));
      },
      sendMsg: (edge) => edge.sendToDst(edge.srcAttr),
      mergeMsg: (a, b) => a + b,
    });
});
