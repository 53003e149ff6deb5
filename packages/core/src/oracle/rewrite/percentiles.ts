// Rewrites MEDIAN, PERCENTILE_CONT and PERCENTILE_DISC, by numbering the sorted rows. PostgreSQL's
// own PERCENTILE_CONT works in binary floats, where Oracle is exact.

import { ascending } from '../../tree/build.js';
import type { Expr, Select } from '../../tree/nodes.js';
import { VALUE_AT_FRACTION } from '../functions/aggregates.js';
import { isDescending } from '../read/aggregate-calls.js';
import { oracle } from '../read/template.js';
import { caseWhen } from '../values/template.js';
import type { CallRewrite, Rewriting } from './rewriting.js';
import { partitionOf } from './stages.js';

/**
 * Among `n` values, PERCENTILE_DISC takes the first whose number reaches `p * n`. PERCENTILE_CONT
 * interpolates between the two that stand around the place `1 + p * (n - 1)`.
 */
export const rewritePercentile: CallRewrite = (parts, block, rewriting) => {
  const { name, args, within } = parts;
  if (!/^(?:median|percentile_(?:cont|disc))$/.test(name) || args.length !== 1) return undefined;
  const [key, other] = name === 'median' ? [ascending(args[0]!)] : (within ?? []);
  if (!key || other) return undefined;
  const fraction = name === 'median' ? oracle`0.5` : checked(args[0]!, block, rewriting);
  const isMedian =
    name !== 'percentile_disc' && fraction.kind === 'literal' && Number(fraction.text) === 0.5;
  const isText = rewriting.valueOf(key.expr, block.from)?.kind === 'text';
  const value = isText && name !== 'percentile_disc' ? oracle`to_number(${key.expr})` : key.expr;

  const { ahead, aggregate } = partitionOf(parts, block);
  if (isMedian && !parts.window && rewriting.has('PERCENTILE_DISC')) {
    // Among an even number of values, a little more than half reaches the upper middle one.
    const [low, high] = [oracle`0.5`, oracle`0.5000000000001`].map((each) =>
      aggregate(VALUE_AT_FRACTION, value, each),
    );
    return oracle`${low!} + (${high!} - ${low!}) * 0.5`;
  }
  const direction = isDescending(key) ? 'desc nulls last' : '';
  const number = ahead('row_number', [], [{ expr: value, direction }]);
  const count = ahead('count', [value]);
  const pick = (test: Expr, picked = value): Expr => aggregate('max', caseWhen(test, picked));
  if (name === 'percentile_disc') {
    return pick(oracle`${number} = greatest(ceil(${fraction} * ${count}), 1)`);
  }
  const past = oracle`1 + ${fraction} * (${count} - 1) - ${number}`;
  const isLow = oracle`${past} >= 0 and ${past} < 1`;
  const [low, high] = [pick(isLow), pick(oracle`${past} > -1 and ${past} <= 0`)];
  return oracle`${low} + (${high} - ${low}) * ${isMedian ? fraction : pick(isLow, past)}`;
};

/** Oracle fails on a percentile that is not between 0 and 1. */
function checked(fraction: Expr, { from }: Select, rewriting: Rewriting): Expr {
  const { port } = rewriting;
  const value = rewriting.valueOf(fraction, from);
  const known = value?.constant ? Number(port.known(value, 'the percentile', '0')) : 0;
  if (known >= 0 && known <= 1) return fraction;
  throw port.refusal('INVALID_VALUE', `The percentile ${known} is out of range. Give 0 to 1.`);
}
