// A column that says which way each edge leads: Gephi's Type, or an arrow between the ends.
import type { VertexRecord } from '../../shared/api/job';
import type { VertexId } from '../../shared/ids';
import type { RowBatcher } from '../batches';
import { RowError } from '../text/rows';
import { isMissing } from './missing';

export type RowDirection = 'directed' | 'undirected' | 'backward';

type Ways = 'forward' | 'backward' | 'both';

export interface DirectionColumn {
  column: number;
  /** Its first rows made the whole graph undirected. */
  undirected: boolean;
}

/** Cypher and Mermaid put a label in or on the arrow. */
export const FORWARD_ARROW = String.raw`(?:[-=—]{1,3}>(?:\|[^|]*\|)?|[→⟶⇒]|-\[[^\]]{0,200}\]->)`;
export const TWO_WAY_ARROW = String.raw`(?:<[-=]{1,3}>|[↔⟷]|-{2,3}|-\[[^\]]{0,200}\]-)`;
export const BACKWARD_ARROW = String.raw`(?:<[-=]{1,3}|[←⟵])`;

const ARROWS: [RegExp, RowDirection][] = [
  [new RegExp(`^${FORWARD_ARROW}$`), 'directed'],
  [new RegExp(`^${TWO_WAY_ARROW}$`), 'undirected'],
  [new RegExp(`^${BACKWARD_ARROW}$`), 'backward'],
];

export function arrowDirection(cell: string): RowDirection | undefined {
  return ARROWS.find(([arrow]) => arrow.test(cell))?.[1];
}

/** In Gephi's words, a Mutual edge goes both ways. */
export function directionOf(cell: string): RowDirection | undefined {
  if (/^directed$/i.test(cell)) return 'directed';
  return /^(undirected|mutual)$/i.test(cell) ? 'undirected' : arrowDirection(cell);
}

/** `firstPart` is the first file of the same input, which has decided for the whole graph. */
export function directionColumn(
  names: string[] | undefined,
  rows: string[][],
  { src, dst }: { src: number; dst: number },
  firstPart?: { undirected: boolean },
): DirectionColumn | undefined {
  const column = names ? names.findIndex((name) => name.toLowerCase() === 'type') : (src + dst) / 2;
  if (column < 0 || (!names && dst !== src + 2)) return undefined;
  const directions = rows
    .map((cells) => cells[column] ?? '')
    .filter((cell) => !isMissing(cell))
    .map(directionOf);
  // A list of plain arrows is left to the fast path.
  if (directions.includes(undefined) || (!names && directions.every((one) => one === 'directed')))
    return undefined;
  const isUndirected = directions.length > 0 && directions.every((one) => one === 'undirected');
  return { column, undirected: firstPart?.undirected ?? isUndirected };
}

/** The ways in which a row's edge is added. Among directed edges, an undirected one goes in both. */
export function waysOf(cell: string, { undirected }: DirectionColumn, at: number): Ways {
  const direction = directionOf(cell);
  if (undirected && direction !== undefined && direction !== 'undirected') {
    throw new RowError(
      at,
      'this edge is Directed, but the first ones made the graph undirected; say --undirected, or move it to the top',
    );
  }
  if (direction === 'backward') return direction;
  return direction === 'undirected' && !undirected ? 'both' : 'forward';
}

export function addEdge(
  batcher: RowBatcher,
  src: VertexId,
  dst: VertexId,
  attr: number | VertexRecord | undefined,
  ways: Ways,
): void {
  if (ways !== 'backward') batcher.edge(src, dst, attr);
  if (ways === 'backward' || (ways === 'both' && src !== dst))
    batcher.edge(dst, src, typeof attr === 'object' ? { ...attr } : attr);
}
