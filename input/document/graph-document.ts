import { shown } from '../text/rows';
import { DocumentError } from './document-text';
import { inferred } from './values';

/** A Map holds 2^24 entries. */
const MOST_VERTICES = 16_000_000;
const MOST_EDGES = 30_000_000;
const MOST_NAMES = 5000;
/** Vertices and edges, times their attributes. */
const MOST_CELLS = 200_000_000;

export type Attributes = Iterable<[name: string, value: unknown]>;

/** `mutual` leads both ways, but unlike `undirected` does not make the graph undirected. */
export type Direction = 'directed' | 'undirected' | 'mutual';

/** Attributes, with a column for each name. */
export class AttributeColumns {
  readonly columns = new Map<string, unknown[]>();
  /** What a row without a value has. */
  readonly defaults = new Map<string, unknown>();

  set(row: number, attributes: Attributes): void {
    for (const [name, value] of attributes) {
      if (value === undefined) continue;
      this.columnOf(name)[row] = value;
    }
  }

  setDefault(name: string, value: unknown): void {
    this.defaults.set(name, value);
    this.columnOf(name);
  }

  /** For a format that states no types. Names and labels stay as they are written. */
  inferTypes(): void {
    for (const [name, values] of this.columns) {
      if (name !== 'name' && name !== 'label') this.columns.set(name, inferred(values));
    }
  }

  private columnOf(name: string): unknown[] {
    if (!this.columns.has(name)) checkNameCount(this.columns.set(name, []).size);
    return this.columns.get(name)!;
  }

  reader(name: string): (row: number) => unknown {
    const [values, fallback] = [this.columns.get(name) ?? [], this.defaults.get(name)];
    return (row) => values[row] ?? fallback;
  }
}

/** A whole graph, as a format that lists vertices and edges with their attributes gives it. */
export class GraphDocument {
  /** The vertices as the file refers to them, in the order of their first mention. */
  readonly keys: string[] = [];
  readonly vertexAttributes = new AttributeColumns();
  readonly src: number[] = [];
  readonly dst: number[] = [];
  readonly directions: Direction[] = [];
  readonly edgeAttributes = new AttributeColumns();
  readonly warnings: string[] = [];
  /** Of an edge that states none. */
  direction: Direction = 'directed';
  /** The format gives this weight to an edge without one. */
  defaultWeight?: number;
  /** Attributes of edges that are for drawing or timing, and so are the weight only if the user says so. */
  incidental?: RegExp;
  private readonly vertices = new Map<string, number>();
  private readonly declared: boolean[] = [];

  /** The vertex with this key, which is added if it is new. */
  vertex(key: string): number {
    let vertex = this.vertices.get(key);
    if (vertex !== undefined) return vertex;
    if (key === '') throw new DocumentError('a vertex has an empty id');
    checkVertexCount(this.keys.length + 1);
    this.vertices.set(key, (vertex = this.keys.push(key) - 1));
    this.declared.push(false);
    return vertex;
  }

  /** As `vertex`, in a format that lists each vertex once. */
  declare(key: string, attributes: Attributes = []): number {
    const vertex = this.vertex(key);
    if (this.declared[vertex])
      this.warn('repeats', `the vertex ${shown(key)} is listed twice, and is read as one`);
    this.declared[vertex] = true;
    this.vertexAttributes.set(vertex, attributes);
    return vertex;
  }

  isDeclared(key: string): boolean {
    return this.declared[this.vertices.get(key) ?? -1] ?? false;
  }

  /** The first end of an edge that the file does not list as a vertex. */
  get undeclared(): string | undefined {
    return this.keys[this.declared.indexOf(false)];
  }

  warnOfUndeclared(): void {
    const key = this.declared.includes(true) ? this.undeclared : undefined;
    if (key)
      this.warn(
        'undeclared',
        `an edge names ${shown(key)}, which is not among the nodes; it is read as a vertex`,
      );
  }

  edge(src: number, dst: number, attributes: Attributes = [], direction = this.direction): number {
    const edge = this.src.length;
    checkEdgeCount(edge + 1);
    this.src.push(src);
    this.dst.push(dst);
    this.directions.push(direction);
    this.edgeAttributes.set(edge, attributes);
    return edge;
  }

  private readonly warned = new Set<string>();

  /** Keeps the first warning of each kind. */
  warn(kind: string, message: string): void {
    if (!this.warned.has(kind)) this.warnings.push(message);
    this.warned.add(kind);
  }

  /** A small file can name many attributes, and every record has a field for each. */
  checkSize(): void {
    const cells =
      this.keys.length * this.vertexAttributes.columns.size +
      this.src.length * this.edgeAttributes.columns.size;
    checkCellCount(cells);
  }
}

export function checkVertexCount(count: number): void {
  if (count > MOST_VERTICES) throw tooMany('16 million vertices');
}

export function checkEdgeCount(count: number): void {
  if (count > MOST_EDGES) throw tooMany('30 million edges');
}

export function checkNameCount(count: number): void {
  if (count > MOST_NAMES) throw tooMany('5,000 names of attributes');
}

export function checkCellCount(count: number): void {
  if (count > MOST_CELLS) throw tooMany('200 million attribute values');
}

function tooMany(limit: string): DocumentError {
  return new DocumentError(
    `the graph is above the limit of ${limit} for its format; export it as CSV or Parquet`,
  );
}

export function severalGraphs(): DocumentError {
  return new DocumentError(
    'the file holds a second graph, and only one can be read; save each in a file of its own',
  );
}
