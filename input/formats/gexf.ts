import { documentReader } from '../document/document-file';
import { DocumentError, piecesOf } from '../document/document-text';
import {
  GraphDocument,
  severalGraphs,
  type AttributeColumns,
  type Direction,
} from '../document/graph-document';
import { declaredValue, numberOf } from '../document/values';
import { readXml, required, type Element, type XmlVisitor } from '../document/xml';
import { shown } from '../text/rows';

export const reader = documentReader('GEXF', async (text) => {
  const visitor = new GexfVisitor();
  await readXml(piecesOf(text), visitor);
  return visitor.finish();
});

/** An open <node> or <edge>. */
interface Owner {
  element: Element;
  columns: AttributeColumns;
  row: number;
}

const TIMES = ['start', 'end', 'startopen', 'endopen', 'timestamp', 'timestamps', 'intervals'];
const DRAWING = /^(color|position|size|shape|thickness)$/;

class GexfVisitor implements XmlVisitor {
  private readonly document = new GraphDocument();
  /** By class and id, as in `node 0`. */
  private readonly declared = new Map<string, { title: string; type: string }>();
  private readonly owners: Owner[] = [];
  private hasGraph = false;

  open(element: Element): void {
    const { name, attributes, parent } = element;
    const owner = this.owners.at(-1);
    if (!parent && name !== 'gexf') throw new DocumentError(`this is not GEXF: it starts with <${name}>`);
    if (name === 'graph') {
      if (this.hasGraph) throw severalGraphs();
      this.hasGraph = true;
      this.document.direction = directionOf(attributes.defaultedgetype) ?? 'undirected';
    } else if (name === 'attribute') {
      const id = required(element, 'id');
      const { title = id, type = 'string' } = attributes;
      this.declared.set(`${parent!.attributes.class} ${id}`, { title, type });
    } else if (name === 'node') this.openNode(element);
    else if (name === 'edge') this.openEdge(element);
    else if (!owner) return;
    else if (name === 'attvalue') this.setValue(owner, element);
    else if (name === 'spell' || name === 'slice') append(owner, 'spells', this.timesOf(element));
    else if (name === 'parent') append(owner, 'parents', attributes.for);
    else if (DRAWING.test(name)) setDrawing(owner, element);
  }

  close(element: Element): void {
    const { name, parent, text } = element;
    if (element === this.owners.at(-1)?.element) this.owners.pop();
    if (name !== 'default' || parent?.name !== 'attribute') return;
    const domain = parent.parent!.attributes.class;
    const { title, type } = this.declared.get(`${domain} ${parent.attributes.id}`)!;
    if (domain === 'node') this.document.vertexAttributes.setDefault(title, declaredValue(text, type, title));
    if (domain === 'edge') this.document.edgeAttributes.setDefault(title, declaredValue(text, type, title));
  }

  finish(): GraphDocument {
    if (!this.hasGraph) throw new DocumentError('the file has no <graph>');
    this.document.defaultWeight = 1;
    this.document.incidental = /^(start|end|timestamp)/;
    this.document.warnOfUndeclared();
    return this.document;
  }

  private openNode(element: Element): void {
    const { label, pid = this.owners.at(-1)?.element.attributes.id } = element.attributes;
    const attributes = Object.entries({ label, parent: pid, ...this.timesOf(element) });
    const row = this.document.declare(required(element, 'id'), attributes);
    this.owners.push({ element, columns: this.document.vertexAttributes, row });
  }

  private openEdge(element: Element): void {
    const { document } = this;
    const { id, label, kind, type, weight: written } = element.attributes;
    const [src, dst] = ['source', 'target'].map((end) => document.vertex(required(element, end)));
    const weight = written && declaredValue(written, 'double', 'weight');
    const attributes = Object.entries({ id, label, kind, weight, ...this.timesOf(element) });
    const row = document.edge(src, dst, attributes, directionOf(type));
    this.owners.push({ element, columns: document.edgeAttributes, row });
  }

  /** An attribute that changes over time becomes a list of its values, each with its times. */
  private setValue(owner: Owner, element: Element): void {
    const { for: id = required(element, 'id'), value: text = '' } = element.attributes;
    const builtIn = { title: id, type: id === 'weight' ? 'double' : 'string' };
    const { title, type } = this.declared.get(`${owner.element.name} ${id}`) ?? builtIn;
    const value = type.startsWith('list')
      ? itemsOf(text).map((item) => declaredValue(item, type.slice('list'.length), title))
      : declaredValue(text, type, title);
    const times = this.timesOf(element);
    if (times) append(owner, title, { value, ...times });
    else owner.columns.set(owner.row, [[title, value]]);
  }

  private timesOf({ attributes }: Element): Record<string, unknown> | undefined {
    const stated = TIMES.filter((name) => attributes[name] !== undefined);
    if (stated.length === 0) return undefined;
    this.document.warn(
      'dynamic',
      'the graph is dynamic; all that ever exists is read as one graph, with its times as attributes',
    );
    return Object.fromEntries(stated.map((name) => [name, numberOf(attributes[name]!) ?? attributes[name]]));
  }
}

function directionOf(type: string | undefined): Direction | undefined {
  if (!type) return undefined;
  if (/^(directed|undirected|mutual)$/i.test(type)) return type.toLowerCase() as Direction;
  throw new DocumentError(`the edge type ${shown(type)} is not directed, undirected or mutual`);
}

function append({ columns, row }: Owner, name: string, value: unknown): void {
  const earlier = columns.columns.get(name)?.[row];
  if (Array.isArray(earlier)) earlier.push(value);
  else columns.set(row, [[name, [value]]]);
}

/** `[a, b]` since GEXF 1.3, and `a|b` before. */
function itemsOf(list: string): string[] {
  const inner = /^\[(.*)\]$/s.exec(list)?.[1];
  if (inner === undefined) return list.split('|');
  const items = inner.match(/\s*"[^"]*"\s*|\s*'[^']*'\s*|[^,]+/g) ?? [];
  return items.map((item) => item.trim().replace(/^(["'])(.*)\1$/s, '$2'));
}

/** Gathers <viz:size>, <viz:position> and their kin in the record `viz`. */
function setDrawing({ columns, row }: Owner, { name, attributes }: Element): void {
  const entries = Object.entries(attributes).map(([key, text = '']) => [key, numberOf(text) ?? text]);
  const parts = Object.fromEntries(entries);
  const earlier = columns.columns.get('viz')?.[row];
  columns.set(row, [['viz', { ...(typeof earlier === 'object' && earlier), [name]: parts.value ?? parts }]]);
}
