import type {
  AnyNode,
  ArrowFunctionExpression,
  FunctionDeclaration,
  FunctionExpression,
  MemberExpression,
  AssignmentProperty,
  Options,
  Pattern,
  Program,
  Property,
  VariableDeclaration,
} from 'acorn';

export type FunctionNode = ArrowFunctionExpression | FunctionExpression | FunctionDeclaration;

/** `undefined` for text that is not JavaScript. A piece of a file may use what only its surroundings allow. */
export function parse(text: string, options?: Partial<Options>): Program | undefined {
  // A job that reads no callback need not load the parser.
  const acorn = require('acorn') as typeof import('acorn');
  try {
    return acorn.parse(text, {
      ecmaVersion: 'latest',
      allowReturnOutsideFunction: true,
      allowSuperOutsideMethod: true,
      checkPrivateFields: false,
      ...options,
    });
  } catch {
    return undefined;
  }
}

export function isFunction(node: AnyNode): node is FunctionNode {
  const { type } = node;
  return (
    type === 'ArrowFunctionExpression' || type === 'FunctionExpression' || type === 'FunctionDeclaration'
  );
}

/** Leaves out the names of properties and labels, so that every identifier that is visited is a variable. */
export function forEachChild(node: AnyNode, visit: (child: AnyNode) => void): void {
  if (node.type === 'Literal' || node.type === 'MetaProperty') return;
  const fields = node as unknown as Record<string, AnyNode | (AnyNode | null)[] | null>;
  for (const key in fields) {
    const child = fields[key];
    if (typeof child !== 'object' || child === null || key === 'label') continue;
    if ((key === 'key' || key === 'property') && !fields.computed) continue;
    if (Array.isArray(child)) child.forEach((item) => item && visit(item));
    else if (child.type) visit(child);
  }
}

/** Visits a node and all below it, parents first. */
export function walk(
  node: AnyNode,
  visit: (node: AnyNode, parent?: AnyNode) => void,
  parent?: AnyNode,
): void {
  visit(node, parent);
  forEachChild(node, (child) => walk(child, visit, node));
}

/** The name of a property, where the text alone gives it. */
export function fixedKey(node: MemberExpression | Property | AssignmentProperty): string | undefined {
  const key = node.type === 'MemberExpression' ? node.property : node.key;
  if (key.type === 'Literal') return String(key.value);
  return key.type === 'Identifier' && !node.computed ? key.name : undefined;
}

/** The variables and properties that a pattern gives values to. */
export function targetsOf(pattern: Pattern): Pattern[] {
  switch (pattern.type) {
    case 'ObjectPattern':
      return pattern.properties.flatMap((part) => targetsOf(part.type === 'Property' ? part.value : part));
    case 'ArrayPattern':
      return pattern.elements.flatMap((element) => (element ? targetsOf(element) : []));
    case 'AssignmentPattern':
      return targetsOf(pattern.left);
    case 'RestElement':
      return targetsOf(pattern.argument);
    default:
      return [pattern];
  }
}

export function namesIn(pattern: Pattern): string[] {
  return targetsOf(pattern).flatMap((target) => (target.type === 'Identifier' ? [target.name] : []));
}

/** The variables that this node itself declares, whatever their scope. */
export function namesDeclaredBy(node: AnyNode): string[] {
  switch (node.type) {
    case 'VariableDeclarator':
      return namesIn(node.id);
    case 'CatchClause':
      return node.param ? namesIn(node.param) : [];
    case 'ClassDeclaration':
    case 'ClassExpression':
      return node.id ? [node.id.name] : [];
    default:
      return isFunction(node) ? [...(node.id ? [node.id] : []), ...node.params].flatMap(namesIn) : [];
  }
}

/** What `var` declares in a statement, for the whole function around it. */
export function varNames(node: AnyNode): string[] {
  if (node.type === 'VariableDeclaration' && node.kind === 'var') return declaredNames(node);
  const names: string[] = [];
  if (!isFunction(node)) forEachChild(node, (child) => names.push(...varNames(child)));
  return names;
}

/** What these statements declare for their block. */
export function blockNames(statements: AnyNode[]): string[] {
  return statements.flatMap((node) => {
    if (node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration') return node.id!.name;
    return node.type === 'VariableDeclaration' && node.kind !== 'var' ? declaredNames(node) : [];
  });
}

function declaredNames({ declarations }: VariableDeclaration): string[] {
  return declarations.flatMap(({ id }) => namesIn(id));
}
