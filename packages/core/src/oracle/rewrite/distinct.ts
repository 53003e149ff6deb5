// Rewrites DISTINCT in the calls where engines lack it: with OVER, in LISTAGG, and in the variances.

import { writeAggregate } from '../read/aggregate-calls.js';
import { oracle } from '../read/template.js';
import { onlyWhere, type CallRewrite } from './rewriting.js';
import { partitionOf } from './stages.js';

/**
 * Numbers the rows that have the same value, and aggregates only the first of each.
 *
 *     COUNT(DISTINCT x) OVER (PARTITION BY p)
 *     COUNT(CASE WHEN <ROW_NUMBER() OVER (PARTITION BY p, x)> = 1 THEN x END) OVER (PARTITION BY p)
 */
export const rewriteDistinct: CallRewrite = (parts, block, rewriting) => {
  const { name, args, isDistinct, within, window } = parts;
  const isNative =
    /^(?:count|sum|avg|min|max)$/.test(name) ||
    (/^(?:listagg|wm_concat)$/.test(name) && rewriting.has('DISTINCT with a separator'));
  if (!isDistinct || args.length === 0 || (isNative && !window)) return undefined;
  if (window?.order) {
    const message = 'Oracle takes no ORDER BY in the window of a DISTINCT. Leave one of them out.';
    throw rewriting.port.refusal('UNREADABLE_SQL', message, parts.at);
  }
  const number = partitionOf(parts, block).ahead('row_number', [], within ?? [], [args[0]!]);

  return writeAggregate(onlyWhere(oracle`${number} = 1`, { ...parts, isDistinct: false }));
};
