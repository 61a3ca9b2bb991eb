import type { AnyNode, ObjectPattern } from 'acorn';
import type { TripletFields } from '../../shared/api/graph';
import { parseCallback } from './source/callback';
import { fixedKey, walk } from './source/syntax';

/** What a callback may do with its edge. It errs towards more, which costs only speed. */
export interface Reads {
  src: boolean;
  dst: boolean;
  attr: boolean;
  /** It may hand the edge on, or call `sendToSrc` or `sendToDst` apart from it. */
  loose: boolean;
}

export const READS_ALL: Reads = { src: true, dst: true, attr: true, loose: true };

const FIELDS = ['srcId', 'dstId', 'srcAttr', 'dstAttr', 'attr'];
const METHODS = ['sendToSrc', 'sendToDst'];

/**
 * Reads it off the callback's source, so that values nobody looks at need not travel. What is `declared` travels in
 * any case; and nothing else does, if the source does not show what it reads.
 */
export function readsOf(callback: unknown, declared?: TripletFields): Reads {
  const declares = (end: TripletFields): boolean => declared === end || declared === 'all';
  const taken = propertiesTaken(callback);
  if (!taken?.every((name) => FIELDS.includes(name) || METHODS.includes(name))) {
    return declared ? { ...READS_ALL, src: declares('src'), dst: declares('dst') } : READS_ALL;
  }
  return {
    src: declares('src') || taken.includes('srcAttr'),
    dst: declares('dst') || taken.includes('dstAttr'),
    attr: taken.includes('attr'),
    loose: taken.some((name) => METHODS.includes(name)),
  };
}

/**
 * The properties that a callback takes from its first parameter, apart from methods that it calls on the spot.
 * `undefined` if it does anything else with the parameter. An inner variable of the same name counts as well.
 */
export function propertiesTaken(callback: unknown): string[] | undefined {
  const parsed = parseCallback(callback);
  if (!parsed || parsed.isObscure) return undefined;
  const [parameter] = parsed.node.params;
  if (!parameter) return [];
  if (parameter.type !== 'Identifier' && parameter.type !== 'ObjectPattern') return undefined;

  const taken = parameter.type === 'ObjectPattern' ? keysOf(parameter) : [];
  const callees = new Set<AnyNode>();
  walk(parsed.node, (node, parent) => {
    if (node.type === 'CallExpression') callees.add(node.callee);
    if (node.type !== 'Identifier' || node === parameter) return;
    if (parameter.type !== 'Identifier' || node.name !== parameter.name) return;
    if (parent?.type === 'MemberExpression' && parent.object === node) {
      const key = fixedKey(parent);
      if (!callees.has(parent) || !METHODS.includes(key!)) taken.push(key);
    } else if (parent?.type === 'VariableDeclarator' && parent.id.type === 'ObjectPattern') {
      taken.push(...keysOf(parent.id));
    } else {
      taken.push(undefined);
    }
  });
  return taken.every((key) => key !== undefined) ? taken : undefined;
}

function keysOf({ properties }: ObjectPattern): (string | undefined)[] {
  return properties.map((property) => (property.type === 'Property' ? fixedKey(property) : undefined));
}
