import { declareVertices } from '../batches';
import type { EdgeFile } from '../graph-file';
import type { EdgeLayout } from '../table/edge-layout';
import { readEdgeRows } from '../table/edge-rows';
import { POINT_STYLE } from '../table/numbers';
import { PLAIN_LINES, type Row } from '../text/rows';
import type { TextFile } from '../text/text-file';

// Matrix Market and DIMACS: a line that gives the counts, then edges between the vertices 1 to n.

interface NumberedGraph {
  name: string;
  vertexCount: number;
  declaredEdges?: number;
  likelyEdges?: number[];
  undirected: boolean;
  columns: Pick<EdgeLayout, 'src' | 'dst' | 'weight' | 'width' | 'tag' | 'skewSymmetric'>;
}

export function numberedGraph(text: TextFile, counts: Row, graph: NumberedGraph): EdgeFile {
  const layout: EdgeLayout = {
    ...graph.columns,
    body: { text, dialect: PLAIN_LINES, start: counts.end },
    ragged: 'never',
    widthAdvice: '',
    style: POINT_STYLE,
    integerIds: true,
    highestId: graph.vertexCount,
  };
  const weighted = layout.weight !== undefined;
  return {
    description: `${graph.name}, ${text.description}, vertices 1 to ${graph.vertexCount}, ${weighted ? 'weighted' : 'no weight'}`,
    warnings: [],
    undirected: graph.undirected,
    weighted,
    declaredEdges: graph.declaredEdges,
    likelyEdges: graph.likelyEdges,
    sampleIds: new Set(['1']),
    read(slice, reading) {
      declareVertices(graph.vertexCount, slice, reading.sink);
      return readEdgeRows(layout, slice, reading);
    },
  };
}
