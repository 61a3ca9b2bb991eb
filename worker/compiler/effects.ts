/*
 * What a callback may do to objects, so that the engine can leave out copies that are sure to be needless. Every
 * expression gets the set of places that its object may come from. The order of statements is ignored, and all
 * objects that the callback makes count as one. Whatever is not understood may do anything.
 */

import type { AnyNode, CallExpression, NewExpression } from 'acorn';
import { parseCallback, type ParsedCallback } from './source/callback';
import { readProbe } from './source/probes';
import {
  blockNames,
  fixedKey,
  forEachChild,
  isFunction,
  namesIn,
  varNames,
  type FunctionNode,
} from './source/syntax';

export interface Effects {
  /** It may change an object that it is given, or keep it where it can be changed later. */
  mayChange: boolean;
  /** Its result, or an argument that it changes, may hold an object from outside the call. */
  mayShareCaptured: boolean;
}

const ANY_EFFECTS: Effects = { mayChange: true, mayShareCaptured: true };

/** A set of the bits below. A primitive has none. */
type Origins = number;
const [GIVEN, CAPTURED, MADE] = [1, 2, 4];
const ANYWHERE = GIVEN | CAPTURED | MADE;

const words = (text: string): Set<string> => new Set(text.split(/\s+/));

/** Methods of the built-in kinds of values, and of the edge and the context, by what they do. */
const GIVE_PRIMITIVE =
  words(`has includes indexOf lastIndexOf join toString toFixed startsWith endsWith charCodeAt
  localeCompare toLowerCase toUpperCase trim getTime sendToSrc sendToDst sendTo sendToNeighbors voteToHalt aggregate`);
const GIVE_MEMBER = words('get at find findLast reduce');
const GIVE_NEW = words(`keys values entries slice concat split flat toReversed with
  map flatMap filter toSorted forEach some every findIndex`);
const CHANGE_RECEIVER = words('set add delete clear push pop shift unshift splice sort reverse fill');
const TAKE_FUNCTION = words(
  'find findLast reduce map flatMap filter toSorted forEach some every findIndex sort',
);

/** Global functions that only read their arguments. */
const PRIMITIVE_GLOBALS =
  /^(Math\.\w+|Number(\.\w+)?|String|Boolean|BigInt|isNaN|isFinite|Array\.isArray|Object\.(is|hasOwn))$/;
const MAKING_GLOBALS = /^(Map|Set|Error|(\w+\d\d?)?Array|Object\.(keys|values|entries|fromEntries))$/;
const CONSTANTS = words('undefined Infinity NaN');

const analyses = new WeakMap<ParsedCallback, Analysis>();

export function effectsOf(callback: unknown): Effects {
  const parsed = parseCallback(callback);
  if (!parsed || parsed.isObscure) return ANY_EFFECTS;
  if (!analyses.has(parsed)) analyses.set(parsed, new Analysis(parsed.node));
  const { globals, mayChange, mayShareCaptured } = analyses.get(parsed)!;
  const captured = globals.size > 0 && parsed.hasProbe ? readProbe(callback) : undefined;
  const isGlobal = (name: string): boolean =>
    !!captured && Object.is(captured[name], Reflect.get(globalThis, name));
  return [...globals].every(isGlobal) ? { mayChange, mayShareCaptured } : ANY_EFFECTS;
}

class Analysis implements Effects {
  mayChange = false;
  readonly mayShareCaptured: boolean;
  /** The names that were taken for JavaScript's own. */
  readonly globals = new Set<string>();
  /** Variables of one name count as one. */
  private readonly variables = new Map<string, Origins>();
  /** What has been put into objects, or returned by inner functions. */
  private stored: Origins = 0;
  private returned: Origins = 0;
  private declared: string[] = [];
  private depth = 0;

  constructor(root: FunctionNode) {
    const state = (): string => [this.mayChange, this.stored, ...this.variables.values()].join();
    for (let before; before !== state();) {
      before = state();
      this.visitFunction(root, GIVEN);
    }
    const shared = this.reach(this.returned) | (this.mayChange ? this.stored : 0);
    this.mayShareCaptured = (shared & CAPTURED) !== 0;
  }

  private visit(node: AnyNode): Origins {
    if (isFunction(node)) {
      if (node.id) this.variables.set(node.id.name, ANYWHERE);
      return this.visitFunction(node, ANYWHERE);
    }
    switch (node.type) {
      case 'Identifier':
        if (this.declared.includes(node.name)) return this.variables.get(node.name) ?? 0;
        if (!CONSTANTS.has(node.name)) return CAPTURED;
        this.globals.add(node.name);
        return 0;
      case 'MemberExpression':
        if (node.computed) this.visit(node.property);
        return this.property(node, this.members(this.visit(node.object)));
      case 'SpreadElement':
        return this.members(this.visit(node.argument));
      case 'ArrayExpression':
      case 'ObjectExpression':
        return this.make(this.visitChildren(node));
      case 'ConditionalExpression':
        this.visit(node.test);
        return this.visit(node.consequent) | this.visit(node.alternate);
      case 'Property':
      case 'LogicalExpression':
      case 'SequenceExpression':
      case 'ChainExpression':
        return this.visitChildren(node);
      case 'CallExpression':
      case 'NewExpression':
        return this.visitCall(node);
      case 'AssignmentExpression': {
        const value = this.visit(node.right);
        const isArithmetic = !['=', '&&=', '||=', '??='].includes(node.operator);
        this.assign(node.left, isArithmetic ? 0 : value);
        return isArithmetic ? 0 : node.operator === '=' ? value : value | this.visit(node.left);
      }
      case 'UpdateExpression':
      case 'UnaryExpression':
        if (node.type === 'UpdateExpression' || node.operator === 'delete') this.assign(node.argument, 0);
        else this.visit(node.argument);
        return 0;
      case 'VariableDeclarator':
        this.assign(node.id, node.init ? this.visit(node.init) : 0);
        return 0;
      case 'ReturnStatement':
        return this.give(this.visitChildren(node));
      case 'YieldExpression':
        this.give(this.reach(this.visitChildren(node)));
        return ANYWHERE;
      case 'BlockStatement':
        return this.within(blockNames(node.body), () => this.visitChildren(node));
      case 'ForStatement':
        return this.within(blockNames(node.init ? [node.init] : []), () => this.visitChildren(node));
      case 'ForOfStatement':
      case 'ForInStatement':
        return this.within(blockNames([node.left]), () => {
          const target = node.left.type === 'VariableDeclaration' ? node.left.declarations[0].id : node.left;
          this.assign(target, this.members(this.visit(node.right)));
          return this.visit(node.body);
        });
      case 'Literal':
      case 'TemplateLiteral':
      case 'TemplateElement':
      case 'BinaryExpression':
      case 'VariableDeclaration':
      case 'ExpressionStatement':
      case 'EmptyStatement':
      case 'IfStatement':
      case 'WhileStatement':
      case 'DoWhileStatement':
      case 'BreakStatement':
      case 'ContinueStatement':
      case 'ThrowStatement':
        this.visitChildren(node);
        return 0;
      default:
        return this.handOn(ANYWHERE);
    }
  }

  private visitChildren(node: AnyNode): Origins {
    let origins = 0;
    forEachChild(node, (child) => (origins |= this.visit(child)));
    return origins;
  }

  private visitFunction({ params, body }: FunctionNode, args: Origins): Origins {
    this.depth++;
    this.within(params.flatMap(namesIn), () => {
      for (const parameter of params) this.assign(parameter, args);
      const result = this.within(varNames(body), () => this.visit(body));
      return body.type === 'BlockStatement' ? 0 : this.give(result);
    });
    this.depth--;
    return MADE;
  }

  private visitCall({ callee, arguments: args }: CallExpression | NewExpression): Origins {
    const values = args.reduce((all, arg) => all | this.visit(arg), 0);
    const method = callee.type === 'MemberExpression' ? (fixedKey(callee) ?? '?') : undefined;
    const base = callee.type === 'MemberExpression' ? callee.object : callee;
    if (base.type === 'Identifier' && !this.declared.includes(base.name)) {
      const name = method ? `${base.name}.${method}` : base.name;
      const makes = MAKING_GLOBALS.test(name) || (name === 'Array.from' && args.slice(1).every(isFunction));
      if (makes || PRIMITIVE_GLOBALS.test(name)) {
        this.globals.add(base.name);
        return makes ? this.make(MADE | this.members(values) | (name === 'Array' ? values : 0)) : 0;
      }
    }
    if (callee.type === 'MemberExpression' && callee.computed) this.visit(callee.property);
    const receiver = this.visit(base);
    // The only functions that a callback is given are the engine's.
    if (!method) return receiver === GIVEN ? 0 : this.handOn(receiver | values);
    const callsUnknown = TAKE_FUNCTION.has(method) && args.length > 0 && !isFunction(args[0]);
    if (receiver & CAPTURED || callsUnknown) return this.handOn(receiver | values);
    if (GIVE_PRIMITIVE.has(method)) return 0;
    if (GIVE_MEMBER.has(method))
      return this.members(receiver) | (method === 'reduce' ? values | this.stored : 0);
    if (GIVE_NEW.has(method)) return this.make(MADE | this.members(receiver) | this.reach(values));
    if (!CHANGE_RECEIVER.has(method)) return this.handOn(receiver | values);
    this.change(receiver, values);
    return receiver | this.members(receiver);
  }

  private assign(target: AnyNode, value: Origins): void {
    switch (target.type) {
      case 'Identifier':
        if (!this.declared.includes(target.name)) return this.change(CAPTURED, value);
        return void this.variables.set(target.name, value | (this.variables.get(target.name) ?? 0));
      case 'MemberExpression':
        if (target.computed) this.visit(target.property);
        return this.change(this.visit(target.object), value);
      case 'ObjectPattern':
      case 'ArrayPattern':
        return forEachChild(target, (part) => this.assign(part, this.members(value)));
      case 'Property':
        if (target.computed) this.visit(target.key);
        return this.assign(target.value, this.property(target, value));
      case 'AssignmentPattern':
        return this.assign(target.left, value | this.visit(target.right));
      case 'RestElement':
        return this.assign(target.argument, this.make(value));
      default:
        this.handOn(ANYWHERE);
    }
  }

  /** A new typed array on a `buffer` is a view, through which the array that it came from can be changed. */
  private property(node: Parameters<typeof fixedKey>[0], origins: Origins): Origins {
    return fixedKey(node) === 'buffer' ? this.handOn(origins) : origins;
  }

  private change(object: Origins, value: Origins): void {
    if (object & GIVEN) this.mayChange = true;
    if (object & CAPTURED && value !== 0) this.handOn(value);
    if (object !== CAPTURED) this.stored |= value;
  }

  /** Unknown code gets these objects, and may change them, keep them and put its own into them. */
  private handOn(value: Origins): Origins {
    const reached = this.reach(value);
    if (reached & GIVEN) this.mayChange = true;
    if (reached & (GIVEN | MADE)) this.stored |= reached | CAPTURED;
    return reached | CAPTURED;
  }

  private give(value: Origins): Origins {
    if (this.depth === 1) this.returned |= value;
    else this.stored |= value;
    return 0;
  }

  private make(members: Origins): Origins {
    this.stored |= members;
    return MADE;
  }

  private members(object: Origins): Origins {
    const holdsStored = object & MADE || (object & GIVEN && this.mayChange);
    return (object & ~MADE) | (holdsStored ? this.stored : 0);
  }

  private reach(object: Origins): Origins {
    return object | this.members(object);
  }

  private within(names: string[], visit: () => Origins): Origins {
    const outer = this.declared;
    this.declared = [...outer, ...names];
    const origins = visit();
    this.declared = outer;
    return origins;
  }
}
