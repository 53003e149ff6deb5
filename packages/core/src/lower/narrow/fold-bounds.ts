// Folds a block's constant ROWNUM conditions and its LIMIT into one range of rows.

import { findBounds, rangeOfLimit } from '../../analyze/bounds.js';
import { ALL_ROWS, overlap, prefixLength, within } from '../../analyze/number-sets.js';
import { hasOrderedInput } from '../../analyze/order.js';
import { hasResidual, hasRownum, isPlain } from '../../analyze/shape.js';
import { onlyView } from '../../analyze/sources.js';
import { holds, revised } from '../../tree/build.js';
import { Holds, type Select } from '../../tree/nodes.js';
import type { Lowering } from '../context.js';

/**
 * Takes the ROWNUM conditions that depend only on constants and binds out of WHERE, as a range.
 *
 *     ... WHERE x AND ROWNUM < 2 * 3   becomes   ... WHERE x <rows 1 to 5>
 *
 * It is sound because the counter moves only when a row is kept: once such a condition fails for
 * some number, it fails for every later row too. So `ROWNUM <> 4` keeps three rows, and `> 1` none.
 */
export function foldBoundsIntoRange(block: Select, lowering: Lowering): Select {
  const bounds = hasResidual(block) && findBounds(block.where, lowering.values);
  if (!bounds) return block;
  lowering.fired.push(foldBoundsIntoRange.name);
  const take = prefixLength(bounds.allowed);
  const unbounded = revised(block, { where: bounds.rest });

  const sortsByRow = block.orderBy.some((key) => !holds(key.expr, Holds.rownum));
  if (take === 0 && bounds.allowed.length > 0) {
    lowering.mistakes.push({ code: 'NEVER_TRUE', block: unbounded, numbers: bounds.allowed });
  } else if (take > 0 && take < Infinity && sortsByRow && !hasOrderedInput(block)) {
    lowering.mistakes.push({ code: 'BOUND_BEFORE_SORT', block: unbounded, numbers: [[1, take]] });
  }
  if (take === Infinity) return unbounded;
  return revised(unbounded, { range: overlap(block.range ?? ALL_ROWS, { skip: 0, take }) });
}

/**
 * Takes the block's own LIMIT or FETCH into its range, so that both can move into a view.
 *
 *     ... <rows 1 to 30> OFFSET 20   becomes   ... <rows 21 to 30>
 *
 * It is sound only for a plain block. Under `COUNT(*) ... LIMIT 1` the limit counts groups, not
 * rows.
 */
export function foldLimitIntoRange(block: Select, lowering: Lowering): Select {
  if (!block.limit || hasResidual(block) || !isPlain(block)) return block;
  const range = (hasRownum(block) || onlyView(block)) && rangeOfLimit(block.limit, lowering.values);
  return range
    ? revised(block, { limit: undefined, range: within(block.range ?? ALL_ROWS, range) })
    : block;
}
