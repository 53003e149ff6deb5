// Finds the keys of GROUP BY, and the places where other clauses repeat them.

import { group, isText, sequence } from '../../tree/build.js';
import { unwrap } from '../../tree/conditions.js';
import type { Expr, Select } from '../../tree/nodes.js';
import { argumentsOf, listedIn, partsOf, repeatsKey } from './parts.js';

export const isGroupingSets = (key: Expr): boolean =>
  key.kind === 'call'
    ? /^(?:rollup|cube)$/.test(key.name.word)
    : key.kind === 'sequence' && isText(key.parts[1], 'sets');

export function hasKeySets({ groupBy }: Select): boolean {
  return groupBy.some(isGroupingSets);
}

/** The entries in the parentheses of ROLLUP, CUBE or GROUPING SETS. */
export function entriesOf(sets: Expr): readonly Expr[] {
  const list = partsOf(sets).at(-1)!;
  return list.kind === 'call' ? argumentsOf(list) : listedIn(list);
}

/** The keys of one entry of GROUP BY, at any depth of parentheses and grouping sets. */
export function keysIn(entry: Expr): readonly Expr[] {
  if (entry.kind === 'group') return entry.parts.flatMap(keysIn);
  return isGroupingSets(entry) ? entriesOf(entry).flatMap(keysIn) : [entry];
}

export function writtenKeys({ groupBy }: Select): Expr[] {
  return groupBy.flatMap(listedIn);
}

/** The keys of GROUP BY that are expressions. */
export function computedKeys(block: Select): Expr[] {
  return writtenKeys(block).filter((key) => !isGroupingSets(key) && unwrap(key).kind !== 'column');
}

/**
 * Puts a key such as `a || b` in parentheses within `a || b || c`, so that it is one node there.
 * Gives undefined if the expression has no such run.
 */
export function withKeyEnclosed(expr: Expr, keys: readonly Expr[]): Expr | undefined {
  const parts = partsOf(expr);
  for (const key of keys) {
    const { length } = partsOf(unwrap(key));
    const start = length > 1 ? parts.findIndex((_, at) => isOperandAt(parts, at, length, key)) : -1;
    if (start < 0) continue;
    const own = group([sequence(parts.slice(start, start + length))]);
    return sequence(parts.toSpliced(start, length, own));
  }
  return undefined;
}

const isAdditive = (part: Expr | undefined): boolean =>
  ['+', '-', '||'].some((word) => isText(part, word));

/** Whether the run has the key here, and would be read the same with parentheses around it. */
function isOperandAt(parts: readonly Expr[], at: number, length: number, key: Expr): boolean {
  const own = parts.slice(at, at + length);
  if (own.length < length || !repeatsKey(key, sequence(own))) return false;
  if (!own.some(isAdditive)) {
    return at === 0 || (isAdditive(parts[at - 1]) && parts[at - 2]?.kind !== 'text' && at > 1);
  }
  return at === 0 && isAdditive(parts[length]);
}
