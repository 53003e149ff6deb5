import type { Dialect } from '../../dialect.js';
import { postgres } from '../postgres/dialect.js';

/** Speaks PostgreSQL's SQL, with no row identity, row locks, whole-row values or arrays. */
export const redshift: Dialect = {
  ...postgres,
  title: 'Redshift',
  variantOf: 'postgres',
  limits: { style: 'fetch', inBranches: true },
  views: { order: 'usual', repeatedNames: 'kept', noNestedWith: true },
  numbering: {},
  // A bare `numeric` has no decimals.
  numbers: { ...postgres.numbers, bindType: 'double precision' },
  rows: {},
  locks: {},
  recursion: { keyword: true },
};
