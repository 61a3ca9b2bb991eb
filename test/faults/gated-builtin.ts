// Runs a built-in whose block programs stop at a test's gates.
import * as superstep from 'superstep';
import { gatesIn } from '../support/gate';

export default superstep.defineJob((graph, { gates, builtin, options }) => {
  const passGate = gatesIn(gates);
  const graphs = Object.getPrototypeOf(graph);
  const { blocks } = graphs;
  graphs.blocks = function (program) {
    const steps = program.steps.map(
      (step) =>
        (share, ...rest) => (passGate(share.superstep), step(share, ...rest)),
    );
    return blocks.call(this, { ...program, steps });
  };
  // So small that k-hop takes several batches.
  Object.defineProperty(graph, 'memoryBudgetBytes', { value: 16_384 });
  return superstep[builtin](graph, JSON.parse(options));
});
