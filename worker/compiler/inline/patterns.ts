import type { AnyNode, Identifier, MemberExpression } from 'acorn';
import { newObject } from './cells';
import { evaluate, keyOf } from './expressions';
import { entriesOf, getProperty, itemsOf, newArray } from './objects';
import type { Scope } from './scope';
import { isNullish, NOTHING, refuseUse, typeOf, type Value } from './values';

type Give = (target: Identifier | MemberExpression, value: Value) => void;

/** Takes a value apart as the pattern says, and gives each of its targets a part. */
export function destructure(scope: Scope, pattern: AnyNode, value: Value, give: Give): void {
  const { flow } = scope;
  switch (pattern.type) {
    case 'AssignmentPattern':
      if (typeOf(value) === 'undefined') value = evaluate(scope, pattern.right);
      return destructure(scope, pattern.left, value, give);
    case 'ArrayPattern':
      // An earlier target may be an item of the same array, so each is read when its turn comes.
      itemsOf(flow, value);
      return pattern.elements.forEach((element, i) => {
        if (element?.type === 'RestElement') {
          destructure(scope, element.argument, newArray(flow, itemsOf(flow, value).slice(i)), give);
        } else if (element) {
          destructure(scope, element, itemsOf(flow, value)[i] ?? NOTHING, give);
        }
      });
    case 'ObjectPattern': {
      if (isNullish(value)) refuseUse(value, 'takes apart');
      const taken: string[] = [];
      for (const property of pattern.properties) {
        if (property.type === 'RestElement') {
          const rest = entriesOf(flow, value, false).filter(([key]) => !taken.includes(key));
          destructure(scope, property.argument, newObject(flow, false, rest), give);
        } else {
          taken.push(keyOf(scope, property));
          destructure(scope, property.value, getProperty(flow, value, taken.at(-1)!), give);
        }
      }
      return;
    }
    default:
      return give(pattern as Identifier | MemberExpression, value);
  }
}

/** Gives the variables of a declaration, or the parameters of a function, their first values. */
export function declare(scope: Scope, pattern: AnyNode, value: Value, isConstant = false): void {
  destructure(scope, pattern, value, (target, part) =>
    scope.initialize((target as Identifier).name, part, isConstant),
  );
}
