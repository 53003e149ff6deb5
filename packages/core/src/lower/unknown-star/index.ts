// Rules for a `*` whose columns only the database knows. Such a `*` would show a helper column, and
// may repeat a name. A statement that lists its columns needs none of these rules.

import type { Rule } from '../context.js';
import { findKeptRowsByIdentity } from './by-identity.js';
import { sortKeptRowsFirst, sortOutsideView, sortRowsInRangeFirst } from './by-sorting.js';
import { keepRepeatedNames } from './repeated-names.js';

/** Tried before the main rules, which would apply but write SQL that the engine could reject. */
export const BEFORE_MAIN_RULES: readonly Rule[] = [keepRepeatedNames, sortKeptRowsFirst];

/** Tried when no main rule applies. */
export const AFTER_MAIN_RULES: readonly Rule[] = [
  findKeptRowsByIdentity,
  sortRowsInRangeFirst,
  sortOutsideView,
];
