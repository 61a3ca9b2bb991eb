// A view shows a job's result together with its graph. The workers make it, and it takes the place of the rows.
import type { VertexId } from '../ids';
import type { ColumnType } from '../results/shape';

/** `picture` gives one row, a `Picture`. `graph` gives rows of `GraphRow`. */
export const VIEWS = ['picture', 'graph'] as const;

export type View = (typeof VIEWS)[number];

export type Attributes = Record<string, unknown>;
export type AttributeTypes = [name: string, type: ColumnType][];

export interface GraphHead {
  directed: boolean;
  vertexTypes: AttributeTypes;
  edgeTypes: AttributeTypes;
}

/** The first member sorts the rows into the order of a graph file. */
export type GraphRow =
  | [section: 0, head: GraphHead]
  | [section: 1, id: VertexId, attributes: Attributes]
  | [section: 2, src: VertexId, dst: VertexId, attributes: Attributes];
