// Rewrites KEEP, which aggregates only the rows that come first in some order.

import { integer } from '../../tree/build.js';
import { unwrap } from '../../tree/conditions.js';
import { readAggregate, writeAggregate } from '../read/aggregate-calls.js';
import { isCallOf, isWindow } from '../read/parts.js';
import { oracle } from '../read/template.js';
import { onlyWhere, type CallRewrite, type Rewrite } from './rewriting.js';
import { partitionOf } from './stages.js';

/**
 * Ranks the group's rows, and aggregates those of the first rank.
 *
 *     MAX(x) KEEP (DENSE_RANK FIRST ORDER BY k)
 *     MAX(CASE WHEN <RANK() OVER (PARTITION BY the group ORDER BY k)> = 1 THEN x END)
 */
export const rewriteKeep: CallRewrite = (parts, block) => {
  if (!parts.keep) return undefined;
  const rank = partitionOf(parts, block).ahead('rank', [], parts.keep);
  return writeAggregate(onlyWhere(oracle`${rank} = 1`, { ...parts, keep: undefined }));
};

/**
 * A scalar subquery needs no view for a MIN or a MAX, and an index can serve its sort. With no rows,
 * both forms give NULL.
 *
 *     (SELECT MAX(x) KEEP (DENSE_RANK FIRST ORDER BY k) FROM t)
 *     (SELECT x FROM t ORDER BY k, x DESC NULLS LAST FETCH FIRST 1 ROW ONLY)
 */
export const rewriteScalarKeep: Rewrite = (block, { port }, { scalar }) => {
  const [item, other] = block.items;
  const only = item && !other && unwrap(item.expr);
  if (!scalar || !only || !isCallOf(only, 'min', 'max') || isWindow(only)) return undefined;
  if (block.groupBy.length > 0 || block.having || block.limit) return undefined;
  const { name, args, keep } = readAggregate(only);
  if (!keep || args.length !== 1) return undefined;
  const extreme = { expr: args[0]!, direction: name === 'max' ? 'desc nulls last' : '' };
  return {
    ...block,
    distinct: false,
    items: [{ expr: args[0]!, alias: port.fresh('col') }],
    orderBy: [...keep, extreme].filter(({ expr }) => expr.kind !== 'literal'),
    limit: { count: integer(1) },
  };
};
