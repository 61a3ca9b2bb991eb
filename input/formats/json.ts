import { messageOf } from '../../shared/errors';
import { documentEdges, rangeOf } from '../document/document-file';
import { DocumentError, TOO_DEEP, lineAt, reported, wholeText } from '../document/document-text';
import { checkCellCount, checkNameCount } from '../document/graph-document';
import { isObject, parseJson, type JsonObject } from '../document/json-value';
import { pythonAsJson, startsAsPython } from '../document/python-literal';
import { namedEnds } from '../table/column-names';
import { SAMPLE_ROWS, typedEdges, typedVertices, type TypedTable } from '../table/typed-table';
import { shown } from '../text/rows';
import type { TextFile } from '../text/text-file';
import type { Reader, Source } from './format';
import { adjacencyDocument, isAdjacencyObject } from './json-adjacency';
import { afterComments } from './marks';
import { nodeLinkDocument, nodeLinkPart } from './node-link';

/** One JSON document: a graph of nodes and links, lists of neighbours, or a table. */
export const reader: Reader = {
  edges: (source, options, firstPart) =>
    withJson(source, (value, text) => {
      const graph = nodeLinkPart(value);
      if (graph) return documentEdges('node-link JSON', source, options, () => nodeLinkDocument(graph));
      if (isAdjacencyObject(value))
        return documentEdges('JSON lists of neighbours', source, options, () => adjacencyDocument(value));
      const table = tableOf(text, value, ['edges', 'links'], options.header);
      return table && typedEdges(table, options, firstPart);
    }),
  vertices: (source, _, edges) =>
    withJson(source, (value, text) => {
      const table = tableOf(text, value, ['nodes', 'vertices']);
      return table && typedVertices(table, edges);
    }),
};

async function withJson<T>(source: Source, open: (value: unknown, text: TextFile) => T): Promise<Awaited<T>> {
  const text = await source.text();
  try {
    return await open(parsed(withoutHeading(await wholeText(text))), text);
  } catch (error) {
    throw reported(text.file.name, error);
  }
}

/** Comments above the JSON are left out, but their lines still count. */
function withoutHeading(text: string): string {
  const json = afterComments(text);
  return text.slice(0, text.length - json.length).replace(/./g, '') + json;
}

function parsed(json: string): unknown {
  try {
    // Refused before the parser builds millions of levels.
    if (/^\s*([[(]\s*){101}/.test(json)) throw new Error(TOO_DEEP);
    return parseJsonOrPython(json);
  } catch (error) {
    const message = messageOf(error);
    if (message === TOO_DEEP) throw new DocumentError(message);
    const position = /at position (\d+)/.exec(message)?.[1];
    const isCut = /end of JSON/.test(message) || Number(position) >= json.trimEnd().length;
    const fault = isCut
      ? 'it ends too early, and may be truncated'
      : message
          .replace(/ in JSON at.*| is not valid JSON$/s, '')
          .replace(/\s+/g, ' ')
          .slice(0, 100);
    throw new DocumentError(
      `the file is not valid JSON (${fault})`,
      position ? lineAt(json, Number(position)) : undefined,
    );
  }
}

function parseJsonOrPython(text: string): unknown {
  try {
    return parseJson(text);
  } catch (error) {
    if (!startsAsPython(text)) throw error;
    return parseJson(pythonAsJson(text));
  }
}

/** Undefined if it has no rows. */
function tableOf(
  text: TextFile,
  value: unknown,
  keys: string[],
  hasHeader?: boolean,
): TypedTable | undefined {
  let rows = rowsOf(value, keys);
  let names = isObject(value) && isList(value.columns, 'string') ? (value.columns as string[]) : undefined;
  const [first] = rows;
  if (!names && isList(first, 'string') && (hasHeader ?? namedEnds(first as string[]))) {
    [names, rows] = [first as string[], rows.slice(1)];
  }
  if (rows.length === 0) return undefined;
  const areRecords = isObject(rows[0]);
  if (areRecords) names = [...new Set(rows.filter(isObject).flatMap(Object.keys))];
  checkNameCount(names?.length ?? 0);
  const isRow = (row: unknown) => (areRecords ? isObject(row) : Array.isArray(row));
  const cellOf = (row: unknown, column: number) =>
    areRecords
      ? Object.hasOwn(row as JsonObject, names![column])
        ? (row as JsonObject)[names![column]]
        : undefined
      : (row as unknown[])[column];
  const cellsOf = (row: unknown) => names?.map((_, column) => cellOf(row, column)) ?? (row as unknown[]);
  const { name } = text.file;
  return {
    fileName: name,
    description: `JSON, ${text.description}`,
    names,
    sample: rows.slice(0, SAMPLE_ROWS).filter(isRow).map(cellsOf),
    locate: (row, message) => `${name}, item ${row + 1}: ${message}`,
    async read(columns, slice, _, { add, bad }) {
      const [start, end] = rangeOf(slice, rows.length);
      for (let at = start; at < end; at++) {
        const row = rows[at];
        if (isRow(row))
          add(
            columns.map((column) => cellOf(row, column)),
            at,
            isObject(row) ? row : undefined,
          );
        else
          bad(
            at,
            `${shown(JSON.stringify(row))} is not ${areRecords ? 'an object' : 'a list'}, as the first item is`,
          );
      }
    },
  };
}

/** The document's list of rows: itself, the only one in it, or one made of the rows or columns that pandas writes by key. */
function rowsOf(value: unknown, keys: string[]): unknown[] {
  const isTable = (list: unknown): list is unknown[] => isList(list, 'object');
  if (Array.isArray(value) && (value.length === 0 || isTable(value.slice(0, 1)))) return value;
  if (isObject(value)) {
    const named = keys.map((key) => value[key]).find(Array.isArray);
    const others = Object.entries(value).filter(([key]) => key !== 'nodes' && key !== 'vertices');
    const tables = named ? [named] : others.map(([, list]) => list).filter(isTable);
    if (tables.length === 1) return tables[0];
    const [first] = Object.values(value);
    if (isObject(first) && namedEnds(Object.keys(first))) return Object.values(value);
    const columns = Object.entries(value);
    if (
      namedEnds(Object.keys(value)) &&
      columns.every(([, cells]) => typeof cells === 'object' && cells !== null)
    ) {
      const places = new Set(columns.flatMap(([, cells]) => Object.keys(cells as object)));
      checkCellCount(places.size * columns.length);
      return [...places].map((at) =>
        Object.fromEntries(columns.map(([key, cells]) => [key, (cells as JsonObject)[at]])),
      );
    }
  }
  throw new DocumentError(
    'this JSON is neither a list of rows, as in [{"source": 1, "target": 2}], nor an object with "nodes" and "links", ' +
      'nor lists of neighbours, as in {"a": ["b"], "b": []}',
  );
}

function isList(value: unknown, type: string): boolean {
  return Array.isArray(value) && value.length > 0 && value.every((item) => typeof item === type);
}
