// Jobs that stop at a test's gates in a shuffle, in mid-mutation and in a loop of contractions. They work on whole
// numbers, so pipelines.test.ts can work out their answers exactly.
import { defineJob } from 'superstep';
import { gatesIn } from '../support/gate';

const jobs = {
  async shuffles(graph, passGate) {
    const links = graph.edges.toTable().map(({ srcId, dstId }) => [srcId, dstId]);
    let walks = graph.vertices.toTable().map(([id]) => [id, 1]);
    for (let round = 1; round <= 4; round++) {
      walks = walks
        .join(links)
        .map(([, [count, dst]]) => [dst, count])
        // At the gate, the rows of the join are on their way into the shuffle.
        .reduceByKey((a, b) => (passGate(round), a + b));
      await walks.count();
    }
    return walks.map(([id, value]) => ({ id, value }));
  },

  mutation: (graph, passGate) =>
    graph.compute({
      maxIterations: 4,
      compute(vertex, _messages, { superstep }) {
        const { id, outEdges } = vertex;
        if (id < 1000 && id % 10 === superstep) vertex.remove();
        if (id < 1000 && id % 10 === 9) {
          vertex.addVertex(id + 1000 * (superstep + 1), 0);
          vertex.addEdge(id + 1000 * (superstep + 1), outEdges.length);
        }
        passGate(superstep);
      },
    }).edges,

  contractions(graph, passGate) {
    for (let round = 1; round <= 5; round++) {
      const halves = graph.vertices.mapValues((id, _value) => id >> 1);
      graph = graph.contract(halves, (a, b) => (passGate(round), a + b));
    }
    return graph.edges;
  },
};

export default defineJob((graph, { gates, job }) => jobs[job](graph, gatesIn(gates)));
