import type { Dialect } from '../../dialect.js';
import { postgres } from '../postgres/dialect.js';

/** Speaks PostgreSQL's SQL, with no row address, and ignores the ORDER BY of a view. */
export const cockroachdb: Dialect = {
  ...postgres,
  title: 'CockroachDB',
  variantOf: 'postgres',
  limits: { style: 'fetch', inBranches: true },
  views: { order: 'lost', repeatedNames: 'kept' },
  numbering: {},
  // Its `integer` has 64 bits, which the pg driver returns as a string.
  numbers: { ...postgres.numbers, integerType: 'int4' },
  rows: { systemColumns: ['rowid'] },
  recursion: { keyword: true, materialized: true },
};
