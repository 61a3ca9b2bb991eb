// Picks what is to be drawn. Only that leaves the workers, however large the graph is.
import { degrees } from '../../../algorithms/degrees';
import type { Drawing } from '../../../shared/views/drawings';
import { holdsBothDirections } from '../../../algorithms/toolkit';
import type { VertexSet } from '../../../shared/api/sets';
import type { Table } from '../../../shared/api/table';
import type { VertexId } from '../../../shared/ids';
import type { Link, Picture, PictureValue, PictureVertex } from '../../../shared/views/picture';
import { coordinatesOf, nameIn, placeIn } from './columns';
import { alongRoute, aroundBusiestPair, busiest, grouped, highest, nearest, type Excerpt } from './excerpt';
import { groupPicture, groupSizes } from './group-picture';
import { judge, plainValue } from './judge';
import { linksOf, thinned, type IdLink } from './links';
import type { AnyGraph, Pair, Subject } from './subject';

/** Beyond these a graph is a ball of wool, unless it is as sparse as roads are or its vertices have places. */
const WHOLE = { vertices: 1500, links: 15_000 };
const WHOLE_MAP = { vertices: 30_000, links: 60_000, linksPerVertex: 1.5 };
const EXCERPT_LINKS = 1200;
const MOST_PAIRS = 60_000;

/** A result, cut down to what is drawn. */
interface Marks {
  values: VertexSet<PictureValue>;
  steps?: VertexSet<number>;
  pairs?: Table<Pair>;
}

export async function pictureOf(
  subject: Subject,
  known: Drawing | undefined,
  name: string,
): Promise<Picture> {
  const { graph } = subject;
  const drawing = known ?? (await judge(subject, name));
  const { kind, title, measure } = drawing;
  const marks = marksOf(subject, drawing);
  const size = await sizeOf(graph);
  const groups =
    kind === 'groups' ? { count: await groupSizes(marks.values).count(), areVertices: false } : undefined;
  const head = { kind, title, measure, size, groups };

  if (await fitsWhole(graph, size))
    return { ...head, ...(await drawn(graph, marks, await linksOf(graph).collect())) };
  if (groups && groups.count > 1) {
    const circles = await groupPicture(graph, marks.values, groups.count, size);
    return { ...head, ...circles, groups: { ...groups, areVertices: true } };
  }
  const { ids, description } = await excerptOf(graph, marks, drawing);
  const chosen = new Set(ids);
  const all = await linksOf(graph, chosen).collect();
  const links = thinned(all, ids, Math.max(EXCERPT_LINKS, 2 * ids.length));
  const thinning =
    links.length < all.length ? `, with ${grouped(links.length)} of their ${grouped(all.length)} links` : '';
  return { ...head, ...(await drawn(graph, marks, links, chosen)), excerpt: description + thinning };
}

function marksOf({ values, pairs }: Subject, { kind, measure, pick, onlyBest }: Drawing): Marks {
  const picked = (value: unknown) => {
    const plain = plainValue(kind === 'route' ? Object(value)[measure] : pick ? pick(value as never) : value);
    return Number.isNaN(plain) ? undefined : plain;
  };
  if (pairs && onlyBest) {
    pairs = pairs
      .map((pair): [VertexId, Pair] => [pair[0], pair])
      .reduceByKey((a, b) => ((Number(a[2]) - Number(b[2]) || (a[1] < b[1] ? 1 : -1)) > 0 ? a : b))
      .map(([, pair]) => pair as Pair);
  }
  return {
    values: values.mapValues(picked).filter((_id, value) => value !== undefined) as VertexSet<PictureValue>,
    steps: kind === 'route' ? values.mapValues((value) => Object(value).step as number) : undefined,
    pairs: pairs?.map(([src, dst, value]): Pair => [src, dst, picked(value)]).cache(),
  };
}

async function sizeOf(graph: AnyGraph): Promise<Picture['size']> {
  const directed = !(await holdsBothDirections(graph));
  const held = await graph.numEdges();
  const loops = directed ? 0 : await graph.edges.filter(({ srcId, dstId }) => srcId === dstId).count();
  return { vertices: await graph.numVertices(), edges: directed ? held : (held + loops) / 2, directed };
}

async function fitsWhole(graph: AnyGraph, { vertices }: Picture['size']): Promise<boolean> {
  if (vertices > WHOLE_MAP.vertices) return false;
  const links = await linksOf(graph).count();
  if (vertices <= WHOLE.vertices && links <= WHOLE.links) return true;
  if (links <= WHOLE_MAP.linksPerVertex * vertices) return true;
  return links <= WHOLE_MAP.links && (await coordinatesOf(graph.vertices)).coordinates !== undefined;
}

async function excerptOf(graph: AnyGraph, marks: Marks, { kind, measure }: Drawing): Promise<Excerpt> {
  const numbers = marks.values as VertexSet<number>;
  let excerpt: Excerpt | undefined;
  if (kind === 'scores') excerpt = await highest(graph, numbers, measure);
  else if (kind === 'distances') excerpt = await nearest(numbers, measure);
  else if (marks.steps) excerpt = await alongRoute(graph, marks.steps);
  else if (marks.pairs) excerpt = await aroundBusiestPair(marks.pairs);
  return excerpt?.ids.length ? excerpt : busiest(graph);
}

async function drawn(
  graph: AnyGraph,
  { values, steps, pairs }: Marks,
  idLinks: IdLink[],
  chosen?: Set<VertexId>,
): Promise<Pick<Picture, 'vertices' | 'links' | 'coordinates' | 'excerpt'>> {
  const isChosen = (id: VertexId): boolean => !chosen || chosen.has(id);
  const own = <V>(set: VertexSet<V>): VertexSet<V> => set.filter((id) => isChosen(id));
  const { coordinates, unplaced } = await coordinatesOf(own(graph.vertices));
  if (unplaced)
    graph.warn(`the picture ignores the coordinates, since ${unplaced} of its vertices have none`);
  const valueOf = new Map(await own(values).collect());
  const stepOf = new Map(steps && (await own(steps).collect()));
  const degreeOf = new Map(await own((await degrees(graph)).vertices).collect());
  const columns = own(graph.vertices).mapValues((row) => ({
    name: nameIn(row),
    place: placeIn(row, coordinates),
  }));
  const vertices = (await columns.collect()).map(([id, { name, place }]): PictureVertex => {
    return { id, name, place, value: valueOf.get(id), step: stepOf.get(id), bulk: degreeOf.get(id)! };
  });

  const route = [...stepOf].sort((a, b) => a[1] - b[1]).map(([id]) => id);
  const among = pairs?.filter(([src, dst]) => src !== dst && isChosen(src) && isChosen(dst));
  const results = among
    ? await among.top(MOST_PAIRS + 1, (a, b) => Number(a[2]) - Number(b[2]))
    : route.slice(1).map((id, step): Pair => [route[step], id, undefined]);
  const excerpt = results.length > MOST_PAIRS ? `the ${grouped(MOST_PAIRS)} highest pairs` : undefined;
  return { vertices, coordinates, excerpt, links: marked(vertices, idLinks, results.slice(0, MOST_PAIRS)) };
}

/** The links, with those of the result marked or added. Of several results on one link, the first counts. */
function marked(vertices: PictureVertex[], idLinks: IdLink[], results: Pair[]): Link[] {
  const positions = new Map(vertices.map(({ id }, position) => [id, position]));
  const links = new Map<number, Link>();
  const linkOf = (src: VertexId, dst: VertexId): Link => {
    const [from, to] = [positions.get(src)!, positions.get(dst)!];
    const key = Math.min(from, to) * vertices.length + Math.max(from, to);
    if (!links.has(key)) links.set(key, { from, to, isOneWay: false });
    return links.get(key)!;
  };
  for (const { src, dst, weight, isOneWay } of idLinks) Object.assign(linkOf(src, dst), { weight, isOneWay });
  for (const [src, dst, value] of results) linkOf(src, dst).result ??= { value: value as PictureValue };
  return [...links.values()];
}
