// The changes that `compute` asks for. They take effect together at the end of the superstep, in the order of the
// Pregel paper: edges removed, vertices removed, vertices added, edges added.
import { JobError } from '../../../shared/errors';
import { idComparator, isDigits, type VertexId } from '../../../shared/ids';
import { ColumnBuilder, concatenated, gather } from '../../../shared/values/column';
import { copyValue } from '../../../shared/values/copy';
import { startOf } from '../../storage/blocks';
import type { EdgeList, Edges } from '../../storage/edges';
import { IdTable, positionsByOwner } from '../../storage/id-table';
import { resizedValues, setValue } from '../../storage/values';
import {
  asId,
  findVertex,
  includes,
  strideFor,
  type VertexIndex,
  type WholeGraph,
} from '../../storage/vertices';
import { during, showId } from '../blame';
import { buildEdges } from '../partition/build';
import type { IndexedPartition } from '../partition/indexed';
import { edgesAmong, keepEdges, listEdges } from '../partition/reshape';
import { askOwners, NOWHERE, withBothEnds } from './by-id';
import { isId } from './new-graph';

/** A graph in mid-run. A removed vertex keeps its index, so no other vertex's changes. */
export type MutatedGraph = WholeGraph & {
  /** 1 for each vertex that this run has removed at some time. */
  removed?: Uint8Array;
};

/** What one partition's vertices have asked for in one superstep. They are known by their indices. */
export class Mutations {
  private readonly removedEdges = new Map<number, Set<VertexId | undefined>>();
  private readonly removedVertices: number[] = [];
  private readonly addedVertices = {
    askers: new ColumnBuilder(),
    ids: new ColumnBuilder(),
    values: new ColumnBuilder(),
  };
  private readonly addedEdges = {
    sources: [] as number[],
    ids: new ColumnBuilder(),
    attrs: new ColumnBuilder(),
  };

  constructor(private partition: IndexedPartition) {}

  removeEdges(vertex: number, dst: VertexId): void {
    if (!isId(dst)) throw new Error(`removeEdges needs the id that the edges lead to, not ${showId(dst)}`);
    const targets = this.removedEdges.get(vertex) ?? new Set();
    this.removedEdges.set(vertex, targets.add(asId(dst, this.partition.index)));
  }

  remove(vertex: number): void {
    this.removedVertices.push(vertex);
  }

  addVertex(vertex: number, id: VertexId, value: unknown): void {
    this.addedVertices.ids.push(this.checkedId('addVertex', id));
    this.addedVertices.askers.push(this.partition.index.ids[vertex]);
    this.addedVertices.values.push(copyValue(value));
  }

  addEdge(vertex: number, dst: VertexId, attr: unknown): void {
    this.addedEdges.ids.push(this.checkedId('addEdge', dst));
    this.addedEdges.sources.push(vertex);
    this.addedEdges.attrs.push(copyValue(attr));
  }

  /** The changed graph, and the vertices here that are new in it. `undefined` if no partition asked for anything. */
  async applyTo(
    graph: MutatedGraph,
    superstep: number,
  ): Promise<{ graph: MutatedGraph; added: number[] } | undefined> {
    const asked = await this.partition.share([
      this.removedEdges.size,
      this.removedVertices.length,
      this.addedVertices.ids.length + this.addedEdges.ids.length,
    ]);
    const [removesEdges, removesVertices, adds] = [0, 1, 2].map((kind) =>
      asked.some((counts) => counts[kind] > 0),
    );
    if (!removesEdges && !removesVertices && !adds) return undefined;
    if (removesEdges) graph = { ...graph, edges: await this.withoutEdges(graph.edges) };
    if (removesVertices) graph = await this.withoutVertices(graph);
    if (!adds) return { graph, added: [] };
    const { stride } = this.partition.index;
    const grown = await this.withVertices(graph);
    return {
      ...grown,
      graph: { ...grown.graph, edges: await this.withEdges(grown.graph, stride, superstep) },
    };
  }

  private checkedId(method: string, written: unknown): VertexId {
    const { idKind } = this.partition.index;
    const id = isId(written) ? asId(written, this.partition.index) : undefined;
    if (id !== undefined && (idKind !== 'digits' || isDigits(id as string))) return id;
    const rule = idKind === 'text' ? 'strings that are not empty' : 'whole numbers';
    throw new Error(`${method} got ${showId(written)}, but this graph's ids are ${rule}`);
  }

  private withoutEdges(edges: Edges): Promise<Edges> {
    const { partition } = this;
    const { ids } = edges.topology;
    return keepEdges(partition, partition.index, edges, (keep, block) => {
      keep.fill(1);
      block.rows.forEach((source, i) => {
        const targets = this.removedEdges.get(source);
        if (!targets) return;
        for (let edge = startOf(block, i); edge < block.ends[i]; edge++)
          if (targets.has(ids[block.neighbors[edge]] as VertexId)) keep[edge] = 0;
      });
    });
  }

  private async withoutVertices(graph: MutatedGraph): Promise<MutatedGraph> {
    const { partition } = this;
    const { present, removed } = flagsOf(graph, graph.values.length);
    for (const vertex of this.removedVertices) [present[vertex], removed[vertex]] = [0, 1];
    const rest = { ...graph, present, removed };
    const choice = await edgesAmong(partition, graph.edges, rest);
    return { ...rest, edges: await keepEdges(partition, partition.index, graph.edges, choice) };
  }

  /** Its edges are not yet those of the new numbering. */
  private async withVertices(graph: MutatedGraph): Promise<{ graph: MutatedGraph; added: number[] }> {
    const { index: before } = this.partition;
    const fresh = new ColumnBuilder();
    const wanted: [vertex: number, value: unknown][] = [];
    for (const [id, value] of await this.firstRequests()) {
      const known = findVertex(before, id);
      if (known >= 0 && includes(graph, known)) continue;
      wanted.push([known >= 0 ? known : before.ids.length + fresh.length, value]);
      if (known < 0) fresh.push(id);
    }
    const ids = fresh.length > 0 ? concatenated([before.ids, fresh.build()]) : before.ids;
    const index: VertexIndex = { ...before, ids, stride: await strideFor(this.partition, ids.length) };
    this.partition = { ...this.partition, index };

    const { present, removed } = flagsOf(graph, ids.length);
    let values = resizedValues(graph.values, ids.length);
    for (const [vertex, value] of wanted) {
      present[vertex] = 1;
      values = setValue(values, vertex, value);
    }
    return { graph: { ...graph, index, values, present, removed }, added: wanted.map(([vertex]) => vertex) };
  }

  /** For each id that this partition owns, the value of the first request by the vertex with the smallest id. */
  private async firstRequests(): Promise<[VertexId, unknown][]> {
    const { partition, addedVertices } = this;
    const columns = [addedVertices.ids, addedVertices.askers, addedVertices.values].map((each) =>
      each.build(),
    );
    const positions = positionsByOwner(columns[0], partition.count);
    const arrived = await partition.swap((owner) =>
      columns.map((column) => gather(column, positions[owner])),
    );
    const compare = idComparator(partition.index.idKind);
    const table = new IdTable();
    const winners: { id: VertexId; asker: VertexId; value: unknown }[] = [];
    for (const [ids, askers, values] of arrived as VertexId[][][]) {
      ids.forEach((id, i) => {
        const at = table.add(id);
        if (!winners[at] || compare(askers[i], winners[at].asker) < 0)
          winners[at] = { id, asker: askers[i], value: values[i] };
      });
    }
    return winners.map(({ id, value }) => [id, value]);
  }

  /** Places all edges anew, since a partition's own vertices must be its first slots. */
  private async withEdges(graph: MutatedGraph, oldStride: number, superstep: number): Promise<Edges> {
    const { partition, addedEdges } = this;
    const { index } = partition;
    const { edges } = graph;
    const numberOf = (vertex: number): number =>
      includes(graph, vertex) ? partition.number * index.stride + vertex : NOWHERE;
    const neighbors = await askOwners(partition, addedEdges.ids.build(), (vertex, id) => {
      if (vertex >= 0 && (includes(graph, vertex) || graph.removed![vertex])) return numberOf(vertex);
      throw new JobError(
        `compute added an edge to ${showId(id)}${during(superstep)}, which is not in the graph: call addVertex too`,
      );
    });
    const attrs = addedEdges.attrs.build();
    const added: EdgeList = {
      rows: Uint32Array.from(addedEdges.sources, numberOf),
      neighbors,
      attrs: (attrs as unknown[]).every((attr) => attr === 1) ? undefined : attrs,
    };
    const numbers = edges.topology.slots.numbers.map(
      (number) => Math.floor(number / oldStride) * index.stride + (number % oldStride),
    );
    function* all(): Generator<EdgeList> {
      yield* listEdges(edges, numbers);
      yield* withBothEnds([added]);
    }
    const built = await buildEdges(partition, index, all(), edges.topology.strategy);
    return { ...built, flipped: edges.flipped, missingWeight: edges.missingWeight };
  }
}

/** Copies, with room for more vertices. */
function flagsOf(graph: MutatedGraph, length: number): { present: Uint8Array; removed: Uint8Array } {
  const [present, removed] = [new Uint8Array(length), new Uint8Array(length)];
  if (graph.present) present.set(graph.present);
  else present.fill(1, 0, graph.values.length);
  if (graph.removed) removed.set(graph.removed);
  return { present, removed };
}
