import { countsRows, hasRownum } from '../../analyze/shape.js';
import { onlyView } from '../../analyze/sources.js';
import { hasText, revised } from '../../tree/build.js';
import type { Expr, Select } from '../../tree/nodes.js';
import { withOnlyView } from '../../tree/walk.js';

/** Whether the lock names its tables, as in `FOR UPDATE OF t`. */
export function namesTables(lock: Expr): boolean {
  return hasText(lock, 'of');
}

/**
 * Moves a lock into the view that counts rows, so that it ends up beside that view's limit.
 *
 *     SELECT * FROM (SELECT ... WHERE ROWNUM <= 2) FOR UPDATE
 *     SELECT * FROM (SELECT ... WHERE ROWNUM <= 2 FOR UPDATE)
 *
 * It is sound because locking a view locks the rows that the view returns.
 */
export function pushLockIntoView(block: Select): Select {
  const view = block.lock && !namesTables(block.lock) && !hasRownum(block) && onlyView(block);
  if (!view || !countsRows(view) || view.lock) return block;
  const locked = revised(view, { lock: block.lock });
  return withOnlyView(revised(block, { lock: undefined }), locked);
}
