/*
 * Reads the checkpoints of release 0.1.0, which stored its objects as they were in memory.
 *
 * Such a checkpoint holds every stage that its job could still reach, but perhaps not the input. So all of them
 * become the base of later checkpoints. Nothing is computed again, so the first run to start is the interrupted one.
 */
import type { PartitionStrategy } from '../../../shared/api/graph';
import { copyValue } from '../../../shared/values/copy';
import type { Start } from '../../operators/runtime';
import type { Part, StageParts } from '../../operators/stages';
import { spillableWords } from '../../storage/spillable';
import { SpillableValues } from '../../storage/spillable-values';
import { cutIntoBlocks } from '../../storage/blocks';
import type { Edges, Topology } from '../../storage/edges';
import type { VertexIndex, Vertices as LiveVertices } from '../../storage/vertices';

type Column = Float64Array | unknown[];

interface Manifest {
  runs: number;
  stoppedBy: string;
  /** Blobs of `Answer[]`, oldest first. */
  answers: string[];
  interrupted?: {
    chain: string;
    ended: { superstep: number; activeMessages: number; aggregated: Record<string, unknown> };
  };
  /** `state` is the blob of a `RunState`. */
  partitions: Map<number, { stages: Map<number, StoredPart>; state?: string }>;
}

/** The fields of an index, of vertices or of edges. Each that is an object has a blob, which stages may share. */
interface StoredPart {
  inline: Record<string, unknown>;
  blobs: Record<string, string>;
}

interface Answer {
  chain: string;
  bytes: Uint8Array;
}

interface RunState {
  values: Column;
  letters: { vertices: Uint32Array; messages: Column };
  awake?: Uint32Array;
}

type Index = { ids: Column; idKind: 'number' | 'digits' | 'text'; stride: number };

type Vertices = { values: Column; present?: Uint8Array; summary?: object };

/** `attrs` are in the order of `columns`. */
type MatrixEdges = { topology: Matrix; flipped: boolean; attrs?: Column; missingWeight?: string };

/** The slot `s` has the edges `offsets[s]..offsets[s + 1]`, and `columns` has their other ends. */
interface Matrix {
  offsets: Uint32Array;
  columns: Uint32Array;
  slots: { numbers: Uint32Array; starts: Uint32Array; counts: Uint32Array };
  ids: Column;
  columnCounts: Uint32Array;
  routes: { vertices: Uint32Array; sides: Uint8Array }[];
  rowDegrees: Uint32Array;
  columnDegrees: Uint32Array;
  strategy: PartitionStrategy;
}

type Read = <Content>(name: string) => Promise<Content>;

export async function restoreVersion1(stored: unknown[], held: number[], read: Read): Promise<Start> {
  const manifests = stored as Manifest[];
  const [{ runs, stoppedBy, interrupted }] = manifests;
  const all = new Map(manifests.flatMap(({ partitions }) => [...partitions]));
  const mine = held.map((partition) => all.get(partition)!);

  const stages: StageParts = new Map();
  const reader = new PartReader(read);
  for (const stage of mine[0].stages.keys()) {
    // A task whose garbage collector had found a stage proves that the job cannot reach it.
    if (![...all.values()].every((partition) => partition.stages.has(stage))) continue;
    const parts = [];
    for (const partition of mine) parts.push(await reader.open(partition.stages.get(stage)!));
    stages.set(stage, parts);
  }

  const answers = await Promise.all(manifests.flatMap((manifest) => manifest.answers.map(read<Answer[]>)));
  const states = await Promise.all(mine.flatMap(({ state }) => (state ? [read<RunState>(state)] : [])));
  return {
    stages,
    past: {
      runs,
      stoppedBy,
      answers: answers.flat(),
      beganInPregel: true,
      interrupted: interrupted && { ...interrupted, states },
    },
  };
}

class PartReader {
  /** By blob. */
  private readonly fields = new Map<string, unknown>();

  constructor(private readonly read: Read) {}

  async open({ inline, blobs }: StoredPart): Promise<Part> {
    if (blobs.topology) return this.openEdges(inline as MatrixEdges, blobs);
    const part = { ...inline };
    for (const [name, blob] of Object.entries(blobs)) part[name] = await this.field(blob, (field) => field);
    return blobs.values ? (part as Vertices satisfies LiveVertices) : (part as Index satisfies VertexIndex);
  }

  private async openEdges(
    { flipped, missingWeight }: MatrixEdges,
    blobs: StoredPart['blobs'],
  ): Promise<Edges> {
    const topology = await this.field(blobs.topology, topologyOf);
    const attrs = blobs.attrs
      ? await this.field(blobs.attrs, (all: Column) => byBlock(all, topology))
      : undefined;
    return { topology, flipped, attrs, missingWeight };
  }

  private async field<Old, New>(blob: string, convert: (old: Old) => New): Promise<New> {
    if (!this.fields.has(blob)) this.fields.set(blob, convert(await this.read<Old>(blob)));
    return this.fields.get(blob) as New;
  }
}

/** It copies what it keeps, which would otherwise hold on to the whole blob. */
function topologyOf({ offsets, columns, ...rest }: Matrix): Topology {
  const { slots, ids, routes, strategy, rowDegrees, columnDegrees, columnCounts } = copyValue(rest);
  const blocks = cutIntoBlocks(offsets, columns);
  return {
    blocks,
    slots,
    ids,
    routes,
    strategy,
    rowDegrees,
    neighborDegrees: columnDegrees,
    neighborCounts: spillableWords(columnCounts),
  };
}

function byBlock(attrs: Column, { blocks }: Topology): SpillableValues[] {
  let end = 0;
  return blocks.map(({ edgeCount }) => new SpillableValues(attrs.slice(end, (end += edgeCount))));
}
