import { graphFigures } from '../../../algorithms/info';
import { firstEdgesOf } from '../../../input/first-edges';
import type { GraphInput } from '../../../input/graph-input';
import type { JobFunction } from '../../../shared/api/job';
import { plainInteger, usualSpelling } from '../../../shared/ids';
import type { GraphInfo } from '../../../shared/graph-info';

const FIRST_EDGES = 5;

/** The job behind `superstep info`: the graph's figures, and how its files were read. */
export function infoJob(open: () => Promise<GraphInput>): JobFunction {
  return async (graph): Promise<GraphInfo> => {
    const figures = await graphFigures(graph);
    const input = await open();
    const asId = (id: string) => (graph.idType === 'number' ? (plainInteger(usualSpelling(id)) ?? id) : id);
    const firstEdges = (await firstEdgesOf(input)).map((edge) => ({
      ...edge,
      src: asId(edge.src),
      dst: asId(edge.dst),
    }));
    return {
      readAs: input.description,
      idType: graph.idType,
      weighted: input.weighted,
      firstEdges,
      ...figures,
    };
  };
}

/** For a named graph, whose first edges are those with the smallest ids. */
export function graphInfoJob(readAs: string, weighted: boolean): JobFunction {
  return async (graph): Promise<GraphInfo> => {
    const figures = await graphFigures(graph);
    const ends = graph.outDegrees.toTable().map(([id]) => id);
    const sources = new Set(await ends.take(FIRST_EDGES));
    const edges = graph.edges.filter(({ srcId }) => sources.has(srcId)).toTable();
    const firstEdges = await edges.map(({ srcId, dstId }) => ({ src: srcId, dst: dstId })).take(FIRST_EDGES);
    return { readAs, idType: graph.idType, weighted, firstEdges, ...figures };
  };
}
