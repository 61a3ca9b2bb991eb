// What a callback's text says about how it is called, and about what it gives back.

import type { AnyNode } from 'acorn';
import { parseCallback } from './source/callback';
import { forEachChild, isFunction } from './source/syntax';

/** `length` stops counting at a parameter with a default, and at `...`. This does not. */
export function parameterCount(callback: (...args: never[]) => unknown): number {
  return parseCallback(callback)?.node.params.length ?? callback.length;
}

/** Whether some path seems to reach the end of the body, or a bare `return`. */
export function mayEndWithoutReturn(callback: unknown): boolean {
  const body = parseCallback(callback)?.node.body;
  if (body?.type !== 'BlockStatement') return false;
  return mayComplete(body) || contains(body, (node) => node.type === 'ReturnStatement' && !node.argument);
}

/** Whether the body does something, and can end, but has no `return` with a value. A generator needs none. */
export function lacksReturn(callback: unknown): boolean {
  const { body, generator } = parseCallback(callback)?.node ?? {};
  if (generator || body?.type !== 'BlockStatement' || body.body.length === 0) return false;
  return mayComplete(body) && !contains(body, (node) => node.type === 'ReturnStatement' && !!node.argument);
}

function mayComplete(node: AnyNode): boolean {
  const breaks = (): boolean => contains(node, ({ type }) => type === 'BreakStatement');
  switch (node.type) {
    case 'ReturnStatement':
    case 'ThrowStatement':
      return false;
    case 'BlockStatement':
      return node.body.every(mayComplete);
    case 'IfStatement':
      return !node.alternate || mayComplete(node.consequent) || mayComplete(node.alternate);
    case 'TryStatement':
      return mayComplete(node.block) || (!!node.handler && mayComplete(node.handler.body));
    case 'SwitchStatement':
      return (
        node.cases.every(({ test }) => test) || node.cases.at(-1)!.consequent.every(mayComplete) || breaks()
      );
    case 'ForStatement':
    case 'WhileStatement':
      return (!!node.test && !(node.test.type === 'Literal' && node.test.value)) || breaks();
    default:
      return true;
  }
}

/** Does not look into inner functions. */
function contains(node: AnyNode, matches: (node: AnyNode) => boolean): boolean {
  let found = matches(node);
  if (!isFunction(node)) forEachChild(node, (child) => (found ||= contains(child, matches)));
  return found;
}
