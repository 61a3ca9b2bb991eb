import type { TripletFields } from '../../shared/api/graph';
import { sidesOf, type Edges } from '../storage/edges';

/** What a callback may do with its edge. It errs towards more, which costs only speed. */
export interface Reads {
  src: boolean;
  dst: boolean;
  attr: boolean;
  /** It may hand the edge on, or call `sendToSrc` or `sendToDst` apart from it. */
  loose: boolean;
}

export const READS_ALL: Reads = { src: true, dst: true, attr: true, loose: true };

const NAME = String.raw`[\p{ID_Start}$_][\p{ID_Continue}$]*`;
/** A destructuring pattern that names each property it takes. */
const PATTERN = String.raw`\{[\p{ID_Continue}$\s,:]*\}`;
const BARE_PARAMETER = new RegExp(String.raw`^(${NAME})\s*=>`, 'u');
const FIRST_PARAMETER = new RegExp(String.raw`^[\p{ID_Continue}$\s*]*\(\s*(${NAME}|${PATTERN})\s*\)`, 'u');

/**
 * Reads it off the callback's source, so that values nobody looks at need not travel. `declared` decides when
 * the source cannot, because the edge is handed on.
 */
export function readsOf(callback: unknown, declared: TripletFields = 'all'): Reads {
  const source = String(callback);
  if (!keepsEdgeToItself(source)) {
    const all = declared === 'all';
    return { src: all || declared === 'src', dst: all || declared === 'dst', attr: true, loose: true };
  }
  return {
    src: /\bsrcAttr\b/.test(source),
    dst: /\bdstAttr\b/.test(source),
    attr: /\battr\b/.test(source),
    loose: /sendTo(Src|Dst)/.test(source.replace(/\.sendTo(Src|Dst)\(/g, '')),
  };
}

/** Whether the callback does nothing with its parameter but take properties by name. */
function keepsEdgeToItself(source: string): boolean {
  if (/\b(arguments|eval)\b|\[native code\]|\\u/.test(source)) return false;
  if (/^\(\s*\)\s*=>/.test(source)) return true;
  const [head, parameter] = BARE_PARAMETER.exec(source) ?? FIRST_PARAMETER.exec(source) ?? [];
  if (head === undefined) return false;
  if (parameter.startsWith('{')) return true;
  const name = String.raw`(?<![\p{ID_Continue}$])${parameter.replaceAll('$', '\\$')}(?![\p{ID_Continue}$])`;
  const byName = String.raw`${name}\??\.(?=${NAME})|(?:const|let|var)\s*${PATTERN}\s*=\s*${name}`;
  const rest = source.slice(head.length).replace(new RegExp(byName, 'gu'), ' ');
  return !new RegExp(name, 'u').test(rest);
}

/** The sides of the matrix whose mirrors need values. */
export function sidesRead(reads: Reads, edges: Edges): number {
  const { src, dst } = sidesOf(edges);
  return (reads.src ? src : 0) | (reads.dst ? dst : 0);
}

const LIGHT_CHARACTERS = 160;

/** Whether a callback is short and seems to send on every edge. A wrong guess costs only speed. */
export function isLight(callback: unknown): boolean {
  const source = String(callback).replace(/\s+/g, ' ');
  return source.length <= LIGHT_CHARACTERS && !/\b(if|for|while|switch)\b|&&|\?/.test(source);
}
