// The figures that describe a graph as a whole, for `superstep info`. Only totals ever leave the workers.
import type { Graph } from '../shared/api/graph';
import type { GraphFigures } from '../shared/graph-info';
import { add } from './toolkit';
import { degrees } from './degrees';
import { wcc } from './wcc';

const BUSIEST = 5;

export async function graphFigures<V, E>(input: Graph<V, E>): Promise<GraphFigures> {
  // Weights play no part, and an empty one would stop the merging of edges.
  const graph = input.mapEdges(() => 1);
  const vertices = await graph.numVertices();
  const all = await countEdges(graph);
  const distinct = await countEdges(graph.groupEdges(add));

  const degree = (await degrees(graph)).vertices;
  const busiest = await degree.top(BUSIEST);
  const counts: number[] = [];
  for (let bin = 0; bin <= binOf(busiest.at(0)?.[1] ?? 0); bin++)
    counts.push(await degree.filter((_id, value) => binOf(value) === bin).count());

  const sizes = (await componentSizes(graph)).filter((_id, size) => size > 0);
  return {
    directed: !graph.undirected,
    vertices,
    ...all,
    parallelEdges: all.edges - distinct.edges,
    isolatedVertices: counts[0],
    components: await sizes.count(),
    largestComponent: (await sizes.reduce(Math.max)) ?? 0,
    maxDegree: busiest.at(0)?.[1] ?? 0,
    meanDegree: vertices === 0 ? 0 : (2 * all.edges) / vertices,
    degreeDistribution: counts.map((count, bin) => ({
      from: Math.floor(2 ** (bin - 1)),
      to: 2 ** bin - 1,
      vertices: count,
    })),
    busiestVertices: busiest.map(([id, value]) => ({ id, degree: value })),
  };
}

function binOf(degree: number): number {
  return 32 - Math.clz32(degree);
}

async function countEdges<V>(graph: Graph<V, number>): Promise<{ edges: number; loops: number }> {
  const held = await graph.numEdges();
  const loops = held - (await graph.removeSelfEdges().numEdges());
  return { edges: graph.undirected ? (held + loops) / 2 : held, loops };
}

/** Each vertex reports to the one that names its component. All others get 0. */
async function componentSizes<V>(graph: Graph<V, number>) {
  const reported = (await wcc(graph)).compute<number>({
    combiner: add,
    compute: (vertex, [size], { superstep }) => {
      if (superstep === 0) vertex.sendTo(vertex.value, 1);
      vertex.value = size ?? 0;
      vertex.voteToHalt();
    },
  });
  return reported.vertices.mapValues((size) => size as number);
}
