import { readFileSync, writeFileSync } from 'node:fs';
import { scratchFile } from '../setup/cache';
import { real } from '../setup/graphs';

/** A graph, and the cluster that Superstep runs it on. */
export interface Sample {
  name: string;
  edges: string;
  vertices: string;
  workers: number;
  partitions: number;
  /** Small enough to list every match of every pattern. */
  isSmall: boolean;
}

/** Draws whole numbers below a bound, by Park and Miller's generator. */
function seeded(seed: number): (bound: number) => number {
  let state = seed;
  return (bound) => (state = (state * 48271) % 2147483647) % bound;
}

export function written(name: string, lines: string[]): string {
  writeFileSync(scratchFile(name), `${lines.join('\n')}\n`);
  return scratchFile(name);
}

/** A fifth of the ids get no row, and so the default value. */
function vertexFile(name: string, ids: number[], draw: (bound: number) => number): string {
  return written(`${name}.csv`, [
    'id,value',
    ...ids.filter(() => draw(5) > 0).map((id) => `${id},${draw(100)}`),
  ]);
}

/** A multigraph with loops, parallel and opposite edges, and isolated vertices. */
function randomGraph(name: string, seed: number, ids: number[], edgeCount: number) {
  const draw = seeded(seed);
  const connected = () => ids[draw(Math.floor(ids.length * 0.9))];
  const rows: string[] = [];
  const add = (source: number, destination: number) => rows.push(`${source} ${destination} ${1 + draw(9)}`);
  while (rows.length < edgeCount) {
    const [source, destination] = [connected(), connected()];
    add(source, destination);
    if (draw(10) === 0) add(source, destination);
    if (draw(10) === 0) add(destination, source);
    if (draw(10) === 0) add(source, source);
  }
  return { name, edges: written(`${name}.txt`, rows), vertices: vertexFile(name, ids, draw), isSmall: true };
}

export function samples(): Sample[] {
  const ids = (count: number, idAt: (position: number) => number) =>
    Array.from({ length: count }, (_, i) => idAt(i));
  const wiki = real('wiki-Vote').path;
  const wikiIds = [...new Set(readFileSync(wiki, 'utf8').trim().split(/\s+/).map(Number))];
  return [
    {
      ...randomGraph(
        'dense',
        1,
        ids(20, (i) => i),
        120,
      ),
      workers: 1,
      partitions: 1,
    },
    {
      ...randomGraph(
        'sparse',
        2,
        ids(150, (i) => 3 * i + (i % 2)),
        200,
      ),
      workers: 3,
      partitions: 5,
    },
    {
      ...randomGraph(
        'wide-ids',
        3,
        ids(80, (i) => (i - 40) * (2 ** 40 + 1)),
        250,
      ),
      workers: 2,
      partitions: 16,
    },
    {
      name: 'wiki-Vote',
      edges: wiki,
      vertices: vertexFile('wiki-Vote', wikiIds, seeded(4)),
      workers: 2,
      partitions: 2,
      isSmall: false,
    },
  ];
}
