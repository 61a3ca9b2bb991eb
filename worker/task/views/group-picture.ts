// A large graph with groups is drawn with one vertex for each of the largest.
import type { VertexSet } from '../../../shared/api/sets';
import type { Table } from '../../../shared/api/table';
import type { Link, Picture, PictureValue } from '../../../shared/views/picture';
import { grouped } from './excerpt';
import type { AnyGraph } from './subject';

const MOST_GROUPS = 60;
const MOST_LINKS = 200;

export function groupSizes(labels: VertexSet<PictureValue>): Table<[PictureValue, number]> {
  return labels
    .toTable()
    .map(([, label]) => [label, 1] as const)
    .reduceByKey((a, b) => a + b);
}

export async function groupPicture(
  graph: AnyGraph,
  labels: VertexSet<PictureValue>,
  count: number,
  size: Picture['size'],
): Promise<Pick<Picture, 'vertices' | 'links' | 'excerpt'>> {
  const largest = await groupSizes(labels).top(MOST_GROUPS, (a, b) => a[1] - b[1]);
  const positions = new Map(largest.map(([label], position) => [label, position]));
  const between = await graph
    .outerJoinVertices(labels, (_id, _row, label) => positions.get(label!) ?? -1)
    .triplets.filter(({ srcAttr, dstAttr }) => srcAttr !== dstAttr && srcAttr >= 0 && dstAttr >= 0)
    .toTable()
    .map(
      ({ srcAttr, dstAttr }) =>
        [Math.min(srcAttr, dstAttr) * MOST_GROUPS + Math.max(srcAttr, dstAttr), 1] as const,
    )
    .reduceByKey((a, b) => a + b)
    .top(MOST_GROUPS ** 2, (a, b) => a[1] - b[1]);
  const links = between.slice(0, MOST_LINKS).map(([ends, edges]): Link => ({
    from: Math.floor(ends / MOST_GROUPS),
    to: ends % MOST_GROUPS,
    isOneWay: false,
    weight: size.directed ? edges : edges / 2,
  }));
  const members = largest.reduce((sum, [, bulk]) => sum + bulk, 0);
  const which =
    count > largest.length
      ? `the ${largest.length} largest of ${grouped(count)} groups, which hold ${grouped(members)} vertices`
      : `its ${count} groups`;
  const lines = between.length > links.length ? `, and the ${links.length} strongest links` : '';
  return {
    vertices: largest.map(([label, bulk]) => ({ id: label, value: label, bulk })),
    links,
    excerpt: `one circle for each of ${which}${lines}`,
  };
}
