import { splitWhere } from '../../analyze/bounds.js';
import type { QueryScope } from '../../analyze/scope.js';
import { andAlso, NEVER } from '../../tree/conditions.js';
import type { Select } from '../../tree/nodes.js';
import type { Lowering } from '../context.js';
import { useBoundAsLimit } from './computed-limit.js';
import { stripCountedView } from './count-only.js';
import { foldLimitIntoRange, foldBoundsIntoRange } from './fold-bounds.js';
import { pushNumberFilters } from './push-filter.js';
import { pushLockIntoView } from './push-lock.js';
import { pushRangeIntoView } from './push-range.js';
import { dropUnreadColumns } from './unread-columns.js';

/**
 * The pushdown step. It works out which rows and columns the block needs, and pushes that down into
 * its views before they are lowered.
 */
export function narrow(original: Select, scope: QueryScope, lowering: Lowering): Select {
  if (lowering.generalOnly) return original;
  let block = stripCountedView(original, lowering);
  block = foldBoundsIntoRange(block, lowering);
  block = pushNumberFilters(block, scope, lowering);
  block = useBoundAsLimit(block, scope, lowering);
  block = foldLimitIntoRange(block, lowering);
  block = dropTrivialRange(pushRangeIntoView(block, scope, lowering));
  block = dropUnreadColumns(block, scope, lowering);
  return pushLockIntoView(block);
}

/** Drops a range of all rows, and turns an empty one into `WHERE 1 = 0`, as FETCH cannot take 0. */
export function dropTrivialRange(block: Select): Select {
  const { range } = block;
  if (range?.skip === 0 && range.take === Infinity) return { ...block, range: undefined };
  if (range?.take !== 0) return block;
  const where = andAlso(splitWhere(block.where).filter, [NEVER]);
  return { ...block, range: undefined, where };
}
