import type { Expr, Query } from '../../tree/nodes.js';
import { mapInlineViews, mapViews } from '../../tree/walk.js';
import type { Lowering } from '../context.js';
import { mergeView } from './merge-view.js';

/**
 * Extends FOR UPDATE to the tables inside a block's views, on an engine whose lock stops at a view.
 * A view is merged if possible, since that locks fewer rows than a lock inside the view.
 */
export function lockThroughViews(query: Query, lowering: Lowering): Query {
  const lock = query.kind === 'select' && query.lock;
  return lock
    ? withLock(query, lock, lowering)
    : mapViews(query, (child) => lockThroughViews(child, lowering));
}

function withLock(query: Query, lock: Expr, lowering: Lowering): Query {
  if (query.kind === 'compound') {
    const branches = query.branches.map((each) => ({
      ...each,
      query: withLock(each.query, lock, lowering),
      parenthesised: true,
    }));
    return { ...query, branches };
  }
  if (query.kind !== 'select' || query.from.length === 0) return query;
  const locked = { ...query, lock: query.lock ?? lock };
  const merged = mergeView(locked, lowering);
  if (merged) return withLock(merged, lock, lowering);
  return mapInlineViews(locked, (view) => withLock(view, lock, lowering));
}
