import type { EdgeDirection } from '../../shared/api/pregel';
import { Take } from '../compiler/loops/filter';
import type { EdgeWindow } from '../compiler/loops/window';
import { countEdges, type SelectedEdges } from '../storage/blocks';
import { NEIGHBOR, ROW, sidesOf, type Edges } from '../storage/edges';
import { EdgeWalk } from './edge-walk';

/** Walking to an edge costs about as much as passing over this many in the filter. */
const WALK_COST = 64;

/** It may reuse one selection's arrays for the next. */
export type Selections = () => Iterable<SelectedEdges>;

export function everyEdge({ topology, attrs }: Edges): Selections {
  return function* () {
    for (const [number, block] of topology.blocks.entries())
      yield { rows: block.get(), attrs: attrs?.[number] };
  };
}

/**
 * Finds the edges that a direction selects: by filtering all of them, or when they are few by walking to them.
 * Both keep the blocks' order, so the choice changes no bit of the answer.
 */
export class ActiveEdges {
  /** The sides of an edge at which being active counts. */
  readonly sides: number;
  private readonly edgeCount: number;
  private readonly whenActive: Take;
  private readonly whenIdle: Take;
  /** 1 for each active slot. They are also the first `count` of `slots`. */
  private readonly flags: Uint8Array;
  private readonly slots: Uint32Array;
  private count = 0;
  private walk?: EdgeWalk;

  /** Without a window it can only walk. */
  constructor(
    private readonly edges: Edges,
    direction: EdgeDirection,
    private readonly window: EdgeWindow | undefined,
  ) {
    const { src, dst } = sidesOf(edges);
    const { blocks, ids } = edges.topology;
    this.edgeCount = countEdges(blocks);
    this.flags = window?.activeFlags() ?? new Uint8Array(ids.length);
    this.slots = new Uint32Array(ids.length);
    this.sides = { out: src, in: dst, either: src | dst, both: src | dst }[direction];
    [this.whenActive, this.whenIdle] = takes(this.sides, direction);
  }

  clear(): void {
    const { flags, slots, count } = this;
    if (count * 64 > flags.length) flags.fill(0);
    else for (let i = 0; i < count; i++) flags[slots[i]] = 0;
    this.count = 0;
  }

  /** They must not be active yet. */
  activate(slots: Uint32Array): void {
    const { flags } = this;
    for (let i = 0; i < slots.length; i++) flags[slots[i]] = 1;
    this.slots.set(slots, this.count);
    this.count += slots.length;
  }

  select(): Selections {
    const { edges, window, flags, whenActive, whenIdle } = this;
    const slots = this.slots.subarray(0, this.count);
    if (slots.length === 0) return () => [];
    if (slots.length === flags.length) return everyEdge(edges);
    const walk = (this.walk ??= new EdgeWalk(edges, flags, whenActive, whenIdle));
    if (window && !walk.isWorthIt(slots, this.edgeCount / WALK_COST)) return () => this.filtered(window);
    return () => walk.from(slots);
  }

  private *filtered(window: EdgeWindow): Generator<SelectedEdges> {
    for (const block of everyEdge(this.edges)()) {
      const selected = window.filter(block, this.whenActive, this.whenIdle);
      if (selected) yield selected;
    }
  }
}

/** What to take of an active row, and of an idle one. */
function takes(sides: number, direction: EdgeDirection): [Take, Take] {
  if (sides === ROW) return [Take.all, Take.none];
  if (sides === NEIGHBOR) return [Take.some, Take.some];
  return direction === 'either' ? [Take.all, Take.some] : [Take.some, Take.none];
}
