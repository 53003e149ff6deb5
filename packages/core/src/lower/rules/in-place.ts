// The cheap rules, which add a LIMIT or a `row_number()` to the block itself and need no new view.

import { hasOrderedInput, sortedJoinSource } from '../../analyze/order.js';
import {
  hasResidual,
  isGrouped,
  isPlain,
  outputHolds,
  outputsRownum,
  passesOrder,
} from '../../analyze/shape.js';
import { onlySource } from '../../analyze/sources.js';
import type { Dialect } from '../../dialect.js';
import { Holds, type Query, type Select } from '../../tree/nodes.js';
import { findCarrier } from '../carry/index.js';
import type { RuleContext } from '../context.js';
import { limitOf } from '../limits.js';
import { numberByKeys, numberRows } from '../number-rows.js';
import { liftSortKeys } from '../views/lift-order.js';

/** Whether a window function is legal everywhere that the block's output has ROWNUM. */
function allowsWindow(block: Select, dialect: Dialect): boolean {
  const lockForbids = block.lock && dialect.locks.onReturnedRows;
  return !lockForbids && !isGrouped(block) && !outputHolds(block, Holds.enclosedRownum);
}

/** Whether `row_number()` in this block would number the rows in the order in which they arrive. */
export function canNumberInPlace(block: Select, dialect: Dialect): boolean {
  if (!allowsWindow(block, dialect)) return false;
  if (dialect.numbering.ignoresSort) return !outputHolds(block, Holds.sortingWindow);
  return passesOrder(block) && !block.modifiers;
}

export function canLimitInPlace(
  block: Select,
  { lowering, scope, mayAddViews }: RuleContext,
): boolean {
  const { dialect } = lowering;
  if (hasResidual(block) || block.limit || !isPlain(block)) return false;
  if (scope.role === 'rows' && dialect.limits.refusedUnderIn && !mayAddViews) return false;
  return !outputsRownum(block) || allowsWindow(block, dialect);
}

/**
 * Whether `row_number()` beside the LIMIT would read more rows than it would over a limited view.
 */
export function isCheaperToLimitFirst(block: Select, dialect: Dialect): boolean {
  if (!outputsRownum(block)) return false;
  if (!dialect.numbering.streams || sortedJoinSource(block)) return true;
  return onlySource(block) !== undefined && (block.range!.skip > 0 || hasOrderedInput(block));
}

/**
 * Writes the range as the block's own limit.
 *
 *     SELECT id FROM emp WHERE ROWNUM <= 5   becomes   SELECT id FROM emp LIMIT 5
 *
 * It is sound only for a plain block, because LIMIT applies last and ROWNUM first. `SELECT COUNT(*)
 * ... LIMIT 5` counts all rows, and `... ORDER BY x LIMIT 5` sorts them all.
 */
export function writeRangeAsLimit(block: Select, context: RuleContext): Query | undefined {
  if (!block.range || !canLimitInPlace(block, context)) return undefined;
  return context.lowerRest({ ...block, range: undefined, limit: limitOf(block.range) });
}

/**
 * Writes ROWNUM as a window function.
 *
 *     SELECT ROWNUM, id FROM emp   becomes   SELECT row_number() over (), id FROM emp
 *
 * It is sound when WHERE has no ROWNUM left and the rows are read in order of arrival. Beside an
 * ORDER BY or another window, an engine may read and number them in that other order.
 */
export function numberRowsInPlace(block: Select, context: RuleContext): Query | undefined {
  const applies =
    !block.range && !hasResidual(block) && canNumberInPlace(block, context.lowering.dialect);
  if (!applies) return undefined;
  if (!sortedJoinSource(block)) return numberRows(block, context.lowering);
  // A join can lose its view's order, so the sort keys must be restated: by `numberRowsInView` if
  // there is a carrier, or else here.
  if (findCarrier(block, true, context)) return undefined;
  return numberRowsBySortKeys(block, context) ?? numberRows(block, context.lowering);
}

/**
 * Writes ROWNUM as a window function over the sort keys of the block's view.
 *
 *     SELECT ROWNUM FROM (SELECT pay FROM emp ORDER BY pay) v
 *     SELECT row_number() over (order by v.pay) FROM (SELECT pay FROM emp) v
 *
 * It is sound beside any sort or window, since the number no longer depends on how the rows are
 * read.
 */
export function numberRowsBySortKeys(block: Select, { lowering }: RuleContext): Query | undefined {
  if (block.range || hasResidual(block) || !allowsWindow(block, lowering.dialect)) return undefined;
  const lifted = liftSortKeys(block, lowering);
  return lifted && numberByKeys(lifted, lowering);
}
