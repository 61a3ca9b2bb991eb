import { DocumentError } from '../document/document-text';
import { GraphDocument, type Attributes } from '../document/graph-document';
import { isObject, type JsonObject } from '../document/json-value';
import { isColumnWord, namedEnds } from '../table/column-names';
import { shown } from '../text/rows';

// An object with the neighbours of each vertex: {"a": ["b"]}, {"a": [["b", 3]]}, {"a": {"b": 3}} or {"a": {"b": {"weight": 3}}}.

type Neighbour = [id: unknown, attributes?: unknown];

/** A table that is written by columns or by row labels has this form too, but its entries are all of one shape. */
export function isAdjacencyObject(value: unknown): value is JsonObject {
  if (!isObject(value)) return false;
  const holdsRows = (list: unknown) => Array.isArray(list) && typeof list[0] === 'object';
  if ([value.edges, value.links, value.data].some(holdsRows)) return false;
  const [keys, entries] = [Object.keys(value), Object.values(value)];
  const areLists = entries.every(Array.isArray);
  if (keys.length === 0 || !(areLists || entries.every(isObject))) return false;
  const shapeOf = (entry: unknown) =>
    Array.isArray(entry) ? entry.length : String(Object.keys(entry as object));
  const firstShape = shapeOf(entries[0]);
  const isUniform = entries.every((entry) => shapeOf(entry) === firstShape);
  if (isUniform && (!areLists || namedEnds(keys))) return false;
  const isKey = ([id]: Neighbour) => isId(id) && Object.hasOwn(value, id);
  const neighbours = entries.flatMap(neighboursIn);
  if (neighbours.filter(isKey).length > (isUniform ? neighbours.length / 2 : 0)) return true;
  // People and what they bought: no neighbour has an entry.
  const holdsIds = (entry: unknown) => Array.isArray(entry) && entry.every(isId);
  return !isUniform && !keys.some(isColumnWord) && entries.every(holdsIds);
}

export function adjacencyDocument(lists: JsonObject): GraphDocument {
  const document = new GraphDocument();
  for (const [vertex, entry] of Object.entries(lists)) {
    const src = document.vertex(vertex);
    for (const [id, details] of neighboursIn(entry)) {
      if (!isId(id))
        throw new DocumentError(
          `${shown(vertex)} has the neighbour ${shown(JSON.stringify(id))}, which is no id`,
        );
      const dst = document.vertex(String(id));
      for (const attributes of parallelEdges(details)) document.edge(src, dst, attributesOf(attributes));
    }
  }
  return document;
}

function neighboursIn(entry: unknown): Neighbour[] {
  if (!Array.isArray(entry)) return Object.entries(entry as JsonObject);
  return entry.map((item) => (Array.isArray(item) && item.length === 2 ? (item as Neighbour) : [item]));
}

/** NetworkX numbers the edges between two vertices of a multigraph. */
function parallelEdges(details: unknown): unknown[] {
  const edges = isObject(details) && isObject(details[0]) ? Object.values(details) : [];
  return edges.length > 0 && edges.every(isObject) ? edges : [details];
}

function attributesOf(details: unknown): Attributes {
  if (isObject(details)) return Object.entries(details);
  return [[isNaN(Number(details)) ? 'label' : 'weight', details]];
}

function isId(value: unknown): value is string | number {
  return typeof value === 'string' || typeof value === 'number';
}
