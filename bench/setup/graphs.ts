// The benchmark's graphs: edge lists of "source destination [weight]" rows, made on first use.
import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { cached } from './cache';
import { native, runTool } from './tools';

export interface GraphFile {
  name: string;
  path: string;
  /** Where sssp and bfs start. */
  source: number;
  /** For a graph with text ids: the same graph with the numbers in them as its ids. */
  numbered?: GraphFile;
}

function generated(name: string, file: string, words: (string | number)[]): GraphFile {
  const path = cached(`graphs/${file}.txt`, (draft) => {
    const output = openSync(draft, 'w');
    runTool([native('generate'), ...words.map(String)], { stdio: ['ignore', output, 'inherit'] });
    closeSync(output);
  });
  return { name, path, source: 0 };
}

/** 16 edges for each of 2^scale possible vertices, as in Graph500. */
export function rmat(scale: number, form: 'plain' | 'weighted' | 'text' = 'plain'): GraphFile {
  const name = `R-MAT ${scale}${{ plain: '', weighted: ', weighted', text: ', text ids' }[form]}`;
  const file = form === 'plain' ? `rmat-${scale}` : `rmat-${scale}-${form}`;
  const graph = generated(name, file, ['rmat', scale, 16 * 2 ** scale, form]);
  return form === 'text' ? { ...graph, numbered: rmat(scale) } : graph;
}

/** A tenth of the edges of `rmat(scale)`, among an eighth of its possible vertices. */
export function tenthOfRmat(scale: number): GraphFile {
  const words = ['rmat', scale - 3, Math.round(1.6 * 2 ** scale), 'plain'];
  return generated(`a tenth of R-MAT ${scale}`, `rmat-${scale}-tenth`, words);
}

const grouped = (count: number): string => count.toLocaleString('en-US');

/** Communities of 50 to 1,000 vertices, with 20 edges for each vertex. */
export const planted = (edges: number) =>
  generated(`planted, ${grouped(edges)} edges`, `planted-${edges}`, ['planted', edges / 20, edges]);
export const grid = (side: number) => generated(`${side}×${side} grid`, `grid-${side}`, ['grid', side]);
export const star = (size: number) => generated(`star of ${grouped(size)}`, `star-${size}`, ['star', size]);
export const path = (size: number) => generated(`path of ${grouped(size)}`, `path-${size}`, ['path', size]);
export const chain = (size: number) =>
  generated(`shuffled chain of ${grouped(size)}`, `chain-${size}`, ['chain', size]);
export const cycle = (size: number) =>
  generated(`shuffled cycle of ${grouped(size)}`, `cycle-${size}`, ['cycle', size]);
export const pairs = (size: number) => generated(`${grouped(size)} pairs`, `pairs-${size}`, ['pairs', size]);

/** Turns the fields of a line into the rows it stands for. */
type RowReader = (fields: string[]) => string[][];

const snapRows: RowReader = (fields) => (fields[0].startsWith('#') ? [] : [fields]);
const dimacsRows: RowReader = ([kind, ...row]) => (kind === 'a' ? [row] : []);
const twoWayRoads: RowReader = ([, from, to, length]) => [
  [from, to, length],
  [to, from, length],
];

const REAL_GRAPHS = {
  'wiki-Vote': { file: 'wiki-Vote.txt', read: snapRows },
  Facebook: { file: 'facebook_combined.txt', read: snapRows },
  Gnutella: { file: 'p2p-Gnutella08.txt.gz', read: snapRows },
  Rome: { file: 'rome99.gr', read: dimacsRows },
  California: { file: 'cal.cedge', read: twoWayRoads },
};

/** A public graph, rewritten in the one form that all systems read. Searches start at its first row's source. */
export function real(name: keyof typeof REAL_GRAPHS): GraphFile {
  const path = cached(`graphs/${name}.txt`, (draft) => {
    const folder = process.env.SUPERSTEP_TEST_DATA;
    if (!folder) throw new Error(`${name} is public data: set SUPERSTEP_TEST_DATA to the folder with real/`);
    const { file, read } = REAL_GRAPHS[name];
    const bytes = readFileSync(join(folder, 'real', file));
    const lines = (file.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString().trim().split('\n');
    const rows = lines.flatMap((line) => read(line.trim().split(/\s+/)));
    writeFileSync(draft, rows.map((row) => `${row.join(' ')}\n`).join(''));
  });
  return { name, path, source: parseInt(readFileSync(path, 'utf8')) };
}
