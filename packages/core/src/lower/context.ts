// The state and the callbacks that the lowering rules are given.

import type { Mistake } from '../analyze/mistakes.js';
import type { QueryScope } from '../analyze/scope.js';
import type { BindValues } from '../analyze/values.js';
import type { Dialect } from '../dialect.js';
import type { TableKeys } from '../options.js';
import type { Query, Select } from '../tree/nodes.js';
import type { Names } from './names.js';

/** The state of lowering one SQL text with one set of bind values. */
export interface Lowering {
  readonly dialect: Dialect;
  readonly keys: TableKeys;
  readonly values: BindValues;
  readonly names: Names;
  /** Collects the classic ROWNUM mistakes that were found, which become warnings. */
  readonly mistakes: Mistake[];
  /**
   * Collects the names of the rules that fired, for tests. Each is its function's own name, which a
   * minifier may change, so only `WALK` can be looked for at run time.
   */
  readonly fired: string[];
  /** Turns the cheap rules off, so that tests can compare them with the general lowering. */
  readonly generalOnly: boolean;
}

/** What a rule knows about the block that it is given. */
export interface RuleContext {
  readonly lowering: Lowering;
  readonly scope: QueryScope;
  /** False if the block may be correlated and the engine allows no correlated view. */
  readonly mayAddViews: boolean;
  /** Runs the rules again on a block that a rule has partly lowered. */
  lowerRest(block: Select): Query;
  /** Lowers a block that a rule has built to be an inline view. */
  lowerAsView(block: Select): Query;
}

/** Returns the block with no ROWNUM left, or nothing when the rule does not apply. */
export type Rule = (block: Select, context: RuleContext) => Query | undefined;
