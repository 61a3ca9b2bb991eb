import { documentReader } from '../document/document-file';
import { DocumentError, piecesOf } from '../document/document-text';
import {
  GraphDocument,
  severalGraphs,
  type AttributeColumns,
  type Direction,
} from '../document/graph-document';
import { booleanOf, declaredValue } from '../document/values';
import { readXml, required, type Element, type XmlVisitor } from '../document/xml';
import { shown } from '../text/rows';

export const reader = documentReader('GraphML', async (text) => {
  const visitor = new GraphmlVisitor();
  await readXml(piecesOf(text), visitor);
  return visitor.finish();
});

interface Key {
  name: string;
  type: string;
  domain: string;
}

/** An open <node> or <edge>. */
interface Owner {
  element: Element;
  columns: AttributeColumns;
  row: number;
  hasLabel?: boolean;
}

const UNSUPPORTED = new Map([
  [
    'hyperedge',
    'hyperedges, which join any number of vertices, cannot be read; write each as a vertex with an edge to each end',
  ],
  [
    'locator',
    'a <locator> refers to a graph in another file, which cannot be read; put the graph in its place',
  ],
]);

/** Nested graphs, as in yEd's groups, are read as one, and each inner vertex gets the attribute `parent`. */
class GraphmlVisitor implements XmlVisitor {
  private readonly document = new GraphDocument();
  /** By domain and id, as in `node d0`, since some writers use one id in both. */
  private readonly keys = new Map<string, Key>();
  private readonly owners: Owner[] = [];
  private readonly directions: Direction[] = [];
  private hasGraph = false;
  /** The open <data> or <default>, whose content may be any XML. */
  private content?: Element;

  open(element: Element): void {
    const { name, attributes, parent } = element;
    if (!parent && name !== 'graphml')
      throw new DocumentError(`this is not GraphML: it starts with <${name}>`);
    if (this.content) return;
    if (UNSUPPORTED.has(name)) throw new DocumentError(UNSUPPORTED.get(name)!);
    if (name === 'data' || name === 'default') this.content = element;
    else if (name === 'graph') this.openGraph(element);
    else if (name === 'node') this.openNode(element);
    else if (name === 'edge') this.openEdge(element);
    else if (name === 'key') {
      const id = required(element, 'id');
      const { 'attr.name': key = id, 'attr.type': type = 'string', for: domain = 'all' } = attributes;
      this.keys.set(`${domain} ${id}`, { name: key, type, domain });
    }
  }

  close(element: Element): void {
    const owner = this.owners.at(-1);
    if (element === this.content) {
      this.content = undefined;
      if (element.hasChildren) return;
      if (element.name === 'default') this.setDefault(element);
      else if (owner && owner.element === element.parent) this.setValue(owner, element);
    } else if (this.content) {
      if (owner && owner.element === this.content.parent) this.readDrawing(owner, element);
    } else if (element === owner?.element) this.owners.pop();
    else if (element.name === 'graph') this.directions.pop();
  }

  finish(): GraphDocument {
    if (!this.hasGraph) throw new DocumentError('the file has no <graph>');
    this.document.warnOfUndeclared();
    return this.document;
  }

  private openGraph({ attributes: { edgedefault }, parent }: Element): void {
    if (edgedefault && !/^(un)?directed$/.test(edgedefault)) {
      throw new DocumentError(`the edgedefault ${shown(edgedefault)} is neither directed nor undirected`);
    }
    const direction = (edgedefault as Direction) || (this.directions.at(-1) ?? 'undirected');
    if (!parent!.parent) {
      if (this.hasGraph) throw severalGraphs();
      this.hasGraph = true;
      this.document.direction = direction;
    }
    this.directions.push(direction);
  }

  private openNode(element: Element): void {
    const group = this.owners.findLast((owner) => owner.element.name === 'node')?.element.attributes.id;
    const row = this.document.declare(required(element, 'id'), [['parent', group]]);
    this.owners.push({ element, columns: this.document.vertexAttributes, row });
  }

  private openEdge(element: Element): void {
    const { document } = this;
    const { id, directed, sourceport, targetport, weight } = element.attributes;
    const [src, dst] = ['source', 'target'].map((end) => document.vertex(required(element, end)));
    const isDirected = directed === undefined ? this.directions.at(-1) === 'directed' : booleanOf(directed);
    if (isDirected === undefined)
      throw new DocumentError(`directed=${shown(directed!)} is neither true nor false`);
    // The standard has no such XML attribute, but files written by hand do.
    const stated = weight && declaredValue(weight, 'double', 'weight');
    const attributes = Object.entries({ id, sourceport, targetport, weight: stated });
    const row = document.edge(src, dst, attributes, isDirected ? 'directed' : 'undirected');
    this.owners.push({ element, columns: document.edgeAttributes, row });
  }

  private setDefault({ parent, text }: Element): void {
    const key = this.keys.get(`${parent!.attributes.for ?? 'all'} ${parent!.attributes.id}`);
    if (!key || text === '') return;
    const value = declaredValue(text, key.type, key.name);
    if (/^(node|all)$/.test(key.domain)) this.document.vertexAttributes.setDefault(key.name, value);
    if (/^(edge|all)$/.test(key.domain)) this.document.edgeAttributes.setDefault(key.name, value);
  }

  private setValue({ columns, row }: Owner, element: Element): void {
    // yEd writes an empty <data> for each attribute that is not set.
    if (element.text === '') return;
    const id = required(element, 'key');
    const domains = [element.parent!.name, 'all', 'node', 'edge'];
    const { name = id, type = 'string' } =
      domains.map((domain) => this.keys.get(`${domain} ${id}`)).find(Boolean) ?? {};
    columns.set(row, [[name, declaredValue(element.text, type, name)]]);
  }

  /** yEd keeps labels and positions in elements of its own. */
  private readDrawing(owner: Owner, { name, attributes, text }: Element): void {
    const { columns, row } = owner;
    if (/^(Node|Edge)Label$/.test(name) && text.trim() !== '' && !owner.hasLabel) {
      owner.hasLabel = true;
      columns.set(row, [['label', text.trim()]]);
    } else if (name === 'Geometry') {
      for (const axis of ['x', 'y'])
        columns.set(row, [[axis, declaredValue(attributes[axis] ?? '', 'double', axis)]]);
    }
  }
}
