// Every vertex and edge with its attributes, as rows that the command can stream into a graph file.
import { holdsBothDirections } from '../../../algorithms/toolkit';
import type { Table } from '../../../shared/api/table';
import type { VertexId } from '../../../shared/ids';
import { JobError } from '../../../shared/errors';
import { fieldType, kindOf } from '../../../shared/results/shape';
import type { Attributes, AttributeTypes, GraphRow } from '../../../shared/views/views';
import { isRecord } from '../output/survey';
import type { Pair, Subject } from './subject';

type EdgeRow = [src: VertexId, dst: VertexId, attributes: Attributes];

const MOST_ATTRIBUTES = 1000;

export async function wholeGraph({ graph, values, pairs }: Subject): Promise<Table<GraphRow>> {
  const directed = !(await holdsBothDirections(graph));
  const { compareIds } = graph;
  const isWeighted = (await graph.edges.filter(({ attr }) => attr !== 1).count()) > 0;
  let edges = graph.edges
    .filter(({ srcId, dstId }) => directed || compareIds(srcId, dstId) <= 0)
    .toTable()
    .map(({ srcId, dstId, attr }): EdgeRow => {
      return [srcId, dstId, isWeighted ? fieldsOf(attr, typeof attr === 'number' ? 'weight' : 'attr') : {}];
    });
  if (pairs) {
    const turned = ([src, dst, value]: Pair): Pair =>
      compareIds(src, dst) <= 0 ? [src, dst, value] : [dst, src, value];
    edges = withPairs(edges, directed ? pairs : pairs.map(turned).distinct()).cache();
  }
  const vertices = graph.vertices
    .leftJoin(values, (id, row, value) => merged(withoutId(row, id), withoutId(fieldsOf(value, 'value'), id)))
    .toTable();

  const head = {
    directed,
    vertexTypes: await typesOf(vertices.map(([, attributes]) => attributes)),
    edgeTypes: await typesOf(edges.map(([, , attributes]) => attributes)),
  };
  return graph
    .parallelize<GraphRow>([[0, head]])
    .union(vertices.map((row): GraphRow => [1, ...row]))
    .union(edges.map((row): GraphRow => [2, ...row]));
}

/** Puts each pair's value on its edge. A pair that has no edge of its own is added, and says so. */
function withPairs(edges: Table<EdgeRow>, pairs: Table<Pair>): Table<EdgeRow> {
  type Keyed = [ends: [VertexId, VertexId], { edge?: Attributes; value?: unknown }];
  return edges
    .map(([src, dst, edge]): Keyed => [[src, dst], { edge }])
    .union(pairs.map(([src, dst, value]): Keyed => [[src, dst], { value }]))
    .groupByKey()
    .flatMap(([[src, dst], members]) => {
      const free = members.flatMap(({ edge }) => (edge ? [edge] : []));
      const isOnlyEdge = free.length === 1;
      const marked = members
        .filter(({ edge }) => !edge)
        .map(({ value }) => {
          // Among parallel edges, only the weight can tell which one is meant.
          const position = free.findIndex(({ weight = 1 }) => isOnlyEdge || weight === value);
          const edge = position < 0 ? { added: true } : free.splice(position, 1)[0];
          return merged(edge, { ...fieldsOf(value, 'value'), in_result: true });
        });
      const others = free.map((edge) => merged(edge, { in_result: false }));
      return [...marked, ...others].map((attributes): EdgeRow => [src, dst, attributes]);
    });
}

function fieldsOf(value: unknown, name: string): Attributes {
  if (isRecord(value)) return value;
  return value === undefined ? {} : { [name]: value };
}

function withoutId(row: unknown, id: VertexId): Attributes {
  const fields = Object.entries(row ?? {});
  return Object.fromEntries(fields.filter(([name, value]) => name !== 'id' || String(value) !== String(id)));
}

/** The result keeps its names, and an input's field that it would hide gets another. */
function merged(input: Attributes, result: Attributes): Attributes {
  const freeName = (name: string): string =>
    Object.hasOwn(input, name) || Object.hasOwn(result, name) ? freeName(`input_${name}`) : name;
  const kept = Object.entries(input).map(([name, value]) => [
    Object.hasOwn(result, name) ? freeName(name) : name,
    value,
  ]);
  return { ...Object.fromEntries(kept), ...result };
}

async function typesOf(rows: Table<Attributes>): Promise<AttributeTypes> {
  const kinds = await rows
    .flatMap((row) => Object.entries(row).map(([name, value]) => [name, kindOf(value)] as const))
    .reduceByKey((a, b) => a | b)
    .take(MOST_ATTRIBUTES + 1);
  if (kinds.length > MOST_ATTRIBUTES) {
    throw new JobError(
      `the records have more than ${MOST_ATTRIBUTES} different fields, and each would be an attribute: ` +
        'keep such data in a Map, or inside one field',
    );
  }
  return kinds.map(([name, found]) => [name, fieldType(found)]);
}
