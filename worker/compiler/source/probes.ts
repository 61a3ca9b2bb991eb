/*
 * JavaScript has no way to ask a function for the variables that it captures. So a job's functions get a probe
 * when the job is loaded: `(x) => x * k` becomes `(x) => typeof __superstepProbe === "boolean" ? { k } : x * k`.
 * That changes no name, arity or line, makes no closure, and is harmless wherever the global does not exist.
 */

import type { AnyNode, Expression, Statement } from 'acorn';
import { forEachChild, isFunction, namesDeclaredBy, parse, walk, type FunctionNode } from './syntax';

const SWITCH = '__superstepProbe';
const IS_PROBED = `typeof ${SWITCH} === "boolean"`;
/** Nobody writes a callback this long in plain arithmetic. */
const MOST_CHARACTERS = 10_000;

export interface Insertion {
  offset: number;
  text: string;
}

/**
 * What to insert into a script, in order. Each function also gets a comment made of `label` and its offset, so that
 * two that look alike differ in their text.
 */
export function probesFor(script: string, label = ''): Insertion[] {
  const program =
    script.includes(SWITCH) || script.includes(`/*${label}@@`)
      ? undefined
      : parse(script, { preserveParens: true });
  if (!program) return [];
  const insertions: Insertion[] = [];
  walk(program, (node, parent) => {
    if (!isFunction(node) || !mayBeCallback(node, parent!)) return;
    const captured = capturedNames(node);
    const variables = `{ ${captured.join(', ')} }`;
    const probe = node.expression
      ? `${IS_PROBED} ? ${variables} : `
      : `;if (${IS_PROBED}) return ${variables};`;
    insertions.push({
      offset: startOfCode(node),
      text: ` /*${label}@@${node.start}*/${captured.length > 0 ? probe : ''}`,
    });
  });
  return insertions.sort((a, b) => a.offset - b.offset);
}

/** A script that has its probes already stays as it is. */
export function withProbes(script: string, label?: string): string {
  return withInsertions(script, probesFor(script, label));
}

export function withInsertions(script: string, insertions: Insertion[]): string {
  const pieces = insertions.map(
    ({ offset, text }, i) => script.slice(insertions[i - 1]?.offset, offset) + text,
  );
  return pieces.join('') + script.slice(insertions.at(-1)?.offset);
}

function mayBeCallback(node: FunctionNode, parent: AnyNode): boolean {
  if (node.async || node.generator || node.end - node.start > MOST_CHARACTERS) return false;
  const isMember = parent.type === 'MethodDefinition' || parent.type === 'Property';
  if (isMember && parent.kind !== 'method' && parent.kind !== 'init') return false;
  // A computed key in a parameter would run before the probe.
  let runsCode = false;
  for (const parameter of node.params) {
    walk(parameter, (part) => {
      runsCode ||= part.type === 'Property' && part.computed && part.key.type !== 'Identifier';
    });
  }
  return !runsCode;
}

/** A name that is captured in one place and declared in another is left out, and the function is not compiled. */
function capturedNames({ params, body }: FunctionNode): string[] {
  const used = new Set<string>();
  const declared = new Set(['arguments']);
  const visit = (node: AnyNode): void => {
    if (node.type === 'Identifier') return void used.add(node.name);
    for (const name of namesDeclaredBy(node)) declared.add(name);
    forEachChild(node, visit);
  };
  visit({ type: 'ArrowFunctionExpression', params, body } as FunctionNode);
  return [...used].filter((name) => !declared.has(name));
}

/** After "use strict", which counts only while it comes first. */
function startOfCode({ body }: FunctionNode): number {
  if (body.type !== 'BlockStatement') return body.start;
  return body.body.findLast((statement) => 'directive' in statement)?.end ?? body.start + 1;
}

/** Takes the probe out of a parsed function, and says whether it had one. */
export function removeProbe(node: FunctionNode): boolean {
  const { body } = node;
  if (body.type === 'BlockStatement') {
    const { length } = body.body;
    body.body = body.body.filter((statement) => !isProbe(statement));
    return body.body.length < length;
  }
  if (body.type !== 'ConditionalExpression' || !isProbe(body)) return false;
  node.body = body.alternate;
  return true;
}

function isProbe(node: Statement | Expression): boolean {
  if (node.type !== 'IfStatement' && node.type !== 'ConditionalExpression') return false;
  const left = node.test.type === 'BinaryExpression' ? node.test.left : undefined;
  return (
    left?.type === 'UnaryExpression' && left.argument.type === 'Identifier' && left.argument.name === SWITCH
  );
}

/** Fits any parameter's pattern, and leaves no default to be computed. */
const ANYTHING: object = new Proxy(
  {},
  { get: (_, key) => (key === Symbol.iterator ? () => ARGUMENTS.values() : ANYTHING) },
);
const ARGUMENTS: unknown[] = Array(32).fill(ANYTHING);

// V8 looks up a global that exists much faster than one that does not.
Object.defineProperty(globalThis, SWITCH, { value: undefined, writable: true, configurable: true });

/** The variables that a function with a probe captures; `undefined` if one of them does not exist yet. */
export function readProbe(probed: unknown): Record<string, unknown> | undefined {
  const globals = globalThis as Record<string, unknown>;
  globals[SWITCH] = true;
  try {
    return Reflect.apply(probed as () => never, undefined, ARGUMENTS);
  } catch {
    return undefined;
  } finally {
    globals[SWITCH] = undefined;
  }
}
