// Rewrites RANK(values) WITHIN GROUP (ORDER BY keys) and its relatives, which give the rank that one
// more row with those values would have.

import { integer, star } from '../../tree/build.js';
import type { Expr, SortKey } from '../../tree/nodes.js';
import { hasNullsLast, isDescending } from '../read/aggregate-calls.js';
import { oracle } from '../read/template.js';
import { caseOf, caseWhen } from '../values/template.js';
import type { CallRewrite } from './rewriting.js';
import { partitionOf } from './stages.js';

/**
 * Counts the rows that would come before the added one.
 *
 *     RANK(5) WITHIN GROUP (ORDER BY k)
 *     COUNT(CASE WHEN k < 5 THEN 1 END) + 1
 */
export const rewriteHypotheticalRank: CallRewrite = (parts, block, { port }) => {
  const { name, args, within, window } = parts;
  if (!/^(?:(?:dense_|percent_)?rank|cume_dist)$/.test(name) || !within || window) return undefined;
  if (args.length !== within.length) {
    const message = `${name.toUpperCase()} takes one value for each sort key of WITHIN GROUP.`;
    throw port.refusal('UNREADABLE_SQL', message, parts.at);
  }
  const { ahead, aggregate } = partitionOf(parts, block);
  // The first key in which a row differs decides, as -1 if the row comes first and 1 if it does not.
  const side = oracle`nvl(${caseOf(
    undefined,
    within.flatMap((key, at) => comparisons(key, args[at]!)),
  )}, 0)`;
  const count = (test: Expr): Expr => aggregate('count', caseWhen(test, integer(1)));
  const [isBefore, all] = [oracle`${side} < 0`, aggregate('count', star())];
  switch (name) {
    case 'rank':
      return oracle`${count(isBefore)} + 1`;
    case 'percent_rank':
      return oracle`${count(isBefore)} / greatest(${all}, 1)`;
    case 'cume_dist':
      return oracle`(${count(oracle`${side} <= 0`)} + 1) / (${all} + 1)`;
    default: {
      const ranks = caseWhen(isBefore, ahead('dense_rank', [], within));
      return oracle`nvl(${aggregate('max', ranks)}, 0) + 1`;
    }
  }
};

function comparisons(key: SortKey, value: Expr): [Expr, Expr][] {
  const side = (isBefore: boolean): Expr => (isBefore ? oracle`-1` : integer(1));
  return [
    [oracle`${key.expr} < ${value}`, side(!isDescending(key))],
    [oracle`${key.expr} > ${value}`, side(isDescending(key))],
    [oracle`${key.expr} is null and ${value} is not null`, side(!hasNullsLast(key))],
    [oracle`${key.expr} is not null and ${value} is null`, side(hasNullsLast(key))],
  ];
}
