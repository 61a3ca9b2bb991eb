// Which properties of a parameter a function can read, also through copies such as `{ ...defaults, ...params }`.

import type { AnyNode, CallExpression, ObjectPattern } from 'acorn';
import { parseCallback } from './source/callback';
import { fixedKey, walk } from './source/syntax';

/** `undefined` unless the text shows them all, as it does not once the object is passed on or a key is computed. */
export function keysRead(callback: unknown, position: number): Set<string> | undefined {
  const parsed = parseCallback(callback);
  if (!parsed || parsed.isObscure) return undefined;
  const parameter = parsed.node.params.at(position);
  const search = new KeySearch(parsed.node);
  return parameter && search.followsInto(parameter) ? search.keys : undefined;
}

/** Each method adds the keys that are read at some place, and says whether nothing else can happen to the object. */
class KeySearch {
  readonly keys = new Set<string>();
  private readonly parents = new Map<AnyNode, AnyNode>();
  private readonly followed = new Set<string>();

  constructor(root: AnyNode) {
    walk(root, (node, parent) => parent && this.parents.set(node, parent));
  }

  followsInto(target: AnyNode): boolean {
    if (target.type === 'AssignmentPattern') return this.followsInto(target.left);
    if (target.type === 'ObjectPattern') return this.followsPattern(target);
    if (target.type !== 'Identifier') return false;
    if (this.followed.has(target.name)) return true;
    this.followed.add(target.name);
    // Scopes are ignored: another variable of the same name can only add keys, or end the search.
    return [...this.parents.keys()]
      .filter((node) => node !== target && node.type === 'Identifier' && node.name === target.name)
      .every((use) => this.followsUse(use));
  }

  private followsPattern({ properties }: ObjectPattern): boolean {
    return properties.every((part) =>
      part.type === 'RestElement' ? this.followsInto(part.argument) : this.adds(fixedKey(part)),
    );
  }

  private followsUse(object: AnyNode): boolean {
    const parent = this.parents.get(object)!;
    const outer = this.parents.get(parent);
    switch (parent.type) {
      case 'MemberExpression':
        // A method gets the object as `this`.
        if (outer?.type === 'CallExpression' && outer.callee === parent) return false;
        return parent.object === object && this.adds(fixedKey(parent));
      case 'VariableDeclarator':
        return parent.init === object && this.followsInto(parent.id);
      case 'SpreadElement':
        return !!outer && isPlainLiteral(outer) && this.followsUse(outer);
      case 'CallExpression':
        return isCopyByAssign(parent) && this.followsUse(parent);
      default:
        return false;
    }
  }

  private adds(key: string | undefined): boolean {
    if (key !== undefined) this.keys.add(key);
    return key !== undefined;
  }
}

/** An object literal without a getter or setter, which could read any key through `this`. */
function isPlainLiteral(node: AnyNode | undefined): boolean {
  return (
    node?.type === 'ObjectExpression' &&
    node.properties.every((part) => part.type === 'SpreadElement' || part.kind === 'init')
  );
}

/** `Object.assign({}, …)` */
function isCopyByAssign({ callee, arguments: [target] }: CallExpression): boolean {
  if (callee.type !== 'MemberExpression' || callee.object.type !== 'Identifier') return false;
  return callee.object.name === 'Object' && fixedKey(callee) === 'assign' && isPlainLiteral(target);
}
