import type {
  DoWhileStatement,
  ForStatement,
  Identifier,
  Statement,
  SwitchStatement,
  VariableDeclaration,
  WhileStatement,
} from 'acorn';
import { blockNames, varNames } from '../source/syntax';
import { binary } from './arithmetic';
import type { Take } from './calls';
import { evaluate, evaluateEach, jumpWhen, referenceTo, refuseSyntax, run } from './expressions';
import type { Exit } from './flow';
import { declare } from './patterns';
import type { Scope } from './scope';
import { held, isTruthy, NOTHING, refuse } from './values';

/** Where `return`, `break` and `continue` lead. */
interface Exits {
  take: Take;
  return: Exit;
  break?: Exit;
  continue?: Exit;
}

/** Runs a function's statements, and hands over what each `return` gives. */
export function runBody(outer: Scope, statements: Statement[], parameters: string[], take: Take): void {
  const functions = statements.filter((statement) => statement.type === 'FunctionDeclaration');
  const variables = statements.flatMap(varNames);
  const names = [...parameters, ...functions.map(({ id }) => id.name)];
  const repeated = variables.find((name) => names.includes(name));
  if (repeated) refuse(`it declares ${repeated} twice`);

  const scope = outer.inner(blockNames(statements));
  for (const name of variables) scope.initialize(name, undefined);
  for (const node of functions) scope.initialize(node.id.name, { kind: 'closure', node, scope });
  scope.flow.block((end) => {
    const rest = statements.filter((statement) => statement.type !== 'FunctionDeclaration');
    for (const statement of rest) execute(scope, statement, { take, return: end });
    if (scope.flow.reachable) take(NOTHING);
  });
}

function execute(scope: Scope, node: Statement, exits: Exits): void {
  const { flow } = scope;
  if (!flow.reachable) return;
  switch (node.type) {
    case 'EmptyStatement':
      return;
    case 'ExpressionStatement':
      return run(scope, node.expression);
    case 'VariableDeclaration':
      return executeDeclaration(scope, node);
    case 'BlockStatement': {
      const inner = scope.inner(blockNames(node.body));
      return node.body.forEach((statement) => execute(inner, statement, exits));
    }
    case 'IfStatement':
      return flow.branch(
        (otherwise) => jumpWhen(scope, node.test, false, otherwise),
        () => execute(scope, node.consequent, exits),
        () => node.alternate && execute(scope, node.alternate, exits),
      );
    case 'ForStatement':
    case 'WhileStatement':
    case 'DoWhileStatement':
      return executeLoop(scope, node, exits);
    case 'SwitchStatement':
      return executeSwitch(scope, node, exits);
    case 'BreakStatement':
      return flow.jump(exits.break!);
    case 'ContinueStatement':
      return flow.jump(exits.continue!);
    case 'ReturnStatement':
      if (node.argument) evaluateEach(scope, node.argument, exits.take);
      else exits.take(NOTHING);
      return flow.jump(exits.return);
    case 'ThrowStatement':
      return flow.bailOut();
    default:
      return refuseSyntax(node);
  }
}

function executeDeclaration(scope: Scope, { kind, declarations }: VariableDeclaration): void {
  if (kind.endsWith('using')) refuse('it uses using');
  for (const { id, init } of declarations) {
    if (kind === 'var') {
      if (init) referenceTo(scope, id).write(evaluate(scope, init));
    } else if (init) {
      declare(scope, id, evaluate(scope, init), kind === 'const');
    } else {
      scope.initialize((id as Identifier).name, undefined);
    }
  }
}

function executeLoop(
  outer: Scope,
  node: ForStatement | WhileStatement | DoWhileStatement,
  exits: Exits,
): void {
  const { flow } = outer;
  const { init, update } = node as Partial<ForStatement>;
  const scope = outer.inner(blockNames(init ? [init] : []));
  if (init?.type === 'VariableDeclaration') executeDeclaration(scope, init);
  else if (init) run(scope, init);
  const testsFirst = node.type !== 'DoWhileStatement';
  flow.block((end) =>
    flow.loop(() => {
      if (node.test && testsFirst) jumpWhen(scope, node.test, false, end);
      flow.block((next) => execute(scope, node.body, { ...exits, break: end, continue: next }));
      if (update) run(scope, update);
      if (node.test && !testsFirst) jumpWhen(scope, node.test, false, end);
    }),
  );
}

/** Each case is the end of a block around all that comes before it, and so falls through to the next. */
function executeSwitch(scope: Scope, { discriminant, cases }: SwitchStatement, exits: Exits): void {
  const { flow } = scope;
  const [declared] = blockNames(cases.flatMap(({ consequent }) => consequent));
  if (declared) refuse(`it declares ${declared} in a case without braces`);
  const value = held(flow.fn, evaluate(scope, discriminant));
  flow.block((end) => {
    const starts: Exit[] = [];
    const dispatch = (): void => {
      cases.forEach(({ test }, i) => {
        if (test && flow.reachable)
          flow.jump(starts[i], isTruthy(binary(flow.fn, '===', value, evaluate(scope, test))));
      });
      flow.jump(starts[cases.findIndex(({ test }) => !test)] ?? end);
    };
    const upTo = (last: number): void => {
      if (last < 0) return dispatch();
      flow.block((start) => {
        starts[last] = start;
        upTo(last - 1);
      });
      for (const statement of cases[last].consequent) execute(scope, statement, { ...exits, break: end });
    };
    upTo(cases.length - 1);
  });
}
