// The largest value that reaches each vertex. A vertex sends its value at the start and whenever it grew.
//
//   superstep run examples/maximum-value/job.ts --edges examples/maximum-value/edges.txt \
//     --vertices examples/maximum-value/vertices.csv
import { defineJob } from 'superstep';

export default defineJob((graph) =>
  graph
    .mapVertices((_id, row) => ({ value: Number(row?.value ?? -Infinity), grew: false }))
    .pregel({
      initialMsg: -Infinity,
      activeDirection: 'out',
      vprog: (_id, { value }, offer, context) => ({
        value: Math.max(value, offer),
        grew: context.superstep === 0 || offer > value,
      }),
      sendMsg: (edge) => {
        if (edge.srcAttr.grew) edge.sendToDst(edge.srcAttr.value);
      },
      mergeMsg: Math.max,
    })
    .vertices.mapValues(({ value }) => value),
);
