import type { VertexId } from '../ids';

/** What a result means, and so how it is drawn. `pairs` are results on edges. */
export type PictureKind = 'groups' | 'scores' | 'distances' | 'route' | 'pairs';

export type PictureValue = number | string;

/** The part of a graph that is to be drawn, with the result on it. */
export interface Picture {
  kind: PictureKind;
  title: string;
  /** What the values are, such as "rank". */
  measure: string;
  /** Of the whole graph. */
  size: { vertices: number; edges: number; directed: boolean };
  /** Says what is drawn, where that is not everything. */
  excerpt?: string;
  /** With `groups`: how many the whole graph has, and whether each vertex here stands for one. */
  groups?: { count: number; areVertices: boolean };
  /** How the vertices' places are meant, if all have one. */
  coordinates?: 'plane' | 'globe';
  vertices: PictureVertex[];
  links: Link[];
}

export interface PictureVertex {
  id: VertexId;
  /** From the vertex file. */
  name?: string;
  place?: [x: number, y: number];
  value?: PictureValue;
  /** Its edges in the whole graph, or for a group its vertices. */
  bulk: number;
  /** On a route. */
  step?: number;
}

/** All edges between two vertices, which are given by their positions in the picture. */
export interface Link {
  from: number;
  to: number;
  isOneWay: boolean;
  /** Of the lightest edge. Between groups, the number of edges. Absent for a pair that is no edge. */
  weight?: number;
  /** Set on the links that are the result. */
  result?: { value?: PictureValue };
}

/** The entry of the bundle that cli/picture/build.js makes. `source` names the input. */
export type DrawPicture = (picture: Picture, format: 'svg' | 'html', source: string) => string;
