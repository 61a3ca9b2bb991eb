import { plainInteger } from '../../shared/ids';
import { DocumentError } from '../document/document-text';
import { GraphDocument, severalGraphs, type Direction } from '../document/graph-document';
import { isObject, type JsonObject } from '../document/json-value';
import { namedEnds, namePairing } from '../table/column-names';
import { shown } from '../text/rows';

/** The object that has the lists of nodes and links, which some programs put a level down. */
export function nodeLinkPart(value: unknown): JsonObject | undefined {
  const elements = isObject(value) ? value.elements : value;
  if (isElementList(elements)) {
    const isLink = (element: unknown) => 'source' in flattened(element);
    return { nodes: elements.filter((one) => !isLink(one)), links: elements.filter(isLink) };
  }
  if (!isObject(value)) return undefined;
  if (Array.isArray(value.graphs) && value.graphs.length > 1) throw severalGraphs();
  const parts = [value, value.elements, value.graph, Array.isArray(value.graphs) && value.graphs[0]];
  const part = parts
    .filter(isObject)
    .find(
      (one) =>
        (nodesOf(one) ?? typeof one.directed === 'boolean') &&
        (linksOf(one) ?? one.adjacency ?? one.hyperedges),
    );
  return part && { directed: value.directed, ...part };
}

/** Cytoscape may keep nodes and edges in one list. */
function isElementList(value: unknown): value is unknown[] {
  return (
    Array.isArray(value) &&
    value.length > 0 &&
    value.every((one) => isObject(one) && isObject(one.data) && !namedEnds(Object.keys(one)))
  );
}

const nodesOf = ({ nodes, vertices }: JsonObject) =>
  [nodes, vertices].find((list) => Array.isArray(list) || isObject(list));
const linksOf = ({ links, edges, relationships, connections }: JsonObject) =>
  [links, edges, relationships, connections].find(Array.isArray);

/** As D3, NetworkX, Cytoscape, graphology and the JSON Graph Format write a graph. */
export function nodeLinkDocument(graph: JsonObject): GraphDocument {
  if (graph.hyperedges)
    throw new DocumentError('hyperedges, which join any number of vertices, cannot be read');
  const document = new GraphDocument();
  const isUndirected =
    graph.directed === false || (isObject(graph.options) && graph.options.type === 'undirected');
  document.direction = isUndirected ? 'undirected' : 'directed';
  const nodes = nodeRecords(nodesOf(graph) ?? []);
  const links = linkRecords(graph, nodes);
  const ends = endsOf([...new Set(links.slice(0, 1000).flatMap(Object.keys))]);
  const references = links.flatMap((link, i) =>
    ends.map((end) => {
      // After a simulation, D3 has put the nodes themselves in their links.
      const value = link[end];
      const reference = isObject(value) ? (value.id ?? value.index ?? value.name) : value;
      if (keyOf(reference) === '') throw new DocumentError(`link ${i + 1} has no ${shown(end)}`);
      return reference;
    }),
  );

  const field = idField(nodes, references);
  nodes.forEach((node, position) => {
    const key = field ? keyOf(node[field]) : String(position);
    document.declare(
      key,
      Object.entries(node).filter(([name]) => name !== 'id' || field !== 'id'),
    );
  });
  links.forEach((link, i) => {
    const [src, dst] = [0, 1].map((end) => document.vertex(keyOf(references[2 * i + end])));
    const isStated = (name: string) => /^(un)?directed$/.test(name) && typeof link[name] === 'boolean';
    const attributes = Object.entries(link).filter(([name]) => !ends.includes(name) && !isStated(name));
    document.edge(src, dst, attributes, directionOf(link));
  });
  if (!field && document.undeclared) {
    throw new DocumentError(
      `a link names ${shown(document.undeclared)}, which is no node's id, name or position`,
    );
  }
  document.warnOfUndeclared();
  return document;
}

/** The keys of a link's ends. Those of dagre are `v` and `w`. */
function endsOf(keys: string[]): string[] {
  const named = namedEnds(keys)?.map((end) => keys[end]);
  const first = keys.slice(0, 20);
  const pairs = first.flatMap((a, i) => first.slice(i + 1).map((b) => [a, b]));
  const paired = pairs.find(([a, b]) => namePairing(a, b) !== 'none' || (a === 'v' && b === 'w'));
  return named ?? paired ?? ['source', 'target'];
}

function nodeRecords(nodes: object): JsonObject[] {
  if (!Array.isArray(nodes)) return Object.entries(nodes).map(([id, node]) => ({ ...flattened(node), id }));
  return nodes.map((node) => (isObject(node) ? flattened(node) : { id: node }));
}

function linkRecords(graph: JsonObject, nodes: JsonObject[]): JsonObject[] {
  const record = (link: unknown) =>
    Array.isArray(link)
      ? {
          source: link[0],
          target: link[1],
          ...(isObject(link[2]) ? link[2] : { [isNaN(Number(link[2])) ? 'label' : 'weight']: link[2] }),
        }
      : flattened(link);
  const links = linksOf(graph);
  if (links) return links.map(record);
  // NetworkX's adjacency form has an undirected edge at both of its ends.
  const { adjacency } = graph;
  if (!Array.isArray(adjacency) || adjacency.length !== nodes.length || !adjacency.every(Array.isArray)) {
    throw new DocumentError('"adjacency" must have a list for each node');
  }
  const positions = new Map(nodes.map(({ id }, position) => [keyOf(id), position]));
  return adjacency.flatMap((neighbours, position) =>
    neighbours
      .map(flattened)
      .filter(({ id }) => graph.directed !== false || (positions.get(keyOf(id)) ?? position) >= position)
      .map(({ id, ...attributes }) => ({ ...attributes, source: nodes[position].id, target: id })),
  );
}

/** With the fields that Cytoscape keeps under `data`, and others under `attributes`, `properties` or `metadata`. */
function flattened(value: unknown): JsonObject {
  if (!isObject(value)) return {};
  const name = ['data', 'attributes', 'properties', 'metadata'].find((one) => isObject(value[one]));
  if (!name) return value;
  const { [name]: inner, ...outer } = value;
  return { ...(inner as JsonObject), ...outer };
}

/** The field of the nodes that the links refer to; undefined if they give positions. */
function idField(nodes: JsonObject[], references: unknown[]): string | undefined {
  const fields = ['id', 'key', 'node', 'name', 'label', ...Object.keys(nodes[0] ?? {})].filter((field) =>
    nodes.every((node) => keyOf(node[field]) !== ''),
  );
  const keysOf = (field: string) => new Set(nodes.map((node) => keyOf(node[field])));
  const hasAll = (field: string) => {
    const keys = keysOf(field);
    return (field === 'id' || keys.size === nodes.length) && references.every((one) => keys.has(keyOf(one)));
  };
  const named = fields.filter((field) => /^(id|key|node|name|label)$/.test(field));
  const isPosition = (one: unknown) => (plainInteger(keyOf(one)) ?? -1) >= 0 && Number(one) < nodes.length;
  const arePositions = references.every(isPosition);
  // D3's names may be numbers too, and then its links still give positions.
  const namesCount = !arePositions || !references.some((one) => typeof one === 'number');
  const byName = named.find((field) => (namesCount || /^(id|key|node)$/.test(field)) && hasAll(field));
  if (byName ?? arePositions) return byName;
  const keys = keysOf(named[0]);
  // Some ends may have been left out of the nodes, but not all.
  return (
    fields.find(hasAll) ??
    (nodes.length === 0 || references.some((one) => keys.has(keyOf(one))) ? named[0] : undefined)
  );
}

/** NetworkX's nodes may be tuples. Empty if there is no value. */
function keyOf(id: unknown): string {
  return typeof id === 'object' ? (id === null ? '' : JSON.stringify(id)) : String(id ?? '');
}

function directionOf({ directed, undirected }: JsonObject): Direction | undefined {
  if (directed === false || undirected === true) return 'undirected';
  return directed === true ? 'directed' : undefined;
}
