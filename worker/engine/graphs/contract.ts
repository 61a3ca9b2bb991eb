import type { MergeMsg } from '../../../shared/api/pregel';
import { InputError, JobError } from '../../../shared/errors';
import { idComparator, type VertexId } from '../../../shared/ids';
import { withValue, type Column } from '../../../shared/values/column';
import { NEIGHBOR, ROW, type EdgeList, type Edges } from '../../storage/edges';
import { flagged, groupByKey } from '../../storage/index-set';
import { rowIndexOf, rowLengths } from '../../storage/row-index';
import { gatherValues, packed, readerOf, unpacked } from '../../storage/values';
import { includes, membersOf, type Vertices, type WholeGraph } from '../../storage/vertices';
import { blame, showId } from '../blame';
import { attrReader } from '../edge-scan';
import { mergerOf, type Merger } from '../merger';
import type { IndexedPartition } from '../partition/indexed';
import { mirrorValues } from '../partition/mirrors';
import { mergeParallelEdges } from '../partition/reshape';
import { showRow, type Pair } from '../tables/keys';
import { ID_RULE, isId, NewGraph } from './new-graph';

export interface Contraction {
  mergeEdges: MergeMsg<unknown>;
  /** Without it, a group has the value of its smallest id. */
  mergeVertices?: MergeMsg<unknown>;
}

/** One vertex for each label. Each partition merges its own edges first, so few travel when the groups are few. */
export async function contracted(
  partition: IndexedPartition,
  [vertices, edges, labels]: [Vertices, Edges, Vertices],
  { mergeEdges, mergeVertices }: Contraction,
  roomBytes: number,
): Promise<WholeGraph> {
  const { ids, idKind } = partition.index;
  const members = membersOf(vertices).filter((vertex) => includes(labels, vertex));
  const [readValue, readLabel] = [readerOf(vertices.values), readerOf(labels.values)];
  // NaN stands for no label.
  let labelled: Column = new Float64Array(ids.length).fill(NaN);
  for (const vertex of members) {
    const label = readLabel(vertex);
    if (!isId(label))
      throw new JobError(
        `contract got the label ${showRow(label)} for ${showId(ids[vertex])}, but ${ID_RULE}`,
      );
    labelled = withValue(labelled, vertex, label);
  }

  const graph = new NewGraph(partition);
  const bySlot = unpacked(
    await mirrorValues(partition, edges.topology, { values: labelled }, ROW | NEIGHBOR),
  );
  const neighborCounts = edges.topology.neighborCounts.get();
  const lengths = rowLengths(edges.topology.blocks, bySlot.length);
  // A mirror that has lost its edges was sent nothing.
  const hasGroup = new Uint8Array(bySlot.length);
  for (let slot = 0; slot < hasGroup.length; slot++) {
    const isSet = slot < ids.length || lengths[slot] + neighborCounts[slot] > 0;
    hasGroup[slot] = Number(isSet && !Number.isNaN(bySlot[slot]));
  }
  const slots = flagged(hasGroup);
  const groups = graph.addIds(unpacked(gatherValues(bySlot, slots)));
  for (const list of edgesBetween(
    edges,
    slots,
    groups,
    mergerOf('mergeEdges', mergeEdges, () => ''),
  ))
    graph.addEdges(edges.flipped ? { ...list, rows: list.neighbors, neighbors: list.rows } : list);

  const compare = idComparator(idKind);
  const lowest = (a: unknown, b: unknown): unknown =>
    compare((a as Pair)[0] as VertexId, (b as Pair)[0] as VertexId) < 0 ? a : b;
  const valueOf = mergeVertices ? readValue : (vertex: number) => [ids[vertex], readValue(vertex)];
  const whole = await graph.finish(
    (take) => members.forEach((vertex) => take([labelled[vertex] as VertexId, valueOf(vertex)])),
    mergeVertices
      ? mergerOf('mergeVertices', mergeVertices, (label) => ` on the group ${showId(label)}`)
      : { own: (value) => value, merge: lowest },
    roomBytes,
  );
  const merged = await mergeParallelEdges(partition, whole.index!, whole.edges, mergeEdges).catch((error) => {
    throw blame(error, 'mergeEdges');
  });
  const values = mergeVertices
    ? whole.values
    : packed(Array.from(unpacked(whole.values), (pair) => (pair as Pair)[1]));
  return { ...whole, values, edges: merged };
}

/** For each group in turn, one edge to each group that its rows have a neighbor in. Each list overwrites the last. */
function* edgesBetween(
  { topology, attrs, missingWeight }: Edges,
  slots: Uint32Array,
  groups: Uint32Array,
  merger: Merger<void>,
): Generator<EdgeList> {
  const groupCount = groups.reduce((most, group) => Math.max(most, group + 1), 0);
  const groupOf = new Int32Array(topology.ids.length).fill(-1);
  slots.forEach((slot, i) => (groupOf[slot] = groups[i]));
  const { order, starts } = groupByKey(groups, groupCount);
  const index = rowIndexOf(topology);
  /** By group: its position in the list, plus one. */
  const listedAt = new Uint32Array(groupCount);
  const neighbors = new Uint32Array(groupCount);
  const totals: unknown[] = [];

  function addRow(slot: number): void {
    const own = index.neighborsOf(slot);
    if (own.length === 0) return;
    const read = attrReader(attrs && index.attrsOf(slot, attrs));
    for (let i = 0; i < own.length; i++) {
      const group = groupOf[own[i]];
      if (group < 0) continue;
      const attr = read(i);
      if (missingWeight && attr !== attr) throw new InputError(missingWeight);
      const at = listedAt[group] - 1;
      if (at >= 0) totals[at] = merger.merge(totals[at], attr);
      else {
        neighbors[totals.length] = group;
        listedAt[group] = totals.push(merger.own(attr));
      }
    }
  }

  for (let group = 0; group < groupCount; group++) {
    for (let at = starts[group]; at < starts[group + 1]; at++) addRow(slots[order[at]]);
    const count = totals.length;
    if (count === 0) continue;
    const isNumeric = totals.every((total) => typeof total === 'number');
    yield {
      rows: new Uint32Array(count).fill(group),
      neighbors: neighbors.subarray(0, count),
      attrs: isNumeric ? new Float64Array(totals) : totals,
    };
    for (let i = 0; i < count; i++) listedAt[neighbors[i]] = 0;
    totals.length = 0;
  }
}
