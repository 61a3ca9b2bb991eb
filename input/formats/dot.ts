import { documentReader } from '../document/document-file';
import { DEEPEST_NESTING, TOO_DEEP, wholeText } from '../document/document-text';
import { GraphDocument, checkCellCount, checkEdgeCount, severalGraphs } from '../document/graph-document';
import { Scanner } from '../document/scanner';

const GAP = /\s+|\/\/.*|#.*|\/\*[^]*?\*\//y;
/** Letters, digits and the underscore. All beyond ASCII is a letter, but for the spaces. */
const WORD = '[^\\0-/:-@[-^`{-\\x7f\\s]';
const NAME = new RegExp(`(?!\\d)${WORD}+|-?(\\.\\d+|\\d+(\\.\\d*)?)(?!${WORD}|\\.)`, 'y');
const keyword = (words: string) => new RegExp(`(${words})(?!${WORD})`, 'iy');
const [STRICT, GRAPH, SUBGRAPH, DEFAULTS] = ['strict', 'graph|digraph', 'subgraph', 'graph|node|edge'].map(
  keyword,
);
const DRAWING =
  /^(penwidth|minlen|arrowsize|\w*fontsize|label(angle|distance)|\w*color|\w+port|same\w+|\w*lp|pos)$/;
const EDGE_MARK = /->|--/y;
const SEPARATOR = /[;,]/y;

export const reader = documentReader('DOT', async (text) => new DotParser(await wholeText(text)).parse());

type Attributes = Map<string, string>;

/** A graph or a subgraph. Its defaults hold for what is first mentioned after them. */
interface Scope {
  node: Attributes;
  edge: Attributes;
  vertices: Set<number>;
  subgraphs: Map<string, Scope>;
  parent?: Scope;
  depth: number;
}

/** One side of an edge statement: a list of nodes, or a subgraph, which stands for all of its nodes. */
type Side = { vertex: number; port?: string }[];

/** Graphviz's language, with the meaning that Graphviz gives it. */
class DotParser {
  private readonly scanner: Scanner;
  private readonly document = new GraphDocument();
  /** The edges that a later statement may name again: all in a strict graph, and otherwise those with a key. */
  private readonly named = new Map<string, number>();
  private isStrict = false;
  private cells = 0;

  constructor(text: string) {
    this.scanner = new Scanner(text, GAP);
  }

  parse(): GraphDocument {
    const { scanner, document } = this;
    this.isStrict = Boolean(scanner.take(STRICT));
    const kind = scanner.take(GRAPH) ?? scanner.expected('"graph" or "digraph"');
    document.direction = kind.toLowerCase() === 'graph' ? 'undirected' : 'directed';
    document.defaultWeight = 1;
    document.incidental = DRAWING;
    this.id();
    this.statements(newScope());
    scanner.skip(';');
    if (scanner.take(STRICT) ?? scanner.take(GRAPH)) scanner.fail(severalGraphs().message);
    if (!scanner.isAtEnd) scanner.expected('the end of the file');
    document.vertexAttributes.inferTypes();
    document.edgeAttributes.inferTypes();
    const drawn = document.edgeAttributes.columns.get('dir')?.find((dir) => dir && dir !== 'forward');
    if (drawn && document.direction === 'directed') {
      document.warn('dir', `dir=${drawn} only says how an edge is drawn; each edge leads as its "->" does`);
    }
    return document;
  }

  private statements(scope: Scope): void {
    const { scanner } = this;
    if (scope.depth > DEEPEST_NESTING) scanner.fail(TOO_DEEP);
    if (!scanner.skip('{')) scanner.expected('"{"');
    while (!scanner.skip('}')) if (!scanner.skip(';')) this.statement(scope);
  }

  private statement(scope: Scope): void {
    const { scanner, document } = this;
    const kind = scanner.take(DEFAULTS)?.toLowerCase();
    if (kind) {
      if (scanner.next !== '[') scanner.expected('"["');
      for (const [name, value] of this.attributes())
        if (kind !== 'graph') scope[kind as 'node'].set(name, value);
      return;
    }
    const start = scanner.at;
    if (this.id() !== undefined && scanner.skip('=')) return void this.value();
    scanner.at = start;
    const isSubgraph = this.isAtSubgraph();
    const sides = [this.side(scope)];
    for (let mark; (mark = scanner.take(EDGE_MARK));) {
      if ((mark === '->') !== (document.direction === 'directed')) {
        scanner.fail('a digraph joins nodes with "->", and a graph with "--"', start);
      }
      sides.push(this.side(scope));
    }
    const attributes = this.attributes();
    if (sides.length > 1) return this.join(sides, scope, attributes);
    if (isSubgraph) return;
    this.count(sides[0].length * attributes.size);
    for (const { vertex } of sides[0]) document.vertexAttributes.set(vertex, withoutPlainLabel(attributes));
  }

  private join(sides: Side[], scope: Scope, own: Attributes): void {
    const { document, named } = this;
    const all = new Map([...defaultsOf(scope, 'edge'), ...own]);
    const key = this.isStrict ? '' : own.get('key');
    for (let i = 1; i < sides.length; i++) {
      checkEdgeCount(document.src.length + sides[i - 1].length * sides[i].length);
      this.count(sides[i - 1].length * sides[i].length * (all.size + 1));
      for (const tail of sides[i - 1]) {
        for (const head of sides[i]) {
          const ends = [tail.vertex, head.vertex];
          if (document.direction === 'undirected') ends.sort((a, b) => a - b);
          const name = key === undefined ? undefined : `${ends} ${key}`;
          const earlier = name === undefined ? undefined : named.get(name);
          const edge = earlier ?? document.edge(tail.vertex, head.vertex, all);
          if (name !== undefined) named.set(name, edge);
          if (earlier !== undefined) document.edgeAttributes.set(edge, own);
          if (tail.port ?? head.port) {
            document.edgeAttributes.set(edge, Object.entries({ tailport: tail.port, headport: head.port }));
          }
        }
      }
    }
  }

  /** A few lines can stand for very many values. */
  private count(cells: number): void {
    checkCellCount((this.cells += cells));
  }

  private isAtSubgraph(): boolean {
    SUBGRAPH.lastIndex = this.scanner.at;
    return this.scanner.next === '{' || SUBGRAPH.test(this.scanner.text);
  }

  private side(scope: Scope): Side {
    const { scanner } = this;
    if (this.isAtSubgraph()) return this.subgraph(scope);
    const side: Side = [];
    do {
      const vertex = this.vertex(this.id() ?? scanner.expected('a node or "}"'), scope);
      const port: string[] = [];
      while (scanner.skip(':')) port.push(this.value());
      side.push({ vertex, port: port.join(':') || undefined });
    } while (scanner.skip(','));
    return side;
  }

  /** A name that was used before goes on with the same subgraph. */
  private subgraph(parent: Scope): Side {
    const { scanner } = this;
    const name = scanner.take(SUBGRAPH) && this.id();
    const scope = (name && parent.subgraphs.get(name)) || newScope(parent);
    if (name) parent.subgraphs.set(name, scope);
    this.statements(scope);
    this.count(scope.vertices.size);
    return [...scope.vertices].sort((a, b) => a - b).map((vertex) => ({ vertex }));
  }

  private vertex(id: string, scope: Scope): number {
    const { document } = this;
    const known = document.keys.length;
    const vertex = document.vertex(id);
    if (vertex === known) {
      const defaults = defaultsOf(scope, 'node');
      this.count(defaults.size);
      document.vertexAttributes.set(vertex, withoutPlainLabel(defaults));
    }
    for (let inner = scope; inner.parent; inner = inner.parent) inner.vertices.add(vertex);
    return vertex;
  }

  private attributes(): Attributes {
    const { scanner } = this;
    const attributes: Attributes = new Map();
    while (scanner.skip('[')) {
      while (!scanner.skip(']')) {
        const name = this.id() ?? scanner.expected('an attribute or "]"');
        attributes.set(name, scanner.skip('=') ? this.value() : 'true');
        scanner.take(SEPARATOR);
      }
    }
    return attributes;
  }

  private value(): string {
    // Graphviz wants quotes around 1e-05, but programs that write DOT leave them out.
    return this.scanner.take(/-?\d+(\.\d*)?e[-+]?\d+/iy) ?? this.id() ?? this.scanner.expected('a value');
  }

  private id(): string | undefined {
    const { scanner } = this;
    if (scanner.next === '<') return this.html();
    if (scanner.next !== '"') return scanner.take(NAME);
    let text = this.quoted();
    while (scanner.skip('+')) text += scanner.next === '"' ? this.quoted() : scanner.expected('a quote');
    return text;
  }

  /** Only `\"` and a backslash before a line break are escapes. */
  private quoted(): string {
    const { text, at } = this.scanner;
    let end = at + 1;
    while (end < text.length && text[end] !== '"') end += text[end] === '\\' ? 2 : 1;
    if (end >= text.length) this.scanner.fail('a quote opens here and is never closed');
    this.scanner.moveTo(end + 1);
    const meaning = (escape: string) => (escape === '\\\\' ? escape : escape === '\\"' ? '"' : '');
    return text.slice(at + 1, end).replace(/\\(["\\]|\r?\n)/g, meaning);
  }

  private html(): string {
    const { text, at } = this.scanner;
    let end = at + 1;
    for (let open = 1; open > 0; end++) {
      if (end >= text.length) this.scanner.fail('a "<" opens here and is never closed');
      open += Number(text[end] === '<') - Number(text[end] === '>');
    }
    this.scanner.moveTo(end);
    return text.slice(at + 1, end - 1);
  }
}

function newScope(parent?: Scope): Scope {
  const depth = (parent?.depth ?? 0) + 1;
  return { node: new Map(), edge: new Map(), vertices: new Set(), subgraphs: new Map(), parent, depth };
}

function defaultsOf(scope: Scope, kind: 'node' | 'edge'): Attributes {
  return scope.parent ? new Map([...defaultsOf(scope.parent, kind), ...scope[kind]]) : scope[kind];
}

/** `\N` stands for the node's own name, which is its label anyway. */
function withoutPlainLabel(attributes: Attributes): [string, string][] {
  return [...attributes].filter(([name, value]) => name !== 'label' || value !== '\\N');
}
