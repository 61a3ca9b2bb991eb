import { parseCallback } from '../source/callback';
import { namesIn, type FunctionNode } from '../source/syntax';
import { evaluateEach } from './expressions';
import type { Flow } from './flow';
import { BUILT_INS } from './library';
import { borrowed, newArray, toOperand } from './objects';
import { declare } from './patterns';
import { Scope } from './scope';
import { runBody } from './statements';
import { NOTHING, refuse, refuseUse, type Value } from './values';

/** Emits the code that uses a value, on the path that gives it. */
export type Take = (value: Value) => void;

type Call = (args: Value[], take: Take) => void;

/** Helpers that each call the next twice would double the code at every level. */
const MOST_CALLS = 200;

/** How to emit a call. Refuses before the arguments are looked at, since the callee makes the better reason. */
export function functionOf(flow: Flow, callee: Value): Call {
  if (callee.kind === 'closure') return (args, take) => inlineCall(callee.scope, callee.node, args, take);
  if (callee.kind === 'method') {
    return (args, take) => {
      const result = callee.call(args.map((arg) => toOperand(flow.fn, arg)));
      take(result ? borrowed(result, 'it changes a value of the engine') : NOTHING);
    };
  }
  if (callee.kind !== 'captured') refuseUse(callee, 'calls');
  const { name, target } = callee;
  const builtIn = BUILT_INS.get(target);
  if (builtIn) return (args, take) => take(builtIn(flow.fn, args));
  const parsed = target === Math.random ? undefined : parseCallback(target);
  if (!parsed) refuse(`it calls ${name}`);
  if (parsed.isObscure) refuse('it uses arguments, eval or with');
  return (args, take) => inlineCall(new Scope(flow, { callback: target, parsed }), parsed.node, args, take);
}

function inlineCall(outer: Scope, node: FunctionNode, args: Value[], take: Take): void {
  const { flow } = outer;
  if (node.async || node.generator) refuse(`it uses ${node.async ? 'an async function' : 'a generator'}`);
  if (++flow.callCount > MOST_CALLS) refuse('it makes too many calls');
  // Closures from one factory share their text, and may well call each other.
  if (flow.calls.filter((call) => call === node).length > 3) refuse('it calls itself');

  const parameters = node.params.flatMap(namesIn);
  const named = outer.inner([]);
  if (node.type === 'FunctionExpression' && node.id) {
    named.initialize(node.id.name, { kind: 'opaque', reason: 'it calls itself' }, true);
  }
  const scope = named.inner(parameters);
  flow.calls.push(node);
  node.params.forEach((parameter, i) => {
    if (parameter.type === 'RestElement') declare(scope, parameter.argument, newArray(flow, args.slice(i)));
    else declare(scope, parameter, args[i] ?? NOTHING);
  });
  if (node.body.type === 'BlockStatement') runBody(scope, node.body.body, parameters, take);
  else evaluateEach(scope, node.body, take);
  flow.calls.pop();
}
