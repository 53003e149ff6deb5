// Splits an aggregate of aggregates, where one of the two is to be rewritten.

import type { Call, Expr } from '../../tree/nodes.js';
import { mapExprsOf } from '../../tree/walk.js';
import { isAggregate, nestsAggregate, nestsAggregates } from '../functions/aggregates.js';
import { readAggregate, writeAggregate } from '../read/aggregate-calls.js';
import { oracle } from '../read/template.js';
import { onlyWhere, replaceNodes, type BlockTest, type Rewrite } from './rewriting.js';
import { groupClauses, overGroups, RowView, spelledOut } from './views.js';

/**
 * Moves the groups and the inner aggregates into a view.
 *
 *     SELECT MAX(a) KEEP (DENSE_RANK LAST ORDER BY COUNT(*)) FROM t GROUP BY a
 *     SELECT MAX(a) KEEP (DENSE_RANK LAST ORDER BY n) FROM (SELECT a, COUNT(*) n FROM t GROUP BY a)
 */
export function rewriteNestedAggregates(mustSplit: BlockTest): Rewrite {
  return (written, rewriting) => {
    if (!nestsAggregates(written) || !mustSplit(written, rewriting)) return undefined;
    const block = { ...spelledOut(written, rewriting), orderBy: [] };
    const groups = new RowView(rewriting.port);
    // Every outermost aggregate is of the groups, even a COUNT(*) that has no other inside it.
    const outermost = (expr: Expr): Expr =>
      replaceNodes(expr, (node) =>
        isAggregate(node) && !nestsAggregate(node)
          ? overAllGroups(node)
          : isAggregate(node)
            ? node
            : undefined,
      );
    const outer = overGroups(
      { ...block, items: mapExprsOf(block.items, outermost), having: undefined },
      groups,
      rewriting,
    );
    return { ...outer, from: [groups.source(groupClauses(block))] };
  };
}

/** The same aggregate, made to nest one, by a test that every group passes. */
function overAllGroups(written: Call): Expr {
  return writeAggregate(onlyWhere(oracle`count(*) >= 0`, readAggregate(written)));
}
