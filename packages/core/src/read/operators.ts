// Finds where an operator ends, by each engine's own rule.

import type { Syntax } from '../dialect.js';

/**
 * A sign ends an operator, so `<=-1` is `<=` and `-1`. `\?` is how Knex writes a `?` that is no
 * bind.
 */
const COMMON = /::|:=|\\\?[|&]?|->>?|[<>=!~^&|%]+|[^]/y;

/** A `?` may be a placeholder, so it is taken in only where no statement could mean one. */
const POSTGRES = /\?(?:\|(?!\|)|&)|@\?|(?:(?!--|\/\*)[-+*/<>=~!@#%^&|`]|\\\?){1,63}/y;
/** A PostgreSQL operator may end in a sign only if it has one of these characters. */
const UNUSUAL = /[~!@#%^&|`?]/;
const ORACLE_BEFORE_SIGN = /^(?:[!^]=|\|\||%)[+-]+$/;

/** The text that a sticky pattern matches at an offset. */
export function matchAt(pattern: RegExp, sql: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(sql)?.[0];
}

/** PostgreSQL lets users define operators, so any run of these characters is one. */
export function postgresOperatorAt(sql: string, at: number): string | undefined {
  const run = matchAt(POSTGRES, sql, at);
  if (!run || (UNUSUAL.test(run) && !ORACLE_BEFORE_SIGN.test(run))) return run;
  return run.replace(/(?<=.)[+-]+$/, '');
}

export function symbolAt(sql: string, at: number): string {
  return matchAt(COMMON, sql, at)!;
}

/** Operators of more than one word, where a later word could pass for a column. */
export function wordOperators({ mysql }: Syntax): readonly (readonly string[])[] {
  return mysql ? MYSQL_WORD_OPERATORS : WORD_OPERATORS;
}

const WORD_OPERATORS = [
  ['at', 'time', 'zone'],
  ['is', 'distinct', 'from'],
  ['is', 'not', 'distinct', 'from'],
  ['similar', 'to'],
];
const MYSQL_WORD_OPERATORS = [...WORD_OPERATORS, ['sounds', 'like'], ['member', 'of']];
