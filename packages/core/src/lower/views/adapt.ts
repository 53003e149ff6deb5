// Works around the engines' limits on what a query may contain where it stands: in a view, under IN
// or EXISTS, or in a branch of a set operation.

import { rangeOfLimit } from '../../analyze/bounds.js';
import { isCorrelated } from '../../analyze/references.js';
import { rewrite, TOP, type QueryScope } from '../../analyze/scope.js';
import { isGrouped, outputHolds } from '../../analyze/shape.js';
import { sourcesOf, viewOf } from '../../analyze/sources.js';
import type { Dialect } from '../../dialect.js';
import { Refusal } from '../../errors.js';
import { holds, isText, select, selectOver, subquery } from '../../tree/build.js';
import { ALWAYS, exists } from '../../tree/conditions.js';
import { Holds, type Branch, type Expr, type Query } from '../../tree/nodes.js';
import { heldByQuery, mapBranches, mapList, withQuery } from '../../tree/walk.js';
import type { Lowering } from '../context.js';
import { keepLimitInView, withAnyLimit } from '../limits.js';
import { protectSort } from './keep-order.js';
import { withUniqueNames } from './unique-names.js';

/** Rewrites a lowered query so that the engine accepts it, and runs it correctly, in its scope. */
export function adaptToScope(original: Query, scope: QueryScope, lowering: Lowering): Query {
  const { dialect } = lowering;
  refuseCorrelatedViews(original, scope, lowering);
  let query = original;
  if (query.kind === 'compound') {
    query = {
      ...query,
      branches: mapList(query.branches, (each) => adaptBranch(each, scope, lowering)),
    };
  }
  if (query.kind === 'command') query = { ...query, parts: addWhereBeforeUpsert(query.parts) };
  if (scope.role === 'cte') query = protectSort(query, dialect);
  if (scope.role === 'cte' || scope.role === 'view') query = keepLimitInView(query, dialect);
  if (scope.role === 'rows' && dialect.limits.refusedUnderIn) {
    // MariaDB accepts a window function under IN, but then compares with the wrong rows.
    const hasWindow = query.kind === 'select' && outputHolds(query, Holds.window);
    if (hasWindow || ('orderBy' in query && query.limit)) {
      query = asScalarSubquery(query, lowering) ?? wrap(query, scope, lowering);
    }
  }
  if (scope.role === 'exists' && dialect.numbering.counterFunction && query.kind === 'select') {
    // MariaDB turns a plain EXISTS into an IN that runs once, with one counter for all outer rows.
    const mayCount = holds(query.where, Holds.unknownCall) && !isGrouped(query);
    if (mayCount) query = { ...query, having: ALWAYS };
  }
  return query;
}

/**
 * Gives a LIMIT to each view in a subquery that has a WITH. MySQL would otherwise merge the view, and
 * work out its CTEs for the first outer row alone.
 */
export function keepCtesFresh(statement: Query, dialect: Dialect): Query {
  return rewrite(statement, TOP, {
    leave: (query, { role, outer }) =>
      query.with && outer.length > 0 && (role === 'view' || role === 'cte')
        ? withAnyLimit(query, dialect)
        : query,
  });
}

/** Adds `WHERE 1 = 1` before an upsert's ON CONFLICT, which SQLite would read as a join's ON. */
function addWhereBeforeUpsert(parts: readonly Expr[]): Expr[] {
  const withWhere = (query: Query): Query => {
    if (query.kind === 'compound') return mapBranches(query, withWhere);
    return query.kind === 'select' && !query.where ? { ...query, where: ALWAYS } : query;
  };
  return parts.map((part, index) =>
    part.kind === 'subquery' && part.role === 'statement' && isText(parts[index + 1], 'on')
      ? withQuery(part, withWhere(part.query))
      : part,
  );
}

/**
 * Rewrites a correlated `LIMIT 1` under IN, which cannot be wrapped in a view, as `SELECT (query)
 * WHERE EXISTS (query)`.
 */
function asScalarSubquery(query: Query, { dialect, values }: Lowering): Query | undefined {
  if (!dialect.views.uncorrelated || query.kind !== 'select' || query.items.length > 1) {
    return undefined;
  }
  // The query is written twice, so nested subqueries would double at each level.
  if (rangeOfLimit(query.limit, values)?.take !== 1 || heldByQuery(query) & Holds.subquery) {
    return undefined;
  }
  if (!isCorrelated(query)) return undefined;
  return select([{ expr: subquery('scalar', query) }], [], {
    where: exists(query),
  });
}

function wrap(query: Query, scope: QueryScope, lowering: Lowering): Query {
  const wrapped = selectOver(
    withUniqueNames(keepLimitInView(query, lowering.dialect), lowering),
    lowering.names.fresh('view'),
    [],
    { at: query.at },
  );
  refuseCorrelatedViews(wrapped, scope, lowering);
  return wrapped;
}

/**
 * Parenthesises or wraps a branch whose own ORDER BY, LIMIT, lock or WITH would otherwise apply to
 * the whole set operation.
 */
function adaptBranch(branch: Branch, scope: QueryScope, lowering: Lowering): Branch {
  const { query } = branch;
  const isBare =
    query.kind === 'command' ||
    (query.kind === 'select' &&
      !query.with &&
      query.orderBy.length === 0 &&
      !query.limit &&
      !query.lock);
  // Under EXISTS, MariaDB finds no row in a branch that has an OFFSET.
  const isMisread =
    scope.role === 'exists' &&
    lowering.dialect.limits.refusedUnderIn &&
    'orderBy' in query &&
    query.limit?.offset;
  if (lowering.dialect.limits.inBranches && !query.with && !isMisread) {
    return isBare ? branch : { ...branch, parenthesised: true };
  }
  return { ...branch, query: isBare ? query : wrap(query, scope, lowering), parenthesised: false };
}

function refuseCorrelatedViews(query: Query, scope: QueryScope, { dialect }: Lowering): void {
  if (!dialect.views.uncorrelated || scope.outer.length === 0) return;
  const views = sourcesOf(query).flatMap((source) => viewOf(source) ?? []);
  if (views.some(isCorrelated) || query.with?.ctes.some((cte) => isCorrelated(cte.query))) {
    throw needsCorrelatedView(dialect, query.at);
  }
}

export function needsCorrelatedView({ title }: Dialect, at: number): Refusal {
  const message = `This subquery needs an inline view that reads the outer row, which ${title} does not allow. Rank the rows with ROW_NUMBER() OVER (PARTITION BY ...) in a view of their own, and join to that.`;
  return new Refusal('CORRELATED_VIEW', message, at);
}
