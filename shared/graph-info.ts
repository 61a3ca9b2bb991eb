import type { IdType, VertexId } from './ids';

export interface GraphFigures {
  directed: boolean;
  vertices: number;
  /** An undirected edge counts once. */
  edges: number;
  loops: number;
  /** Edges that repeat an earlier one. */
  parallelEdges: number;
  isolatedVertices: number;
  /** Weakly connected. */
  components: number;
  largestComponent: number;
  maxDegree: number;
  meanDegree: number;
  /** How many vertices have the degree 0, 1, 2 to 3, 4 to 7 and so on. */
  degreeDistribution: { from: number; to: number; vertices: number }[];
  busiestVertices: { id: VertexId; degree: number }[];
}

/** What `superstep info` reports. */
export interface GraphInfo extends GraphFigures {
  /** The format, the encoding and the columns. */
  readAs: string;
  idType: IdType;
  weighted: boolean;
  /** As they stand in the input. */
  firstEdges: { src: VertexId; dst: VertexId; weight?: number }[];
}
