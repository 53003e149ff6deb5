// Detects cycles in CONNECT BY. To Oracle, a row closes a cycle when its values under PRIOR are
// those of one of its ancestors.

import { conjuncts, unwrap } from '../../tree/conditions.js';
import type { Call, Expr } from '../../tree/nodes.js';
import type { Port } from '../port.js';
import { argumentsOf, bareWord, isCallOf, sidesOfEquality, someNode } from '../read/parts.js';
import type { Scope } from '../resolve/scope.js';
import { quoted, sql, type Operand } from '../values/template.js';
import { replaceEach } from '../operations/texts.js';
import { isDate, isNumber, valueOf, type Value } from '../values/value.js';
import type { WalkColumn, WalkColumns } from './columns.js';

export const isLevel = (expr: Expr): boolean => bareWord(expr) === 'level';

export const isCounter = (expr: Expr): boolean => expr.kind === 'rownum' || isLevel(expr);

export const isPrior = (expr: Expr): expr is Call => isCallOf(expr, 'prior');

export interface Cycles {
  /** Holds the keys of a row's ancestors, or only its root's if each row has one parent. */
  readonly column: WalkColumn;
  /** True for a child that closes a cycle, given its parent's column. */
  isClosedBy(inherited: Value): Expr;
}

/** A unique column that each row names its one parent by, as in `PRIOR id = parent_id`. */
function parentKey(connectBy: Expr, scope: Scope): Value | undefined {
  const [relation, other] = scope.relations;
  for (const condition of other ? [] : conjuncts(connectBy)) {
    const sides = sidesOfEquality(condition);
    const prior = sides.find(isPrior);
    const key = prior && unwrap(argumentsOf(prior)[0]!);
    const child = sides.find((side) => side !== prior);
    if (key?.kind !== 'column' || child?.kind !== 'column' || isLevel(child)) continue;
    const [own, theirs] = [relation!.field(key.name), relation!.field(child.name)];
    const isUnique = relation!.shape.keys.some(
      ([name, second]) => name === key.name.key && !second,
    );
    if (isUnique && own && own.value.kind === theirs?.value.kind) return own.value;
  }
  return undefined;
}

function keyText(port: Port, value: Value): Operand {
  const { engine } = port;
  const isPlain = isNumber(value) || isDate(value);
  const written = isDate(value)
    ? engine.formatDate(value, Object.values(engine.dateCodes).join(''))
    : value.kind === 'text'
      ? value.expr
      : engine.toText(port, value);
  const escaped = isPlain
    ? written
    : replaceEach(port, valueOf('text', written), [
        ['~', '~-'],
        [',', '~c'],
        [';', '~s'],
      ]);
  return value.nullable ? sql`coalesce(${escaped}, '~')` : escaped;
}

/** Adds the column that detects a cycle. `keys` are a row's own values of the expressions under PRIOR. */
export function watchCycles(
  columns: WalkColumns,
  connectBy: Expr,
  keys: readonly Value[],
  scope: Scope,
): Cycles {
  const { port } = scope;
  const { engine } = port;
  const unique = parentKey(connectBy, scope);
  if (unique) {
    // Where each row has one parent, the only row that a walk can meet again is its root.
    const column = columns.add(
      'ancestors',
      () => unique,
      (root) => root,
    );
    return { column, isClosedBy: (root) => sql`${unique} = ${root}` };
  }
  const own = keys.flatMap((key, index) => [
    keyText(port, key),
    quoted(index < keys.length - 1 ? ';' : ','),
  ]);
  const marked = engine.concat([quoted(','), ...own]);
  const column = columns.add(
    'ancestors',
    () => valueOf('text', engine.widened(valueOf('text', marked))),
    (path) => valueOf('text', engine.concat([path, ...own])),
  );
  return { column, isClosedBy: (path) => sql`${engine.find(path, marked)} > 0` };
}

/** Whether a CONNECT BY with no PRIOR can end, which takes a bound on LEVEL or ROWNUM. */
export function mayEnd(connectBy: Expr): boolean {
  return conjuncts(connectBy)
    .map(unwrap)
    .some((condition) => {
      const isFloor =
        condition.kind === 'operation' &&
        /^>=?$/.test(condition.operator) &&
        isCounter(condition.parts[0]!) &&
        !someNode(condition.parts[1], isCounter);
      return someNode(condition, isCounter) && !isFloor;
    });
}
