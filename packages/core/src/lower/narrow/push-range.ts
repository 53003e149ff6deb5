import { rangeOfLimit } from '../../analyze/bounds.js';
import { within } from '../../analyze/number-sets.js';
import type { QueryScope } from '../../analyze/scope.js';
import { onlyView } from '../../analyze/sources.js';
import { revised } from '../../tree/build.js';
import type { Select } from '../../tree/nodes.js';
import { withView } from '../../tree/walk.js';
import type { Lowering } from '../context.js';
import { limitOf } from '../limits.js';
import { namesTables } from './push-lock.js';
import { countTotalInSubquery } from './total.js';

/**
 * Limit pushdown: makes the range of a block that reads one view into that view's LIMIT. There it
 * stands beside the ORDER BY, and the engine can answer both from an index.
 *
 *     SELECT * FROM (SELECT ... ORDER BY x) WHERE ROWNUM <= 5
 *     SELECT * FROM (SELECT ... ORDER BY x LIMIT 5)
 *
 * It is sound when the block counts all the view's rows. With `AND dept = 10` it counts only some.
 */
export function pushRangeIntoView(block: Select, scope: QueryScope, lowering: Lowering): Select {
  const view = block.range && !block.where && onlyView(block);
  if (!block.range || !view || !('orderBy' in view) || view.tail) return block;
  // A lock must move with the limit, or SKIP LOCKED would skip rows that the limit had counted.
  if (block.lock && (view.kind !== 'select' || view.lock || namesTables(block.lock))) return block;
  const own = rangeOfLimit(view.limit, lowering.values);
  if (!own) return block;
  const range = within(own, block.range);
  if (range.take === 0) return { ...block, range };
  lowering.fired.push(pushRangeIntoView.name);
  const ending = { limit: limitOf(range), lock: block.lock ?? view.lock };
  const limited =
    view.kind === 'select'
      ? revised(countTotalInSubquery(view, scope, lowering), ending)
      : { ...view, ...ending };
  return revised(block, {
    from: [withView(block.from[0]!, limited)],
    lock: undefined,
    range: undefined,
    skipped: block.range.skip,
  });
}
