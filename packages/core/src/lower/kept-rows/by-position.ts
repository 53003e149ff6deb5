// Two kinds of residual condition that a window function can decide, with no recursive walk. A
// row's position is its number among all the candidates, whether it is kept or not.

import { onlyUpperBoundIn } from '../../analyze/bounds.js';
import { COUNTER } from '../../analyze/formulas.js';
import { prefixLength } from '../../analyze/number-sets.js';
import { isRowIndependent } from '../../analyze/references.js';
import { solve } from '../../analyze/solve.js';
import type { BindValues } from '../../analyze/values.js';
import {
  ascending,
  column,
  holds,
  integer,
  rownum,
  selectOver,
  windowCall,
} from '../../tree/build.js';
import { ALWAYS, choose, equals, unwrap } from '../../tree/conditions.js';
import {
  Holds,
  type Expr,
  type Name,
  type Query,
  type Select,
  type Source,
} from '../../tree/nodes.js';
import { mapParts, replaceRownum } from '../../tree/walk.js';
import type { RuleContext } from '../context.js';
import { rowNumber } from '../counter.js';
import type { Candidates } from './candidates.js';

/** The one comparison with ROWNUM in a tree of ANDs and ORs, if there is just one. */
function onlyComparison(condition: Expr): Expr | undefined {
  const inner = unwrap(condition);
  if (inner.kind !== 'operation' || (inner.operator !== 'and' && inner.operator !== 'or')) {
    return inner;
  }
  const counted = inner.parts.filter((part) => holds(part, Holds.rownum));
  return counted.length === 1 ? onlyComparison(counted[0]!) : undefined;
}

/** Whether the condition's only use of ROWNUM is one upper bound that is the same for all rows. */
export function hasOneUpperBound(
  condition: Expr,
  sources: readonly Source[],
  values: BindValues,
): boolean {
  const comparison = onlyComparison(condition);
  if (comparison?.kind !== 'operation') return false;
  const solved = solve(comparison, { values, counter: COUNTER });
  if (solved) return solved.length === 0 || (solved.length === 1 && solved[0]![0] === 1);
  const found = onlyUpperBoundIn(comparison);
  return found !== undefined && isRowIndependent(found.bound, sources);
}

function withPositions(
  candidates: Candidates,
  position: Name,
  context: RuleContext,
  where?: Expr,
): Query {
  const { query, alias } = candidates;
  return context.lowerAsView(
    selectOver(query, alias, [{ expr: rownum(query.at), alias: position }], { where }),
  );
}

/**
 * Handles a condition such as `ROWNUM <= 2 OR x = 1`. It numbers the rows that would pass below the
 * bound, and tests each with that position for ROWNUM.
 *
 *     SELECT * FROM (SELECT t.*, row_number() over () pos FROM t) WHERE pos <= 2 OR x = 1
 *
 * It is sound because up to the bound all those rows are kept, so the position equals ROWNUM, and
 * after it both are past the bound. With two bounds, they could be on different sides of one.
 */
export function testRowsByPosition(candidates: Candidates, context: RuleContext): Select {
  const { dialect, names, values } = context.lowering;
  const { alias, condition } = candidates;
  const comparison = onlyComparison(condition);
  const belowBound = (expr: Expr): Expr =>
    expr === comparison ? ALWAYS : mapParts(expr, belowBound);
  const isBare = unwrap(condition) === comparison;
  const position = column(alias, names.fresh('pos'));
  const filter = belowBound(condition);
  const passesAll = prefixLength(solve(filter, { values }) ?? []) === Infinity;
  const rows = withPositions(candidates, position.name, context, passesAll ? undefined : filter);
  const number = isBare ? position : rowNumber(dialect, [ascending(position)]);
  return selectOver(rows, alias, [{ expr: number, alias: candidates.number }], {
    where: replaceRownum(condition, position),
  });
}

/**
 * Handles a condition that reads nothing of the row, such as `ROWNUM <> (SELECT ...)`. It keeps the
 * rows before the first position that fails.
 *
 *     SELECT * FROM (SELECT ..., min(<pos passes>) over (order by pos) ok FROM ...) WHERE ok = 1
 *
 * It is sound because ROWNUM never advances past a number that fails.
 */
export function cutAtFirstFailure(candidates: Candidates, context: RuleContext): Select {
  const { names } = context.lowering;
  const { alias, condition, number } = candidates;
  const position = column(alias, number);
  const unbroken = names.fresh('ok');
  const passes = choose(replaceRownum(condition, position), 1, 0);
  const tested = selectOver(withPositions(candidates, number, context), alias, [
    {
      expr: windowCall('min', [passes], [ascending(position)], 'rows unbounded preceding'),
      alias: unbroken,
    },
  ]);
  return selectOver(tested, alias, [], {
    where: equals(column(alias, unbroken), integer(1)),
  });
}
