// Set operations on row numbers, and on ranges of rows.

import type { Range } from '../tree/nodes.js';

/** Row numbers from the first to the last, both included. The last may be Infinity. */
export type Span = readonly [first: number, last: number];

/** A set of row numbers, as sorted spans that neither overlap nor touch. */
export type NumberSet = readonly Span[];

export const NO_NUMBERS: NumberSet = [];
export const ALL_NUMBERS: NumberSet = [[1, Infinity]];

/** The numbers from `first` on. No table has more rows than the largest safe integer. */
export function numbersFrom(first: bigint): NumberSet {
  if (first <= 1n) return ALL_NUMBERS;
  return first > Number.MAX_SAFE_INTEGER ? NO_NUMBERS : [[Number(first), Infinity]];
}

export function complement(set: NumberSet): NumberSet {
  const gaps: Span[] = [];
  let next = 1;
  for (const [first, last] of set) {
    if (first > next) gaps.push([next, first - 1]);
    next = last + 1;
  }
  if (next !== Infinity) gaps.push([next, Infinity]);
  return gaps;
}

export function union(sets: readonly NumberSet[]): NumberSet {
  if (sets.length === 1) return sets[0]!;
  const spans: Span[] = [];
  for (const set of sets) for (const span of set) spans.push(span);
  const merged: [number, number][] = [];
  for (const [first, last] of spans.sort((a, b) => a[0] - b[0])) {
    const previous = merged.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else merged.push([first, last]);
  }
  return merged;
}

export function intersection(sets: readonly NumberSet[]): NumberSet {
  return sets.length === 1 ? sets[0]! : complement(union(sets.map(complement)));
}

/** How many rows ROWNUM lets through: it sticks at the first number that is not in the set. */
export function prefixLength(set: NumberSet): number {
  return set[0]?.[0] === 1 ? set[0][1] : 0;
}

export const ALL_ROWS: Range = { skip: 0, take: Infinity };
export const NO_ROWS: Range = { skip: 0, take: 0 };

/** Applies `second` to the result of `first`, like a LIMIT over a view that has its own. */
export function within(first: Range, second: Range): Range {
  const take = Math.max(0, Math.min(first.take - second.skip, second.take));
  const skip = first.skip + second.skip;
  return take === 0 || skip > Number.MAX_SAFE_INTEGER ? NO_ROWS : { skip, take };
}

/** The intersection of two ranges that count from the same first row. */
export function overlap(a: Range, b: Range): Range {
  const skip = Math.max(a.skip, b.skip);
  return within(ALL_ROWS, { skip, take: Math.min(a.skip + a.take, b.skip + b.take) - skip });
}
