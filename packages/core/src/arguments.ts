// Checks the counts and names that users pass, and words the error for any wrong argument.

import { describeValue, RownumError } from './errors.js';

/** A whole number, or its digits as they come from a URL. */
export type Count = number | string;

export function toCount(name: string, value: Count, least: number): number {
  const count = typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value;
  if (typeof count === 'number' && Number.isSafeInteger(count) && count >= least) return count;
  throw invalidArgument(name, `a whole number from ${least} up, or its digits`, value);
}

export function toColumnName(name: string, value: unknown): string {
  if (typeof value === 'string' && value !== '') return value;
  throw invalidArgument(name, 'a column name', value);
}

export function invalidArgument(name: string, wanted: string, value: unknown): RownumError {
  return brokenRule(`\`${name}\` must be ${wanted}`, value);
}

export function brokenRule(rule: string, value: unknown): RownumError {
  return new RownumError('INVALID_ARGUMENT', `${rule}, and is ${describeValue(value)}.`);
}
