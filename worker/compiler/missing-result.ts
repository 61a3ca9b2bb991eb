// Finds the slip `(id, attr, message) => update(attr, message)`, where it is `update` that lacks its `return`.

import type { AnyNode } from 'acorn';
import { lacksReturn } from './signature';
import { parseCallback, type ParsedCallback } from './source/callback';
import { readProbe } from './source/probes';
import { fixedKey, forEachChild, isFunction } from './source/syntax';

/**
 * Whether a callback may return the result of a captured function that never has one. A function that returns a value
 * on some paths does not count: a search that finds nothing looks the same. Ask once the callback has run, since the
 * variables that it captures may not exist before.
 */
export function passesOnMissingResult(callback: unknown, seen = new Set<unknown>()): boolean {
  const parsed = parseCallback(callback);
  if (!parsed?.hasProbe || seen.has(callback)) return false;
  seen.add(callback);
  const captured = readProbe(callback);
  return resultsOf(parsed)
    .map((result) => result.type === 'CallExpression' && valueOf(result.callee, captured))
    .some((helper) => givesNothing(helper) || passesOnMissingResult(helper, seen));
}

function givesNothing(helper: unknown): boolean {
  const node = parseCallback(helper)?.node;
  return !!node && !node.async && lacksReturn(helper);
}

/** The expressions whose value a function may return as it is. */
function resultsOf({ node: { body }, reassigned }: ParsedCallback): AnyNode[] {
  const returned: AnyNode[] = body.type === 'BlockStatement' ? [] : [body];
  const constants = new Map<string, AnyNode>();
  const visit = (node: AnyNode): void => {
    if (node.type === 'ReturnStatement' && node.argument) returned.push(node.argument);
    if (node.type === 'VariableDeclarator' && node.id.type === 'Identifier' && node.init)
      if (!reassigned.has(node.id.name)) constants.set(node.id.name, node.init);
    if (!isFunction(node)) forEachChild(node, visit);
  };
  visit(body);
  return returned
    .flatMap(branchesOf)
    .flatMap((node) => branchesOf((node.type === 'Identifier' && constants.get(node.name)) || node));
}

function branchesOf(node: AnyNode): AnyNode[] {
  return node.type === 'ConditionalExpression'
    ? [node.consequent, node.alternate].flatMap(branchesOf)
    : [node];
}

/** Of a captured variable or one of its properties. It runs no getter. */
function valueOf(node: AnyNode, captured: unknown): unknown {
  const read = (object: unknown, key?: string): unknown =>
    key && Object.getOwnPropertyDescriptor(Object(object), key)?.value;
  if (node.type === 'Identifier') return read(captured, node.name);
  return node.type === 'MemberExpression' ? read(valueOf(node.object, captured), fixedKey(node)) : undefined;
}
