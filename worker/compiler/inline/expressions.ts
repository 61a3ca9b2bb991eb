import type {
  AnyNode,
  AssignmentExpression,
  AssignmentProperty,
  BinaryOperator,
  CallExpression,
  LogicalOperator,
  MemberExpression,
  ObjectExpression,
  Property,
  UnaryExpression,
  UpdateExpression,
} from 'acorn';
import { fixedKey } from '../source/syntax';
import { f64, i32 } from '../wasm/instructions';
import { binary, fromInt32, toInt32 } from './arithmetic';
import { functionOf, type Take } from './calls';
import { join, newObject } from './cells';
import type { Exit } from './flow';
import { entriesOf, getProperty, itemsOf, newArray, setProperty } from './objects';
import { destructure } from './patterns';
import type { Scope } from './scope';
import {
  boolean,
  held,
  isNullish,
  isTruthy,
  literal,
  not,
  NOTHING,
  number,
  refuse,
  refuseUse,
  toNumber,
  typeOf,
  type Value,
} from './values';

/** What the links of `a?.b.c` give once `a` is missing. */
const CUT_SHORT: Value = { kind: 'constant', value: undefined };

const SYNTAX_NAMES: Record<string, string> = {
  ThisExpression: 'this',
  TemplateLiteral: 'a template string',
  TryStatement: 'try',
  ForOfStatement: 'for…of',
  ForInStatement: 'for…in',
  LabeledStatement: 'a label',
};

export function refuseSyntax(node: AnyNode): never {
  if (node.type === 'NewExpression')
    refuse(`it makes a new ${'name' in node.callee ? node.callee.name : 'object'}`);
  return refuse(`it uses ${SYNTAX_NAMES[node.type] ?? `syntax that is not compiled (${node.type})`}`);
}

export function evaluate(scope: Scope, node: AnyNode): Value {
  const { flow } = scope;
  switch (node.type) {
    case 'Literal':
      if (node.regex || node.bigint) refuse(`it uses ${node.raw}`);
      if (typeof node.value === 'number') return literal(node.value);
      return { kind: 'constant', value: node.value as string | boolean | null };
    case 'Identifier':
      return scope.read(node.name);
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
      return { kind: 'closure', node, scope };
    case 'ArrayExpression':
      return newArray(flow, evaluateList(scope, node.elements));
    case 'ObjectExpression':
      return evaluateRecord(scope, node);
    case 'MemberExpression': {
      const object = evaluate(scope, node.object);
      return isCutShort(node, object) ? CUT_SHORT : getProperty(flow, object, keyOf(scope, node));
    }
    case 'ChainExpression': {
      const value = evaluate(scope, node.expression);
      return value === CUT_SHORT ? NOTHING : value;
    }
    case 'UnaryExpression':
      return evaluateUnary(scope, node);
    case 'BinaryExpression':
      return binary(flow.fn, node.operator, evaluate(scope, node.left), evaluate(scope, node.right));
    case 'AssignmentExpression':
      return evaluateAssignment(scope, node);
    case 'UpdateExpression':
      return evaluateUpdate(scope, node);
    case 'ConditionalExpression':
    case 'LogicalExpression':
    case 'SequenceExpression':
    case 'CallExpression':
      return join(flow, (take) => evaluateEach(scope, node, take));
    default:
      return refuseSyntax(node);
  }
}

/** Hands over the value on each path by itself, so that the paths need not agree on its shape. */
export function evaluateEach(scope: Scope, node: AnyNode, take: Take): void {
  const { flow } = scope;
  if (!flow.reachable) return;
  switch (node.type) {
    case 'ConditionalExpression':
      return flow.branch(
        (otherwise) => jumpWhen(scope, node.test, false, otherwise),
        () => evaluateEach(scope, node.consequent, take),
        () => evaluateEach(scope, node.alternate, take),
      );
    case 'LogicalExpression': {
      const left = evaluate(scope, node.left);
      return shortCircuit(scope, node.operator, left, take, () => evaluateEach(scope, node.right, take));
    }
    case 'SequenceExpression':
      for (const expression of node.expressions.slice(0, -1)) run(scope, expression);
      return evaluateEach(scope, node.expressions.at(-1)!, take);
    case 'CallExpression':
      return evaluateCall(scope, node, take);
    default: {
      const value = evaluate(scope, node);
      if (flow.reachable) take(value);
    }
  }
}

/** For an expression whose value is not wanted. */
export function run(scope: Scope, node: AnyNode): void {
  evaluateEach(scope, node, () => {});
}

/** Jumps if the expression's truth is `truth`. */
export function jumpWhen(scope: Scope, node: AnyNode, truth: boolean, exit: Exit): void {
  const { flow } = scope;
  if (node.type === 'UnaryExpression' && node.operator === '!')
    return jumpWhen(scope, node.argument, !truth, exit);
  if (node.type === 'LogicalExpression' && node.operator !== '??') {
    const decisive = node.operator === '||';
    return flow.block((end) => {
      jumpWhen(scope, node.left, decisive, decisive === truth ? exit : end);
      jumpWhen(scope, node.right, truth, exit);
    });
  }
  evaluateEach(scope, node, (value) => flow.jump(exit, truth ? isTruthy(value) : not(isTruthy(value))));
}

function shortCircuit(
  { flow }: Scope,
  operator: LogicalOperator,
  left: Value,
  take: Take,
  right: () => void,
): void {
  if (!flow.reachable) return;
  if (operator === '??') return isNullish(left) ? right() : take(left);
  const kept = held(flow.fn, left);
  const decisive = operator === '||';
  flow.branch(
    (decided) => flow.jump(decided, decisive ? isTruthy(kept) : not(isTruthy(kept))),
    right,
    () => take(kept.kind === 'boolean' ? boolean(decisive) : kept),
  );
}

function isCutShort(link: MemberExpression | CallExpression, base: Value): boolean {
  return base === CUT_SHORT || (link.optional && isNullish(base));
}

function evaluateCall(scope: Scope, node: CallExpression, take: Take): void {
  const callee = evaluate(scope, node.callee);
  if (isCutShort(node, callee)) return take(CUT_SHORT);
  const call = functionOf(scope.flow, callee);
  const args = evaluateList(scope, node.arguments);
  if (scope.flow.reachable) call(args, take);
}

function evaluateList(scope: Scope, nodes: (AnyNode | null)[]): Value[] {
  return nodes.flatMap((node) => {
    if (!node) refuse('it leaves a hole in an array');
    return node.type === 'SpreadElement'
      ? itemsOf(scope.flow, evaluate(scope, node.argument))
      : evaluate(scope, node);
  });
}

function evaluateRecord(scope: Scope, { properties }: ObjectExpression): Value {
  const entries = properties.flatMap((property): [string, Value][] => {
    if (property.type === 'SpreadElement')
      return entriesOf(scope.flow, evaluate(scope, property.argument), false);
    if (property.kind !== 'init') refuse('it defines a getter or a setter');
    return [[keyOf(scope, property), evaluate(scope, property.value)]];
  });
  if (entries.some(([key]) => key === '__proto__')) refuse('it sets a prototype');
  // A real object puts the keys in JavaScript's order, in which whole numbers come first.
  return newObject(scope.flow, false, Object.entries(Object.fromEntries(entries)));
}

export function keyOf(scope: Scope, node: MemberExpression | Property | AssignmentProperty): string {
  const fixed = fixedKey(node);
  if (fixed !== undefined) return fixed;
  const key = evaluate(scope, node.type === 'MemberExpression' ? node.property : node.key);
  if (key.kind === 'constant') return String(key.value);
  if (key.kind === 'number' && key.literal !== undefined) return String(key.literal);
  return refuseUse(key, 'looks up a property by');
}

function evaluateUnary(scope: Scope, { operator, argument }: UnaryExpression): Value {
  if (operator === 'delete') refuse('it deletes a property');
  const { fn } = scope.flow;
  const value = evaluate(scope, argument);
  switch (operator) {
    case 'void':
      return NOTHING;
    case 'typeof':
      return { kind: 'constant', value: typeOf(value) };
    case '!':
      return boolean(not(isTruthy(value)));
    case '+':
      return toNumber(value);
    case '~':
      return fromInt32(fn, i32.xor(toInt32(fn, toNumber(value)), -1));
    case '-': {
      const operand = toNumber(value);
      return operand.literal === undefined ? number(f64.neg(operand.value)) : literal(-operand.literal);
    }
  }
}

/** A variable or a property, whose object and key have been computed. */
export function referenceTo(scope: Scope, node: AnyNode): { read(): Value; write(value: Value): void } {
  if (node.type === 'Identifier') {
    return { read: () => scope.read(node.name), write: (value) => scope.assign(node.name, value) };
  }
  if (node.type !== 'MemberExpression') {
    const write = (value: Value): void =>
      destructure(scope, node, value, (target, part) => referenceTo(scope, target).write(part));
    return {
      read: () => refuseSyntax(node),
      write: node.type.endsWith('Pattern') ? write : refuseSyntax(node),
    };
  }
  const [object, key] = [evaluate(scope, node.object), keyOf(scope, node)];
  return {
    read: () => getProperty(scope.flow, object, key),
    write: (value) => setProperty(scope.flow, object, key, value),
  };
}

function evaluateAssignment(scope: Scope, node: AssignmentExpression): Value {
  const { flow } = scope;
  const reference = referenceTo(scope, node.left);
  const assign = (value: Value): Value => {
    const kept = held(flow.fn, value);
    reference.write(kept);
    return kept;
  };
  const operator = node.operator.slice(0, -1);
  if (operator === '') return assign(evaluate(scope, node.right));
  if (operator === '&&' || operator === '||' || operator === '??') {
    return join(flow, (take) =>
      shortCircuit(scope, operator, reference.read(), take, () =>
        evaluateEach(scope, node.right, (value) => take(assign(value))),
      ),
    );
  }
  return assign(binary(flow.fn, operator as BinaryOperator, reference.read(), evaluate(scope, node.right)));
}

function evaluateUpdate(scope: Scope, { argument, operator, prefix }: UpdateExpression): Value {
  const reference = referenceTo(scope, argument);
  const before = toNumber(reference.read());
  const after = number(f64.add(before.value, operator === '++' ? 1 : -1));
  reference.write(after);
  return prefix ? after : before;
}
