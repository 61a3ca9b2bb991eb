import type { Pattern } from 'acorn';
import { removeProbe } from './probes';
import { isFunction, namesIn, parse, walk, type FunctionNode } from './syntax';

export interface ParsedCallback {
  /** As the user wrote it, without probes. */
  readonly node: FunctionNode;
  readonly hasProbe: boolean;
  /** The variables that are given a value anywhere but in their declaration. */
  readonly reassigned: ReadonlySet<string>;
  /** It uses `arguments`, `eval` or `with`, so its names do not show what it does with its parameters. */
  readonly isObscure: boolean;
}

const parsed = new Map<string, ParsedCallback | undefined>();

/** A function's own `toString` could say anything. */
export function sourceOf(callback: unknown): string {
  return typeof callback === 'function' ? Function.prototype.toString.call(callback) : '';
}

/** `undefined` for a function without source: one that is built in, or bound. */
export function parseCallback(callback: unknown): ParsedCallback | undefined {
  const source = sourceOf(callback);
  if (!parsed.has(source)) {
    const node = parseFunction(`(${source})`) ?? parseFunction(`({${source}})`);
    parsed.set(source, node && describe(node));
  }
  return parsed.get(source);
}

/** The text is a function in brackets, or an object with one method. */
function parseFunction(text: string): FunctionNode | undefined {
  const statement = parse(text)?.body[0];
  if (statement?.type !== 'ExpressionStatement') return undefined;
  const { expression } = statement;
  const method = expression.type === 'ObjectExpression' ? expression.properties[0] : undefined;
  const node = method?.type === 'Property' ? method.value : expression;
  return isFunction(node) ? node : undefined;
}

function describe(node: FunctionNode): ParsedCallback {
  const hasProbe = removeProbe(node);
  const targets: Pattern[] = [];
  let isObscure = false;
  walk(node, (part) => {
    if (isFunction(part)) removeProbe(part);
    else if (part.type === 'AssignmentExpression') targets.push(part.left);
    else if (part.type === 'UpdateExpression') targets.push(part.argument as Pattern);
    else if (part.type === 'WithStatement') isObscure = true;
    else if (part.type === 'Identifier') isObscure ||= part.name === 'arguments' || part.name === 'eval';
  });
  return { node, hasProbe, reassigned: new Set(targets.flatMap(namesIn)), isObscure };
}
