// Ports the clauses that end a query: ORDER BY, OFFSET and FETCH.

import { column, holds, integer, plainName } from '../../tree/build.js';
import {
  Holds,
  type Ending,
  type Expr,
  type Item,
  type Limit,
  type Literal,
  type Select,
  type SortKey,
} from '../../tree/nodes.js';
import { portValue } from '../expressions/values.js';
import { isAggregate } from '../functions/aggregates.js';
import { collatedKey } from '../operations/differences.js';
import { isVolatile } from '../operations/reuse.js';
import { isConstantKey, sortKeysFor } from '../operations/sort-keys.js';
import { asNumber } from '../operations/to-number.js';
import type { Port } from '../port.js';
import { oracleName, sameWritten } from '../read/parts.js';
import { Scope } from '../resolve/scope.js';
import type { Value } from '../values/value.js';
import { itemOf, wrapped, type Output, type PortedQuery } from './ported.js';

/** The select list as it was written, beside what each item became. A `*` gives its table as `owner`. */
export type Listed = readonly (Output & { readonly written?: Item; readonly owner?: string })[];

/** The column that a sort key names: by its position, or by its name. */
function namedBy(
  key: Expr,
  { columns, isComplete }: Pick<PortedQuery, 'columns' | 'isComplete'>,
  port: Port,
): Output | undefined {
  if (isPosition(key)) {
    const found = isComplete ? columns[Number(key.text) - 1] : undefined;
    if (found || !isComplete) return found;
    throw port.refusal(
      'UNREADABLE_SQL',
      `The query has no column number ${key.text} to sort by. Correct the number.`,
      key.at,
    );
  }
  if (key.kind !== 'column' || key.path.length > 0) return undefined;
  return columns.find(({ name }) => name === oracleName(key.name));
}

const isPosition = (key: Expr): key is Literal => key.kind === 'literal' && key.type === 'number';

/** ORDER BY within a block, where a name is an alias of the select list before it is a column. */
export function portOrder(
  keys: readonly SortKey[],
  ported: Pick<PortedQuery, 'columns' | 'isComplete'>,
  scope: Scope,
): SortKey[] {
  const { port, intercept } = scope;
  const byAlias = (expr: Expr, here: Scope, isInAggregate = false): Value | undefined => {
    if (isAggregate(expr) && !isInAggregate) {
      return portValue(expr, here.with({ intercept: (part, inner) => byAlias(part, inner, true) }));
    }
    const output = expr.kind === 'column' ? namedBy(expr, ported, port) : undefined;
    // In `ORDER BY SUM(pay)` beside `SUM(pay) AS pay`, the name can only be the column.
    const isCaptured = isInAggregate && holds(output?.value.expr, Holds.aggregate);
    return output && !isCaptured ? output.value : intercept?.(expr, here);
  };
  return keys.flatMap(({ expr: key, direction }) => {
    const output = namedBy(key, ported, port);
    if (!output && isPosition(key)) return byUnknownPosition(port, key, direction);
    const value = output?.value ?? portValue(key, scope.with({ intercept: byAlias }));
    if (isConstantKey(value)) return [];
    const { expr: sorted } = collatedKey(port, value, 'order');
    // Sorts by position where a repeated expression would be evaluated twice, or a bare name could
    // be taken for an alias.
    const isBare = sorted.kind === 'column' && sorted.path.length === 0;
    const byPosition =
      output &&
      ported.isComplete &&
      (sorted === itemOf(output).expr || isVolatile(sorted)) &&
      (isBare || holds(sorted, Holds.subquery | Holds.unknownCall));
    const position = byPosition && integer(ported.columns.indexOf(output) + 1);
    return sortKeysFor(port, value, direction, position || sorted);
  });
}

function byUnknownPosition(port: Port, key: Expr, direction: string): SortKey[] {
  const keys = sortKeysFor(port, { expr: key, kind: 'unknown', nullable: true }, direction);
  if (keys.length === 1) return keys;
  throw port.refusal(
    'NEEDS_COLUMN_LIST',
    'Only the schema could tell which column has this position. Sort by its name, or pass the schema.',
  );
}

/** ORDER BY and the row limit of a set operation or a DISTINCT, which can sort only by their columns. */
export function endOutside(
  ported: PortedQuery,
  ending: Ending,
  scope: Scope,
  listed: Listed = ported.columns,
): PortedQuery {
  const { port } = scope;
  const limit = portLimit(ending.limit, scope);
  if (ending.lock && ported.query.kind === 'compound') {
    throw port.refusal(
      'UNREADABLE_SQL',
      'A set operation cannot be FOR UPDATE. Lock the rows of each branch.',
    );
  }
  if (ending.orderBy.length === 0) {
    return { ...ported, query: { ...ported.query, limit } as Select };
  }
  const outer = wrapped(port, ported);
  const over = new Scope(port, scope.outer);
  const inner = (expr: Expr): Output['value'] | undefined => {
    const isSame = ({ name, written, owner }: Listed[number]): boolean =>
      sameWritten(
        written?.expr ??
          column(owner === undefined ? undefined : plainName(owner), plainName(name.toLowerCase())),
        expr,
      );
    const found = outer.columns[listed.findIndex(isSame)]?.value;
    if (found || expr.kind !== 'column') return found;
    if (!ported.isComplete) return over.column({ ...expr, path: [] });
    throw port.refusal(
      'UNREADABLE_SQL',
      `${expr.name.text} is not selected, so a DISTINCT or a set operation cannot sort by it. Select it.`,
    );
  };
  return {
    ...outer,
    query: {
      ...(outer.query as Select),
      orderBy: portOrder(ending.orderBy, outer, over.with({ intercept: inner })),
      limit,
    },
  };
}

export function portLimit(limit: Limit | undefined, scope: Scope): Limit | undefined {
  if (!limit) return undefined;
  const { port } = scope;
  const [count, offset] = [limit.count, limit.offset].map((each) => {
    const bound = each && asNumber(port, portValue(each, scope));
    // MySQL takes only a whole number there, which a placeholder need not be.
    if (bound && !port.task.inputs && port.dialect.syntax.mysql && !bound.constant?.isLiteral) {
      port.found.dependsOn = 'a bind in OFFSET or FETCH';
    }
    return bound?.expr;
  });
  return { ...limit, count, offset, fetch: limit.fetch ?? 'next' };
}
