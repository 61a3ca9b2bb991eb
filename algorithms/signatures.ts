// What each built-in takes and gives when a client runs it by name. The catalog accepts no name that is missing here.
import type { VertexId } from '../shared/ids';
import type { BfsOptions } from './bfs';
import type { CdlpOptions } from './cdlp';
import type { BetweennessOptions } from './centrality/betweenness';
import type { ClosenessOptions } from './centrality/closeness';
import type { CommunityOptions } from './communities/communities';
import type { Schedule } from './critical-path';
import type { DegreesOptions } from './degrees';
import type { KHopCountOptions } from './k-hop/k-hop';
import type { LandmarksOptions } from './landmarks';
import type { MaxValueOptions } from './max-value';
import type { PagerankOptions } from './pagerank';
import type { PathOptions, PathStep } from './path';
import type { SimilarOptions } from './similar';
import type { ShortestPath, SsspOptions } from './sssp';
import type { LatentFactors, SvdPlusPlusOptions } from './svd-plus-plus';
import type { SizesOption } from './toolkit/groups';
import type { VertexPair } from './toolkit/ordinals';
import type { NoOptions } from './toolkit/parameters';
import type { WalksOptions } from './walks';
import type { WccOptions } from './wcc';

type ByVertex<Value> = { id: VertexId; value: Value };

/** `Then` if the parameter has the value, and `Else` if not. It is both if the parameter's type leaves that open. */
type If<Params, Name extends string, Value, Then, Else> = Name extends keyof Params
  ? (Value extends Params[Name] ? Then : never) | (Params[Name] extends Value ? never : Else)
  : Else;

type Groups<Params> = ByVertex<If<Params, 'sizes', true, number, VertexId>>;

/** `Params` are those of one call. */
interface Signatures<Params = unknown> {
  sssp: [SsspOptions, ByVertex<If<Params, 'paths', true, ShortestPath, number>>];
  bfs: [BfsOptions, ByVertex<number>];
  pagerank: [PagerankOptions, ByVertex<number>];
  wcc: [WccOptions & SizesOption, Groups<Params>];
  scc: [SizesOption, Groups<Params>];
  'max-value': [MaxValueOptions, ByVertex<number>];
  'k-hop': [
    KHopCountOptions & { output?: 'set' | 'count' },
    ByVertex<If<Params, 'output', 'count', number, If<Params, 'approximate', true, number, VertexId[]>>>,
  ];
  'critical-path': [NoOptions, ByVertex<Schedule>];
  landmarks: [LandmarksOptions, ByVertex<Map<VertexId, number>>];
  cdlp: [CdlpOptions, ByVertex<VertexId>];
  lcc: [NoOptions, ByVertex<number>];
  triangles: [NoOptions, ByVertex<number>];
  'k-core': [NoOptions, ByVertex<number>];
  leiden: [CommunityOptions & SizesOption, Groups<Params>];
  louvain: [CommunityOptions & SizesOption, Groups<Params>];
  betweenness: [BetweennessOptions, ByVertex<number>];
  closeness: [ClosenessOptions, ByVertex<number>];
  similar: [SimilarOptions, VertexPair];
  path: [PathOptions, PathStep];
  'spanning-forest': [NoOptions, VertexPair];
  walks: [WalksOptions, { walk: string }];
  find: [
    { pattern: string; distinct?: boolean; count?: boolean },
    If<Params, 'count', true, { value: number }, Record<string, VertexId>>,
  ];
  degrees: [DegreesOptions, ByVertex<number>];
  'svd++': [SvdPlusPlusOptions, ByVertex<LatentFactors>];
}

export type BuiltinName = keyof Signatures;
export type BuiltinParams<Name extends BuiltinName> = Signatures[Name][0];
export type BuiltinRow<Name extends BuiltinName, Params = unknown> = Signatures<Params>[Name][1];
