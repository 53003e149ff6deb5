// Recognises the classic page query, whose outer block filters on a row number.

import { upperBoundIn } from '../../analyze/bounds.js';
import { COUNTER, formulaOf, type Environment } from '../../analyze/formulas.js';
import {
  ALL_ROWS,
  intersection,
  NO_ROWS,
  overlap,
  type NumberSet,
} from '../../analyze/number-sets.js';
import { hasOrderedInput } from '../../analyze/order.js';
import { references } from '../../analyze/references.js';
import type { QueryScope } from '../../analyze/scope.js';
import { hasResidual, isPlain, outputHolds, passesOrder } from '../../analyze/shape.js';
import { solve } from '../../analyze/solve.js';
import { findSource } from '../../analyze/sources.js';
import { holds, operation, revised, rownum } from '../../tree/build.js';
import { ALWAYS, andAlso, unwrap } from '../../tree/conditions.js';
import { Holds, type Expr, type Select, type Source } from '../../tree/nodes.js';
import type { Lowering } from '../context.js';
import { isEvaluatedOnce } from './computed-limit.js';
import { foldBoundsIntoRange } from './fold-bounds.js';
import { countTotalInSubquery } from './total.js';

/**
 * The result of a pushdown: the view with the pushed conditions, and those that its reader keeps.
 */
export interface PushedFilter {
  readonly view: Select;
  readonly rest: readonly Expr[];
}

/**
 * Turns conditions on a view's ROWNUM column into a range of that view.
 *
 *     SELECT * FROM (SELECT ROWNUM rn, a.* FROM a) WHERE rn BETWEEN 21 AND 30
 *     SELECT * FROM (SELECT ROWNUM rn, a.* FROM a <rows 21 to 30>)
 *
 * It is sound when each of the view's rows comes from one counted row and depends on no other. That
 * rules out a window function, which must see the rows of the other pages.
 */
export function turnPageFilterIntoRange(
  original: Select,
  source: Source,
  conditions: readonly Expr[],
  scope: QueryScope,
  lowering: Lowering,
): PushedFilter | undefined {
  const { values } = lowering;
  const definitionOf = (expr: Expr): Expr | undefined => {
    if (expr.kind !== 'column' || (expr.path.length > 0 && !findSource([source], expr.path))) {
      return undefined;
    }
    const item = original.items.find(({ alias }) => alias?.key === expr.name.key);
    return holds(item?.expr, Holds.rownum) ? item!.expr : undefined;
  };
  const environment: Environment = {
    values,
    column(reference) {
      const defined = definitionOf(reference);
      return defined && formulaOf(defined, { values, counter: COUNTER });
    },
  };
  const sets: NumberSet[] = [];
  const others = conditions.filter((condition) => {
    const set = holds(condition, Holds.column) && solve(condition, environment);
    if (set) sets.push(set);
    return !set;
  });
  const isNumber = (expr: Expr): boolean =>
    unwrap(definitionOf(unwrap(expr)) ?? ALWAYS).kind === 'rownum';
  const takesLimit =
    lowering.dialect.limits.computed &&
    !original.lock &&
    passesOrder(original) &&
    !outputHolds(original, Holds.unknownCall);
  const bounds = takesLimit
    ? others
        .flatMap((each) => upperBoundIn(each, isNumber) ?? [])
        .filter((each) => isEvaluatedOnce(each) && references(each.bound).length === 0)
    : [];
  if ((sets.length === 0 && bounds.length === 0) || original.distinct) return undefined;
  let view = countTotalInSubquery(original, scope, lowering);
  if (outputHolds(view, Holds.window)) return undefined;
  lowering.fired.push(turnPageFilterIntoRange.name);

  // A bound that only the database knows is copied into the view, to stop its scan early.
  // The reader still tests it too.
  const stops = bounds.map(({ bound, isIncluded }) =>
    operation(isIncluded ? '<=' : '<', [rownum(view.at), bound]),
  );
  if (stops.length > 0) {
    view = revised(view, { where: andAlso(view.where, stops) });
  }
  if (sets.length === 0) return { view, rest: conditions };
  const wanted = intersection(sets);
  if (wanted.length === 0) {
    return { view: revised(view, { range: NO_ROWS }), rest: others };
  }

  const counted = foldBoundsIntoRange(view, lowering);
  const [first, last] = [wanted[0]![0], wanted.at(-1)![1]];
  if (!hasOrderedInput(view) && (first > 1 || last < Infinity || counted.range)) {
    lowering.mistakes.push({
      code: 'UNSORTED_PAGING',
      block: counted,
      numbers: intersection([wanted, [[1, counted.range?.take ?? Infinity]]]),
    });
  }
  // The range can always end where the page does. It starts there only if an OFFSET is sound.
  const skip = isPlain(counted) && !hasResidual(counted) ? first - 1 : 0;
  const range = overlap(counted.range ?? ALL_ROWS, { skip, take: last - skip });
  const isExact = wanted.length === 1 && skip === first - 1;
  return { view: revised(counted, { range }), rest: isExact ? others : conditions };
}
