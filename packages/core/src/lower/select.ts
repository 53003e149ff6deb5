// Lists the rules that lower ROWNUM in a SELECT, and applies the first that fits.

import { freeReferences } from '../analyze/references.js';
import type { QueryScope } from '../analyze/scope.js';
import { hasRownum } from '../analyze/shape.js';
import { sourcesOf, viewOf } from '../analyze/sources.js';
import { Refusal } from '../errors.js';
import type { Query, Select } from '../tree/nodes.js';
import type { RuleContext, Lowering, Rule } from './context.js';
import { keepLimitInView } from './limits.js';
import { mergeCorrelatedView } from './rules/correlated-view.js';
import { useEngineCounter } from './rules/engine-counter.js';
import { numberRowsBySortKeys, numberRowsInPlace, writeRangeAsLimit } from './rules/in-place.js';
import { limitRowsInView, numberRowsInView } from './rules/in-view.js';
import { lockKeptRowsOnly } from './rules/lock-kept-rows.js';
import { AFTER_MAIN_RULES, BEFORE_MAIN_RULES } from './unknown-star/index.js';
import { needsCorrelatedView } from './views/adapt.js';
import { collapseStarOverView } from './views/collapse.js';
import { followViewOrder } from './views/keep-order.js';

/** The main rules, from the cheapest to the most general. */
const MAIN_RULES: readonly Rule[] = [
  // A range becomes a limit.
  limitRowsInView,
  writeRangeAsLimit,
  // ROWNUM in the result becomes a window function.
  numberRowsInPlace,
  // In the general case, a view finds the kept rows and numbers them.
  lockKeptRowsOnly,
  numberRowsInView,
  // These need no added view.
  useEngineCounter,
  numberRowsBySortKeys,
];

/** Tried in this order. The first that applies lowers the block. */
const RULES = [mergeCorrelatedView, ...BEFORE_MAIN_RULES, ...MAIN_RULES, ...AFTER_MAIN_RULES];

/** Lowers a SELECT whose views and subqueries are already lowered. */
export function lowerSelect(block: Select, context: RuleContext): Query {
  if (!hasRownum(block)) {
    const collapsed = collapseStarOverView(block) ?? mergeCorrelatedView(block, context);
    if (collapsed) return collapsed;
    const ordered = followViewOrder(block, context);
    return (ordered !== block && mergeCorrelatedView(ordered, context)) || ordered;
  }
  const { fired, dialect } = context.lowering;
  for (const rule of RULES) {
    const lowered = rule(block, context);
    if (lowered) {
      fired.push(rule.name);
      return lowered;
    }
  }
  if (!context.mayAddViews) throw needsCorrelatedView(dialect, block.at);
  const message = `On ${dialect.title}, this use of ROWNUM needs to know the columns behind each \`*\` and the table of each column in a subquery. List and qualify the columns, or give the tables' keys in the \`keys\` option.${dialect.advice ?? ''}`;
  throw new Refusal('NEEDS_COLUMN_LIST', message, block.at);
}

/** Makes the context in which the rules lower one block. */
export function ruleContext(
  lowering: Lowering,
  scope: QueryScope,
  mayAddViews: boolean,
): RuleContext {
  const context: RuleContext = {
    lowering,
    scope,
    mayAddViews,
    lowerRest: (block) => lowerSelect(block, context),
    lowerAsView(block) {
      const inView = ruleContext(lowering, { ...scope, role: 'view', reader: undefined }, true);
      return keepLimitInView(lowerSelect(block, inView), lowering.dialect);
    },
  };
  return context;
}

/**
 * Whether a rule may wrap the block's rows in a view, which on some engines cannot be correlated.
 * Only the schema could tell whether an unqualified name is an outer column. Under IN it seldom is,
 * and a view there saves running the subquery for each row.
 */
export function mayAddViews(block: Query, scope: QueryScope, { dialect }: Lowering): boolean {
  if (!dialect.views.uncorrelated || scope.outer.length === 0) return true;
  const free = freeReferences(block);
  if (free.some(({ path }) => path.length > 0)) return false;
  const readsViews = sourcesOf(block).some(viewOf);
  return free.length === 0 || readsViews || (scope.role !== 'scalar' && scope.role !== 'exists');
}
