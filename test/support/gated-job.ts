// The job that fault tests interrupt. Every vertex's value depends on every message it ever got, so a lost or
// repeated one shows in the output. See gates.ts for the test's side.
import { defineJob } from 'superstep';
import { gatesIn } from './gate';

export default defineJob(function* (graph, { gates, fractions }) {
  const passGate = gatesIn(gates);

  const { vertices } = graph
    .mapVertices((id) => Number(id))
    .pregel({
      initialMsg: 0,
      maxIterations: 20,
      vprog: (_id, value, sum, { superstep }) => {
        passGate(superstep);
        // Fractions blow up the last bit of a sum, and so show any change in the order of merging.
        return fractions ? Math.sin(1000 * (value + sum)) : (31 * value + sum + superstep) % 1_000_003;
      },
      sendMsg: (edge) => edge.sendToDst(edge.srcAttr),
      mergeMsg: (a, b) => a + b,
    });

  // In halves, so that a test can strike when part of the output is written.
  yield vertices.filter((id) => Number(id) < 150);
  passGate(21);
  yield vertices.filter((id) => Number(id) >= 150);
});
