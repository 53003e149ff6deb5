// Ports NEXTVAL and CURRVAL. Oracle draws once from a sequence for each row, however often it is written.

import { unlessRefused } from '../../errors.js';
import { printConstant, printPath } from '../../print/expressions.js';
import { holds, operation } from '../../tree/build.js';
import { allOf } from '../../tree/conditions.js';
import { pathKey } from '../../tree/equal.js';
import { Holds, type Column, type Expr } from '../../tree/nodes.js';
import type { Port } from '../port.js';
import { columnsIn, isDraw } from '../read/parts.js';
import type { Intercept, Scope } from '../resolve/scope.js';
import { spellPath } from '../resolve/tables.js';
import { caseWhen } from '../values/template.js';
import { valueOf, type Value } from '../values/value.js';
import { isDrawnAhead, portStoredSequence } from './stored-sequences.js';

/** Whether this is a sequence's NEXTVAL or CURRVAL, and not a table's column of that name. */
export function isSequence(reference: Column, scope: Scope): boolean {
  return isDraw(reference) && !(scope.aliasOf(reference.path) && scope.find(reference)?.field);
}

export function portSequence(reference: Column, port: Port, which = reference.name.key): Value {
  const { sequence } = port.engine;
  const { path } = reference;
  if (!sequence) return portStoredSequence(reference, port);
  const spelled = spellPath(port, path);
  const expr = sequence(
    printPath(spelled.slice(0, -1), spelled.at(-1)!.text),
    which === 'nextval' ? 'nextval' : 'currval',
  );
  if (!expr) {
    throw port.lacks(
      'CURRVAL with no NEXTVAL beside it',
      'Keep the value that NEXTVAL gave, and pass it as a bind.',
    );
  }
  if (!isDrawnAhead(reference)) return valueOf('integer', expr);
  const wants = reference.name.key === 'nextval' ? 'nextval' : 'currval';
  const query = `select concat(${printConstant(expr)}) as c0`;
  return port.supplied({ wants, sequence: path.at(-1)!.key, query }, 'integer');
}

/** Every NEXTVAL and CURRVAL of the sequences that these expressions draw from. */
export function drawsIn(exprs: readonly Expr[], scope: Scope): Column[] {
  // One of our own sequences gives a bind, which may be written any number of times.
  if (!scope.port.engine.sequence) return [];
  const mentions = exprs
    .flatMap(columnsIn)
    .filter((each) => isSequence(each, scope) && !isDrawnAhead(each));
  const drawn = new Set(
    mentions.filter(({ name }) => name.key === 'nextval').map(({ path }) => pathKey(path)),
  );
  return mentions.filter(({ path }) => drawn.has(pathKey(path)));
}

/**
 * Whether each NEXTVAL is a whole item and its sequence's only mention, so that the engine
 * evaluates it once for a row.
 */
export function drawsPlainly(exprs: readonly Expr[], scope: Scope): boolean {
  const draws = drawsIn(exprs, scope);
  return (
    new Set(draws.map(({ path }) => pathKey(path))).size === draws.length &&
    draws.every((each) => exprs.includes(each))
  );
}

/**
 * Ports one of a list of expressions that the engine evaluates in order, and where no view can stand. The
 * first to mention a sequence draws from it, and every other mention repeats that value.
 *
 *     TO_CHAR(s.NEXTVAL, 'FM000')
 *     CASE WHEN nextval(s) IS NOT NULL THEN TO_CHAR(currval(s), 'FM000') END
 */
export function drawInOrder(
  expr: Expr,
  all: readonly Expr[],
  scope: Scope,
  portOne: (scope: Scope) => Value,
): Value {
  const { port } = scope;
  const columns = columnsIn(expr);
  if (!columns.some((each) => isSequence(each, scope))) return portOne(scope);
  const draws = drawsIn(all, scope);
  const own = draws.filter((each) => columns.includes(each));
  const drawing =
    (which: string): Intercept =>
    (each) =>
      each.kind === 'column' && own.includes(each) ? portSequence(each, port, which) : undefined;
  const firsts = own.filter(
    (each) => draws.find(({ path }) => pathKey(path) === pathKey(each.path)) === each,
  );
  if (own.length === 0) return portOne(scope);
  if (port.engine.has.has('one draw a row')) {
    return portOne(scope.with({ intercept: drawing('nextval') }));
  }
  const inline = scope.withContext({ isInline: true });
  if (firsts[0] === expr) {
    const plain = unlessRefused(() => portOne(inline.with({ intercept: drawing('nextval') })));
    if (plain) return plain;
  }
  // A subquery that reads no column would be evaluated once for all the rows.
  const value = portOne(inline.with({ intercept: drawing('currval') }));
  if (holds(value.expr, Holds.subquery) && !holds(expr, Holds.subquery)) {
    throw port.lacks('This function of a sequence', 'Draw the value first, and pass it as a bind.');
  }
  const tests = firsts.map((each) =>
    operation('is not null', [portSequence(each, port, 'nextval').expr]),
  );
  return tests.length > 0 ? { ...value, expr: caseWhen(allOf(tests)!, value) } : value;
}
