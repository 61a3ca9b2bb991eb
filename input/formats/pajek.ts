import { documentReader } from '../document/document-file';
import { DocumentError, visitLines } from '../document/document-text';
import { GraphDocument, checkVertexCount, severalGraphs, type Direction } from '../document/graph-document';
import { numberOf } from '../document/values';
import { shown } from '../text/rows';

const SHAPE = /^(ellipse|box|diamond|triangle|cross|empty|house|man|woman)$/;
const VERTEX_SETTING = /^([ibl]c|bw|[xy]_fact|s_size|phi|r|q|la|lr|lphi|fos|font|sh)$/;
const DRAWING = /^(w|s|ap|lp|lr|lphi|la|fos|[hak][12]|relation)$/;

export const reader = documentReader('Pajek', async (text) => {
  const parser = new PajekParser();
  await visitLines(text, (line) => parser.read(line));
  return parser.finish();
});

/** Takes the words of each line below a heading. `isWhole` says whether as many came as had to. */
interface Section {
  row(words: string[], line: string): void;
  isWhole?(): boolean;
}

/** A network (.net), or a project (.paj) of one network with partitions and vectors of its vertices. */
class PajekParser {
  private readonly document = new GraphDocument();
  private heading = '';
  private section?: Section;
  private vertexCount?: number;
  /** In a two-mode network, how many vertices are of the first kind. */
  private firstMode?: number;
  /** The attribute that the values after the next *Vertices are for. */
  private vector?: string;
  private readonly kinds = new Set<Direction>();

  read(line: string): void {
    if (line === '' || /^[%#]/.test(line)) return;
    if (line.startsWith('*')) this.startSection(line);
    else if (this.section) this.section.row(wordsOf(line), line);
    else throw new DocumentError(`found ${shown(line)} where a line such as "*Vertices 10" should be`);
  }

  finish(): GraphDocument {
    const { document, kinds } = this;
    this.endSection();
    if (this.vertexCount === undefined) throw new DocumentError('this is not Pajek: it has no "*Vertices"');
    if (kinds.size === 0)
      document.warn('edges', 'there is no *Arcs or *Edges line; the file may be truncated');
    document.direction = kinds.has('directed') ? 'directed' : 'undirected';
    document.defaultWeight = 1;
    document.incidental = DRAWING;
    document.vertexAttributes.inferTypes();
    document.edgeAttributes.inferTypes();
    return document;
  }

  private endSection(): void {
    if (this.section?.isWhole?.() === false) {
      throw new DocumentError(`${shown(this.heading)} has too few values; the file may be truncated`);
    }
  }

  private startSection(line: string): void {
    this.endSection();
    const [, word, rest] = /^\*\s*([a-z]*)\s*(.*)$/is.exec(line)!;
    const name = word.toLowerCase();
    this.heading = line;
    this.section = undefined;
    if (name === 'network' && this.vertexCount !== undefined) throw severalGraphs();
    if (name === 'network') return;
    if (name === 'vertices') this.section = this.vertices(wordsOf(rest));
    else if (/^(partition|vector|permutation)$/.test(name)) this.vector = rest.replaceAll('"', '') || name;
    else if (/^((arcs|edges)(list)?|matrix)$/.test(name)) this.section = this.edges(name, rest);
    else
      throw new DocumentError(
        `the section ${shown(`*${word}`)} cannot be read; save the network alone, as a .net file`,
      );
  }

  private vertices([count = '', firstMode = '']: string[]): Section {
    const { document } = this;
    if (this.vector !== undefined) return this.values(this.vector);
    if (this.vertexCount !== undefined) throw severalGraphs();
    if (!/^\d+$/.test(count)) throw new DocumentError('*Vertices needs the number of vertices');
    checkVertexCount((this.vertexCount = Number(count)));
    this.firstMode = /^\d+$/.test(firstMode) ? Number(firstMode) : undefined;
    for (let vertex = 0; vertex < this.vertexCount; vertex++) {
      const mode = this.firstMode === undefined ? undefined : vertex < this.firstMode ? 1 : 2;
      document.declare(String(vertex + 1), [['mode', mode]]);
    }
    return {
      row: ([number, ...rest], line) => {
        const label = labelOf(rest, line);
        const attributes: [string, unknown][] = [['label', label]];
        for (const axis of 'xyz')
          if (numberOf(rest[0] ?? '') !== undefined) attributes.push([axis, rest.shift()]);
        // NetworkX writes any shape, and then names and values.
        const hasShape = SHAPE.test(rest[0] ?? '') || (rest.length % 2 === 1 && !rest.some(isInterval));
        if (hasShape) attributes.push(['shape', rest.shift()]);
        document.vertexAttributes.set(this.vertex(number), [...attributes, ...this.named(rest)]);
      },
    };
  }

  private values(name: string): Section {
    let count = 0;
    this.vector = undefined;
    return {
      row: (words) => {
        for (const word of words)
          this.document.vertexAttributes.set(this.vertex(String(++count)), [[name, word]]);
      },
      isWhole: () => count === this.vertexCount,
    };
  }

  private edges(name: string, rest: string): Section {
    const isUndirected = name.startsWith('edges') || (name === 'matrix' && this.firstMode !== undefined);
    const direction = isUndirected ? 'undirected' : 'directed';
    this.kinds.add(direction);
    // As in `*Arcs :2 "likes"`.
    const [, number, title] = /^:\s*(\d+)\s*(?:"(.*)")?/.exec(rest) ?? [];
    const add = (src: number, dst: number, attributes: [string, unknown][] = []) =>
      void this.document.edge(src, dst, [['relation', title ?? number], ...attributes], direction);
    if (name === 'matrix') return this.matrix(add);
    if (name.endsWith('list')) {
      return {
        row: ([src, ...ends]) =>
          ends.forEach((end) => add(this.vertex(src), this.vertex(end.replace(/^-/, '')))),
      };
    }
    return {
      row: (words) => {
        const relation = /^\d+:$/.test(words[0]) ? words.shift()!.slice(0, -1) : undefined;
        const [src = '', dst = '', ...rest] = words;
        const hasWeight =
          numberOf(rest[0] ?? '') !== undefined || (rest.length === 1 && !isInterval(rest[0]));
        const weight = hasWeight ? weightOf(rest.shift()!) : undefined;
        add(this.vertex(src), this.vertex(dst), [
          ...Object.entries({ relation, weight }),
          ...this.named(rest),
        ]);
      },
    };
  }

  /** In a two-mode network, the rows are the first kind of vertex and the columns the second. */
  private matrix(add: (src: number, dst: number, attributes: [string, unknown][]) => void): Section {
    const { vertexCount = 0, firstMode = 0 } = this;
    const [height, width] = [firstMode || vertexCount, vertexCount - firstMode];
    let cell = 0;
    return {
      row: (words) => {
        for (const weight of words.map(weightOf)) {
          if (cell >= height * width)
            throw new DocumentError(`the matrix has more than ${height} × ${width} values`);
          if (weight !== 0) add(Math.floor(cell / width), firstMode + (cell % width), [['weight', weight]]);
          cell++;
        }
      },
      isWhole: () => cell === height * width,
    };
  }

  private vertex(word: string): number {
    const { vertexCount = 0 } = this;
    if (/^\d+$/.test(word) && Number(word) >= 1 && Number(word) <= vertexCount) return Number(word) - 1;
    throw new DocumentError(`${shown(word)} is not among the declared vertices, 1 to ${vertexCount}`);
  }

  /** Names with their values, as in `ic Red`, and the times at which something exists, as in `[1-5,9]`. */
  private named(words: string[]): [string, unknown][] {
    const attributes: [string, unknown][] = [];
    for (let at = 0; at < words.length; at++) {
      if (isInterval(words[at])) {
        this.document.warn(
          'dynamic',
          'the network is temporal; all that ever exists is read as one graph, with its times as attributes',
        );
        attributes.push(['time', words[at]]);
      } else attributes.push([words[at], words[++at] ?? '']);
    }
    return attributes;
  }
}

/** Takes the label from the words. One with spaces should be quoted, but is whole without quotes too. */
function labelOf(words: string[], line: string): string | undefined {
  const isSetting = (word: string) =>
    numberOf(word) !== undefined || SHAPE.test(word) || VERTEX_SETTING.test(word) || isInterval(word);
  const end = /^\S+\s+"/.test(line) ? 1 : words.findIndex((word, i) => i > 0 && isSetting(word));
  const label = words.splice(0, end < 0 ? words.length : end).join(' ');
  return label.replace(/^'(.*)'$/, '$1') || undefined;
}

function isInterval(word: string): boolean {
  return /^\[[-\d*,\s]+\]$/.test(word);
}

function weightOf(word: string): number {
  const weight = numberOf(word);
  if (weight === undefined) throw new DocumentError(`the weight ${shown(word)} is not a number`);
  return Number(weight);
}

/**
 * A quote ends only before a space, and not after a nickname as in "Dwayne "The Rock" Johnson", since NetworkX does
 * not escape one inside a label. igraph does.
 */
function wordsOf(line: string): string[] {
  if (!/["[]/.test(line)) return line.split(/\s+/);
  const words: string[] = [];
  const word = /\s*(?:"([^"]*(?: "[^"\s][^"]*"[^"]*){1,9}|.*?)"(?=\s|$)|(\[[-\d*,\s]{1,1000}\]|[^\s"]\S*))/sy;
  for (let end = 0; end < line.length; end = word.lastIndex) {
    const match = word.exec(line);
    if (!match) throw new DocumentError('a quote opens in this line and is never closed');
    words.push(match[2] ?? match[1].replace(/&#34;|\\"/g, '"'));
  }
  return words;
}
