// This folder has small files of the kinds that people really have, each with the graph that its author meant.
import type { Content, Options } from '../read-graph';

export interface Awkward {
  /** The edge file, or the files of a folder. */
  input: Content | Record<string, Content>;
  /** Edges as `a>b` or `a>b:weight`, then lone vertices, all separated by spaces. `_` stands for a space. */
  graph: string;
  options?: Options;
  /**
   * Options that the error or a warning must suggest, one after the other. With them the graph is right. What the
   * message leaves to the user to fill in stands in brackets.
   */
  say?: string | string[];
  /** Part of the one warning that the right reading has. */
  warns?: string;
}

export const lines = (count: number, line: (i: number) => unknown) =>
  Array.from({ length: count }, (_, i) => `${line(i)}\n`).join('');
export const edges = (count: number, edge: (i: number) => string) =>
  lines(count, edge).trim().replaceAll('\n', ' ');
export const weights: Options = { weightUse: 'needed' };
export const PATH = 'a>b b>c';
