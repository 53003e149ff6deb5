import { isSorted } from '../analyze/order.js';
import { rewrite, TOP, type Rewriter } from '../analyze/scope.js';
import type { Query } from '../tree/nodes.js';
import type { Lowering } from './context.js';
import { WALK } from './kept-rows/walk.js';
import { turnFetchIntoLimit } from './limits.js';
import { narrow } from './narrow/index.js';
import { lowerSelect, mayAddViews, ruleContext } from './select.js';
import { hoistCtes, uncapRecursion } from './statement-level.js';
import { adaptToScope, keepCtesFresh } from './views/adapt.js';
import { lockThroughViews } from './views/lock-views.js';
import { keepStoredOrder } from './views/stored-order.js';
import { lowerWrite } from './writes/index.js';

/**
 * Rewrites a prepared statement into one with no ROWNUM. On the way down the tree, `narrow` pushes
 * bounds into views. On the way up, the rules lower each block. `recurses` says that porting has
 * already added a recursive CTE.
 */
export function lowerStatement(statement: Query, lowering: Lowering, recurses = false): Query {
  const { dialect, fired } = lowering;
  const rewriter: Rewriter = {
    enter: (query, scope) =>
      turnFetchIntoLimit(
        query.kind === 'select' ? narrow(query, scope, lowering) : query,
        lowering,
      ),
    leave(query, scope) {
      const context = ruleContext(lowering, scope, mayAddViews(query, scope, lowering));
      if (query.kind === 'write') return lowerWrite(query, context);
      return adaptToScope(
        query.kind === 'select' ? lowerSelect(query, context) : query,
        scope,
        lowering,
      );
    },
  };
  const firedBefore = fired.length;
  let lowered = rewrite(statement, TOP, rewriter);
  if (dialect.locks.skipViews) lowered = lockThroughViews(lowered, lowering);
  if (dialect.numbering.counterFunction) lowered = keepStoredOrder(lowered, dialect);
  if (dialect.views.staleCtes) lowered = keepCtesFresh(lowered, dialect);
  if (dialect.views.noNestedWith) lowered = hoistCtes(lowered, dialect, !isSorted(statement));
  return recurses || fired.includes(WALK, firedBefore) ? uncapRecursion(lowered, dialect) : lowered;
}
