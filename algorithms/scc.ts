// Strongly connected components: each vertex gets the smallest id among those it reaches and is reached by.
// Method: most graphs have one giant component, which a search both ways from the busiest vertex finds. Among the
// edges that are left, vertices with few edges are bypassed, so a chain or a cycle shrinks by a third in each
// superstep. Tarjan's method finishes the rest in one share, and only a rest too large for that is split by tickets.
// Slota, Rajamanickam and Madduri, "BFS and coloring-based parallel algorithms for strongly connected components", 2014.
import type { EdgeBlock } from '../shared/api/blocks';
import type { Graph } from '../shared/api/graph';
import type { VertexSet } from '../shared/api/sets';
import type { VertexId } from '../shared/ids';
import {
  type AnyShare,
  budgetOfShare,
  checkOptions,
  concat,
  type EdgeList,
  groupBy,
  groupSizes,
  type ParameterTable,
  scramble,
  SIZES,
  type SizesOption,
  smallestIds,
  solveInOneShare,
  strongComponents,
  total,
} from './toolkit';
import { wcc } from './wcc';

// A slot's marks. The core is what the pivot reaches and is reached by.
const AFTER = 1;
const BEFORE = 2;
const CORE = AFTER | BEFORE;

/** The search ends when it has cost this many sweeps of all edges. The part of the core that it has found still helps. */
const MOST_SWEEPS = 8;
/** Bypassing goes on while there are more edges than this, and a superstep leaves at most this part of them. */
const FEW_EDGES = 2 ** 15;
const WORTH_BYPASSING = 0.85;
/** With its copies in an exchange, and the tables of Tarjan's method. */
const BYTES_PER_LISTED_EDGE = 96;

interface State {
  /** Its address, unless the graph is empty. */
  pivot: number[];
  /** By slot: the marks, and 1 once BEFORE has been passed on from there. */
  marks: Uint8Array;
  passedOn: Uint8Array;
  isSearching: boolean;
  sweepBudget: number;
  /** The edges that may still lie in a component, unless they are too many, and how many all shares had last. */
  open: EdgeList | null;
  openCount: number;
  /** For each superstep of bypassing, triples: an own slot, and the addresses of a way in and a way out. */
  bypassed: Uint32Array[];
  /** By own slot, the address of a member of its component. */
  groups: Uint32Array;
  names: ArrayLike<VertexId | null>;
}

export const SCC_PARAMETERS = { sizes: SIZES } satisfies ParameterTable<SizesOption>;

/** The smallest id in each vertex's strongly connected component. */
export function scc<V, E>(graph: Graph<V, E>, options: { sizes: true }): Promise<VertexSet<number>>;
export function scc<V, E>(graph: Graph<V, E>, options?: { sizes?: false }): Promise<Graph<VertexId, E>>;
export function scc<V, E>(
  graph: Graph<V, E>,
  options: SizesOption,
): Promise<Graph<VertexId, E> | VertexSet<number>>;
export async function scc<V, E>(graph: Graph<V, E>, options: SizesOption = {}): Promise<unknown> {
  const { sizes } = checkOptions('scc', SCC_PARAMETERS, options);
  const labelled = await components(graph);
  return sizes ? groupSizes(labelled) : labelled;
}

async function components<V, E>(graph: Graph<V, E>): Promise<Graph<VertexId, E>> {
  if (graph.prefersPregel) return splitByTickets(graph);
  const run = graph.blocks<State, VertexId | null, number, { unfinished: boolean }>({
    aggregators: { unfinished: { initial: false, merge: (a, b) => a || b } },
    prepare: () => budgetOfShare(graph) / BYTES_PER_LISTED_EDGE,
    start,
    steps: [
      search,
      listOpenEdges,
      bypass,
      solveRest,
      undoBypass,
      async function name(share, state) {
        const { groups, marks, open } = state;
        const [core] = await share.fetch(state.pivot, groups);
        for (let slot = 0; slot < groups.length; slot++) if (marks[slot] === CORE) groups[slot] = core;
        const names = await smallestIds(share, groups, graph.compareIds);
        const isNamed = (slot: number) => marks[slot] === CORE && !state.isSearching;
        state.names = open ? names : Array.from(names, (id, slot) => (isNamed(slot) ? id : null));
        share.aggregate('unfinished', !open);
        return 0;
      },
    ],
    finish: (_share, { names }) => names,
  });
  if (!(await run.summary()).aggregated.unfinished) return run as Graph<VertexId, E>;
  const rest = await splitByTickets(run.subgraph({ vpred: (_id, name) => name === null }));
  return run.outerJoinVertices(rest.vertices, (_id, name, other) => name ?? other!);
}

async function start(share: AnyShare): Promise<State> {
  const { addresses, inDegrees, outDegrees, ownCount } = share;
  let best = 0;
  for (let slot = 1; slot < ownCount; slot++)
    if (inDegrees[slot] * outDegrees[slot] > inDegrees[best] * outDegrees[best]) best = slot;
  const own = ownCount > 0 ? [{ address: addresses[best], ways: inDegrees[best] * outDegrees[best] }] : [];
  const candidates = (await share.swap(() => own)).flat().sort((a, b) => b.ways - a.ways);
  const pivot = candidates.slice(0, 1).map(({ address }) => address);
  const marks = new Uint8Array(share.slotCount);
  if (addresses.includes(pivot[0])) marks[addresses.indexOf(pivot[0])] = CORE;
  return {
    pivot,
    marks,
    passedOn: new Uint8Array(share.slotCount),
    isSearching: true,
    sweepBudget: MOST_SWEEPS * share.edgeBlocks().reduce((count, block) => count + block.neighbors.length, 0),
    open: null,
    openCount: Infinity,
    bypassed: [],
    groups: addresses.slice(0, share.ownCount),
    names: [],
  };
}

async function search(share: AnyShare, state: State): Promise<number> {
  const progress = { count: 0, cost: 0 };
  for (const block of share.edgeBlocks()) searchBlock(block, state, progress);
  await share.toOwners(state.marks, (a, b) => a | b);
  await share.toMirrors(state.marks);
  state.isSearching = (await total(share, progress.count)) > 0;
  state.sweepBudget -= progress.cost;
  return state.sweepBudget > 0 ? progress.count : 0;
}

/** AFTER is pulled along in-edges and BEFORE is pushed along them, so neither needs the out-edges. */
function searchBlock(
  { rows, ends, neighbors }: EdgeBlock<unknown>,
  { marks, passedOn }: State,
  progress: { count: number; cost: number },
): void {
  let { count, cost } = progress;
  for (let i = 0, first = 0; i < rows.length; first = ends[i++]) {
    const row = rows[i];
    const end = ends[i];
    if ((marks[row] & AFTER) === 0) {
      let edge = first;
      while (edge < end && (marks[neighbors[edge]] & AFTER) === 0) edge++;
      cost += edge - first;
      if (edge < end) {
        marks[row] |= AFTER;
        count++;
      }
    }
    if ((marks[row] & BEFORE) === 0 || passedOn[row]) continue;
    passedOn[row] = 1;
    for (let edge = first; edge < end; edge++) marks[neighbors[edge]] |= BEFORE;
    count++;
  }
  progress.count = count;
  progress.cost = cost + rows.length;
}

/** A whole core is dropped with its edges. A part of one stays as a single vertex, the pivot. */
async function listOpenEdges(share: AnyShare, state: State, mostEdges: number): Promise<number> {
  const { marks, isSearching } = state;
  const [pivot] = state.pivot;
  const { addresses } = share;
  const lists: Uint32Array[][] = [];
  let count = 0;
  for (const { rows, ends, neighbors } of share.edgeBlocks()) {
    if (count > mostEdges) break;
    const [sources, targets]: number[][] = [[], []];
    for (let i = 0, first = 0; i < rows.length; first = ends[i++]) {
      if (marks[rows[i]] === CORE && !isSearching) continue;
      const target = marks[rows[i]] === CORE ? pivot : addresses[rows[i]];
      for (let edge = first, previous = target; edge < ends[i]; edge++) {
        if (marks[neighbors[edge]] !== marks[rows[i]] && !isSearching) continue;
        const source = marks[neighbors[edge]] === CORE ? pivot : addresses[neighbors[edge]];
        if (source === target || source === previous) continue;
        sources.push((previous = source));
        targets.push(target);
      }
    }
    lists.push([new Uint32Array(sources), new Uint32Array(targets)]);
    count += sources.length;
  }
  const [sources, targets] = [0, 1].map((end) => concat(...lists.map((list) => list[end])));
  if ((await total(share, Number(count > mostEdges))) === 0) state.open = { sources, targets };
  return 0;
}

/**
 * Replaces a vertex by an edge from each way in to each way out, if that adds no edges. So that no two neighbours go
 * at once, it must also draw a higher number than all of them. Each edge that stays is listed by its higher end.
 */
async function bypass(share: AnyShare, state: State): Promise<number> {
  if (!state.open) return 0;
  const { sources, targets } = state.open;
  const count = await total(share, sources.length);
  if (count <= FEW_EDGES || count > WORTH_BYPASSING * state.openCount) return 0;
  state.openCount = count;
  const [inOffsets, allIn] = groupBy(share.ownCount, ...(await share.send(targets, sources)));
  const [outOffsets, allOut] = groupBy(share.ownCount, ...(await share.send(sources, targets)));

  const { addresses, superstep } = share;
  const draw = (address: number) => scramble(address ^ Math.imul(superstep, 0x9e3779b9));
  const [from, to] = [0, 1].map(() => new Uint32Array(allIn.length + allOut.length));
  const triples: number[] = [];
  let kept = 0;
  const keep = (source: number, target: number) => ((from[kept] = source), (to[kept++] = target));
  for (let slot = 0; slot < share.ownCount; slot++) {
    const [address, own, keptBefore] = [addresses[slot], draw(addresses[slot]), kept];
    for (let i = inOffsets[slot]; i < inOffsets[slot + 1]; i++)
      if (draw(allIn[i]) < own) keep(allIn[i], address);
    for (let o = outOffsets[slot]; o < outOffsets[slot + 1]; o++)
      if (draw(allOut[o]) < own) keep(address, allOut[o]);
    const [waysIn, waysOut] = [
      inOffsets[slot + 1] - inOffsets[slot],
      outOffsets[slot + 1] - outOffsets[slot],
    ];
    if (kept - keptBefore < waysIn + waysOut || waysIn * waysOut > waysIn + waysOut) continue;
    kept = keptBefore;
    for (let i = inOffsets[slot]; i < inOffsets[slot + 1]; i++) {
      for (let o = outOffsets[slot]; o < outOffsets[slot + 1]; o++) {
        triples.push(slot, allIn[i], allOut[o]);
        if (allIn[i] !== allOut[o]) keep(allIn[i], allOut[o]);
      }
    }
  }
  state.open = { sources: from.slice(0, kept), targets: to.slice(0, kept) };
  state.bypassed.push(new Uint32Array(triples));
  return kept;
}

async function solveRest(share: AnyShare, state: State, mostEdges: number): Promise<number> {
  if (state.open && (await total(share, state.open.sources.length)) <= mostEdges)
    await solveInOneShare(share, state.open, state.groups, strongComponents);
  else [state.open, state.bypassed] = [null, []];
  return 0;
}

/** A bypassed vertex is in a component if a way in and a way out both are, and otherwise alone. */
async function undoBypass(share: AnyShare, { bypassed, groups }: State): Promise<number> {
  const triples = bypassed.pop() ?? new Uint32Array(0);
  const found = await share.fetch(
    triples.filter((_, i) => i % 3 > 0),
    groups,
  );
  for (let i = 0; 3 * i < triples.length; i++)
    if (found[2 * i] === found[2 * i + 1]) groups[triples[3 * i]] = found[2 * i];
  return bypassed.length;
}

/**
 * Vertices draw tickets, and the lowest spreads forwards and then backwards. A vertex that gets the same one both ways
 * is in that ticket's component, and edges whose ends got different ones lie between components.
 * Fleischer, Hendrickson and Pinar, "On identifying strongly connected components in parallel", 2000.
 */
async function splitByTickets<V, E>(graph: Graph<V, E>): Promise<Graph<VertexId, E>> {
  const tickets = graph.vertices.ordinals().mapValues(scramble);
  let components = graph.outerJoinVertices(tickets, (_id, _attr, ticket) => ticket!);
  let open = components;
  while ((await open.numEdges()) > 0) {
    const lowest = spreadLowest(open).outerJoinVertices(
      spreadLowest(open.reverse()).vertices,
      (_id, before, after) => ({ before, after: after! }),
    );
    const settled = lowest.vertices.filter((_id, { before, after }) => before === after);
    components = components.joinVertices(settled, (_id, _ticket, { before }) => before);
    open = lowest
      .subgraph({
        vpred: (_id, { before, after }) => before !== after,
        epred: ({ srcAttr, dstAttr }) => srcAttr.before === dstAttr.before && srcAttr.after === dstAttr.after,
      })
      .outerJoinVertices(tickets, (_id, _lowest, ticket) => ticket!);
  }
  const named = await wcc(components.subgraph({ epred: (edge) => edge.srcAttr === edge.dstAttr }));
  return graph.outerJoinVertices(named.vertices, (_id, _attr, smallest) => smallest!);
}

function spreadLowest<E>(tickets: Graph<number, E>): Graph<number, E> {
  return tickets.pregel({
    initialMsg: Infinity,
    activeDirection: 'out',
    vprog: (_id, ticket, offer) => Math.min(ticket, offer),
    sendMsg: (edge) => {
      if (edge.srcAttr < edge.dstAttr) edge.sendToDst(edge.srcAttr);
    },
    mergeMsg: Math.min,
  });
}
